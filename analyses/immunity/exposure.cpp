#include "analyses/immunity/exposure.hpp"

#include "analyses/immunity/running_comparison.hpp"
#include "analyses/immunity/steady_comparison.hpp"
#include "analyses/immunity/worst_directions.hpp"
#include "models/analysis/threshold.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

constexpr double gentleVoltage = 5e-3;

std::optional<PlaneWave> commonDirection(const LinearCircuit& circuit) {
    const auto* const first = std::get_if<PlaneWave>(&*circuit.lines().front().device.field);
    for (const auto& line : circuit.lines()) {
        const auto* const wave = std::get_if<PlaneWave>(&*line.device.field);
        if (first == nullptr || wave == nullptr || wave->theta != first->theta ||
            wave->phi != first->phi || wave->psi != first->psi) {
            return std::nullopt;
        }
    }
    return *first;
}

/// The most that a unit on the field node can put on a matched line.
double matchedPickup(const Device& device, double omega) {
    double volts = 0;
    for (const Tube& tube : device.network.tubes) {
        const double slowness = tube.line->modes().slowness.maxCoeff();
        for (const FieldSource& source : tube.illumination->sources(omega)) {
            volts += omega * (std::abs(source.flux) + std::abs(source.potential) * slowness);
        }
    }
    return volts / 2;
}

double carrierGainAt(const ImmunityOptions& options, double frequency) {
    constexpr double rounding = 1e-8; // of a frequency that was read from a CSV
    const auto found = options.carrierGains.lower_bound(frequency * (1 - rounding));
    return found == options.carrierGains.end() ? 1 : found->second;
}

void requireFittingRun(const TransientCard& card, const Carrier& carrier, double mostCycles) {
    const std::string cycles =
        fmt::format("the deck's .tran of {} holds {} cycles of {}", showWithUnit(card.stop, "s"),
                    show(card.stop * carrier.frequency, 3), showWithUnit(carrier.frequency, "Hz"));
    if (card.stop < shortestRun(carrier)) {
        throw InputError(
            fmt::format("{}, too few for the field to rise and act; make it {} or more", cycles,
                        showWithUnit(1.01 * shortestRun(carrier), "s")));
    }
    if (card.stop * carrier.frequency > mostCycles) {
        throw InputError(
            fmt::format("{}; shorten it, or raise --max-cycles from {}", cycles, show(mostCycles)));
    }
}

} // namespace

Exposure::Exposure(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
                   const ImmunityOptions& options, double frequency)
    : circuit_(circuit), options_(options), carrier_{frequency},
      greatestSeverities_(circuit.monitors().size()) {
    circuit.yieldSession();
    if (options.source.empty() && !circuit.hasFittedField()) {
        exposeToField();
    } else {
        carrier_.weights = {1};
        gentleLevel_ = circuit.unit() == "A" ? gentleVoltage / 100 : gentleVoltage;
        couples_ = true;
    }
    const double gain = carrierGainAt(options, frequency);
    gentleLevel_ /= std::max(gain, 1.0);
    for (Complex& weight : carrier_.weights) {
        weight *= gain * std::numbers::sqrt2 * (1 + options.modulationDepth);
    }
    carrier_.crossingTime = circuit.crossingTime();
    if (options.pulse) {
        comparison_ = pulseWithUndisturbedRun(circuit, undisturbed.comparedOver.value());
    } else if (undisturbed.comparedOver) {
        requireFittingRun(*undisturbed.comparedOver, carrier_, options.mostCycles);
        comparison_ = withUndisturbedRun(circuit, carrier_, *undisturbed.comparedOver);
    } else {
        comparison_ =
            withOperatingPoint(circuit, carrier_, {options.mostCycles, options.leastTime});
    }
}

void Exposure::exposeToField() {
    constexpr double roundOff = 1e-18; // V per V/m
    const std::string sweep = options_.pulse ? sweepFor(circuit_.pulse(), circuit_.pulsePeak())
                                             : fmt::format("ac lin 1 {0} {0}", carrier_.frequency);
    LinearCircuit linear(circuit_.session(), sweep);
    // For a pulse, that of a sine with the same slope.
    const double frequency =
        options_.pulse ? linear.frequencies().back() / (2 * pi) : carrier_.frequency;
    commonDirection_ = commonDirection(linear);
    bool inCell = false;
    double pickup = 0;
    for (const auto& line : linear.lines()) {
        const bool tem = line.placed.card.text("source") == "tem";
        const double perLevel = tem && !options_.pulse ? line.placed.card.number("septum") : 1;
        const double matched = matchedPickup(line.device, 2 * pi * frequency);
        inCell = inCell || tem;
        carrier_.weights.resize(line.index + 1);
        carrier_.weights.back() = perLevel * line.weights.front();
        pickup += perLevel * std::max(matched, line.device.layout.conductors.front().height * 1e-3);
        couples_ = couples_ || matched * std::abs(carrier_.weights.back()) > roundOff;
    }
    gentleLevel_ = gentleVoltage / pickup;
    if (options_.worstAngle) {
        const Directions allowed =
            options_.grazing || inCell ? Directions::grazing : Directions::all;
        directions_ = options_.pulse
                          ? worstDirections(linear, circuit_.monitors(), allowed, circuit_.pulse())
                          : worstDirections(linear, circuit_.monitors(), allowed);
        couples_ = couples_ || !directions_.empty();
    }
}

Exposure::~Exposure() {
    circuit_.session().overrides() = {};
}

void Exposure::turnTo(const PlaneWave& direction) {
    circuit_.session().overrides() = {
        .redirect = true, .theta = direction.theta, .phi = direction.phi, .psi = direction.psi};
    commonDirection_ = direction;
}

ImmunityPoint Exposure::search(double greatest) {
    ImmunityPoint point{carrier_.frequency};
    double closest = -1;
    const auto severity = [&](double level, int refinement) -> std::optional<double> {
        const std::optional<Trial> trial = comparison_->run(level, refinement, false);
        if (!trial) {
            return std::nullopt;
        }
        std::ranges::transform(trial->severities, greatestSeverities_, greatestSeverities_.begin(),
                               std::ranges::max);
        // The search ends near the threshold, so its last trial that fails, or nearly, names it.
        const auto worst = std::ranges::max_element(trial->severities);
        if (*worst >= std::min(closest, 0.9)) {
            closest = *worst;
            point.criterion = circuit_.monitors()[worst - trial->severities.begin()].criterion.name;
        }
        if (refinement > 0 && !trial->doubt.empty()) {
            doubt_ = trial->doubt;
        }
        return *worst;
    };
    const SearchHint hint = comparison_->survey(std::min(gentleLevel_, greatest), greatest);
    const Threshold threshold = fieldline::findThreshold(severity, gentleLevel_, greatest, hint);
    if (threshold.failsUndisturbed) {
        throw InputError(fmt::format(
            "{} passes its limit under the faintest field, so the circuit does not repeat itself. "
            "Start an oscillator with .ic, and judge it by --measure with a limit above its jitter",
            point.criterion));
    }
    using Status = ImmunityPoint::Status;
    constexpr std::array statuses{Status::found, Status::noFailure, Status::noConvergence};
    point.status = statuses[static_cast<std::size_t>(threshold.outcome)];
    point.failing = point.status == Status::found ? threshold.level : NAN;
    point.passed = threshold.passed > 0 ? threshold.passed : NAN;
    const PlaneWave wave = commonDirection_.value_or(PlaneWave{NAN, NAN, NAN});
    point.theta = wave.theta;
    point.phi = wave.phi;
    point.psi = wave.psi;
    return point;
}

/// If the circuit fails at `level` as things are set now, that threshold replaces `weakest`.
bool Exposure::lowers(ImmunityPoint& weakest, double level) {
    const std::optional<Trial> trial = comparison_->run(level, 1, false);
    if (trial && std::ranges::max(trial->severities) < 1) {
        return false;
    }
    const ImmunityPoint other = search(weakest.passed);
    if (other.status == ImmunityPoint::Status::noFailure || other.passed >= weakest.passed) {
        return false;
    }
    weakest = other;
    return true;
}

// A sudden start alone can double a peak, so they are tried at half the threshold; or at the test
// level if that is higher, since a pass must hold for all of them.
void Exposure::tryOtherTimings(ImmunityPoint& weakest) {
    const std::vector<std::string> timings = comparison_->otherTimings();
    const double testLevel = options_.level ? options_.level->at(carrier_.frequency) : 0;
    for (std::size_t i = 0; i < timings.size() && weakest.passed > 0; ++i) {
        comparison_->setTiming(i);
        const double half = weakest.passed / 2;
        if (lowers(weakest, testLevel <= weakest.passed ? std::max(testLevel, half) : half)) {
            doubt_ = "the threshold depends on the carrier's timing; the lower one is given, for a "
                     "carrier that " +
                     timings[i];
        }
    }
}

ImmunityPoint Exposure::findThreshold() {
    if (!directions_.empty()) {
        turnTo(directions_.front());
    }
    ImmunityPoint weakest = search(circuit_.greatestLevel());
    for (std::size_t i = 1; i < directions_.size() && weakest.passed > 0; ++i) {
        turnTo(directions_[i]);
        lowers(weakest, weakest.passed);
    }
    if (!directions_.empty()) {
        turnTo({weakest.theta, weakest.phi, weakest.psi});
    }
    tryOtherTimings(weakest);
    constexpr double roundOff = 1e-9; // of a limit
    for (std::size_t i = 0; i < greatestSeverities_.size(); ++i) {
        if (greatestSeverities_[i] < roundOff &&
            weakest.status != ImmunityPoint::Status::noConvergence) {
            weakest.unmoved.push_back(i);
        }
    }
    return weakest;
}

std::optional<Trial> Exposure::record(const ImmunityPoint& point, double level) {
    if (!directions_.empty()) {
        turnTo({point.theta, point.phi, point.psi});
    }
    std::optional<Trial> trial = comparison_->run(level, 1, true);
    for (std::size_t i = 0;
         i < comparison_->otherTimings().size() && trial && std::ranges::max(trial->severities) < 1;
         ++i) {
        comparison_->setTiming(i);
        trial = comparison_->run(level, 1, true);
    }
    return trial;
}

} // namespace fieldline
