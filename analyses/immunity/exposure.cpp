#include "analyses/immunity/exposure.hpp"

#include "analyses/immunity/detail/carrier_comparison.hpp"
#include "analyses/immunity/detail/timing_search.hpp"
#include "analyses/immunity/envelope/envelope_comparison.hpp"
#include "analyses/immunity/running_comparison.hpp"
#include "analyses/immunity/worst_directions.hpp"
#include "models/analysis/threshold.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

constexpr double gentleVoltage = 5e-3;
constexpr double nearFailure = 0.25; // as a severity
/// For the search above the test level, in the unit of CircuitUnderTest::work().
constexpr double workAboveLevel = 2e7;

Modulation modulationOf(const ImmunityOptions& options) {
    if (options.pulseWidth > 0) {
        return {.width = options.pulseWidth, .period = options.pulsePeriod};
    }
    return {.depth = options.modulationDepth, .period = 1 / options.modulationRate};
}

void requireFittingModulation(const Modulation& modulation, double frequency) {
    constexpr double leastInPulse = 100; // cycles
    constexpr double leastInPeriod = 8;
    const double shortest = std::min(modulation.width, modulation.period - modulation.width);
    if (modulation.width > 0 && shortest * frequency < leastInPulse) {
        throw UsageError(fmt::format("--pm: {} holds {} cycles of {}; a pulse and a pause need {}",
                                     showWithUnit(shortest, "s"), show(shortest * frequency, 3),
                                     showWithUnit(frequency, "Hz"), leastInPulse));
    }
    if (modulation.depth > 0 && modulation.period * frequency < leastInPeriod) {
        throw UsageError(fmt::format("--am at {} needs a carrier of {} or more, not {}",
                                     showWithUnit(1 / modulation.period, "Hz"),
                                     showWithUnit(leastInPeriod / modulation.period, "Hz"),
                                     showWithUnit(frequency, "Hz")));
    }
}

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

/// Joins the searches of two directions or timings.
void takeLower(ImmunityPoint& weakest, const ImmunityPoint& other) {
    const ImmunityPoint before = weakest;
    if (other.status != ImmunityPoint::Status::noFailure && !(other.passed >= weakest.passed)) {
        weakest = other;
        weakest.sureUpTo = std::min(before.sureUpTo, other.sureUpTo);
    } else if (!other.doubt.empty()) {
        weakest.sureUpTo = 0;
    }
    weakest.doubt = other.doubt.empty() ? before.doubt : other.doubt;
}

} // namespace

Exposure::Exposure(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
                   const ImmunityOptions& options, double frequency)
    : circuit_(circuit), options_(options), carrier_{frequency},
      greatestSeverities_(circuit.monitors().size()), moves_(undisturbed.comparedOver.has_value()) {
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
        weight *=
            gain * std::numbers::sqrt2 * (options.keepsPeak ? 1 : 1 + options.modulationDepth);
    }
    carrier_.crossingTime = circuit.crossingTime();
    if (options.pulse) {
        comparison_ = pulseWithUndisturbedRun(circuit, undisturbed.comparedOver.value());
        return;
    }
    const Modulation modulation = modulationOf(options);
    const Patience patience{options.mostCycles, options.leastTime};
    requireFittingModulation(modulation, frequency);
    if (undisturbed.comparedOver) {
        requireFittingRun(*undisturbed.comparedOver, carrier_, options.mostCycles);
        comparison_ = withUndisturbedRun(circuit, carrier_, *undisturbed.comparedOver,
                                         {modulation, patience, !undisturbed.freeRunning.empty()});
    } else {
        comparison_ = withSlowStates(circuit, carrier_, modulation, patience);
    }
}

bool Exposure::mayBeSlow() const {
    return moves_ || mayHaveSlowStates(circuit_, carrier_);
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
    circuit_.workLimit = HUGE_VAL;
}

void Exposure::turnTo(const PlaneWave& direction) {
    circuit_.session().overrides() = {
        .redirect = true, .theta = direction.theta, .phi = direction.phi, .psi = direction.psi};
    commonDirection_ = direction;
    comparison_->restart();
}

void Exposure::takeTiming(const Timing& timing) {
    timing_ = timing;
    comparison_->takeTiming(timing);
}

const std::optional<Trial>& Exposure::trialAt(double level, int refinement) {
    const std::tuple key{direction_, timing_, level, refinement};
    if (!trials_.contains(key)) {
        trials_[key] = comparison_->run(level, refinement, false);
    }
    const std::optional<Trial>& trial = trials_[key];
    if (trial) {
        std::ranges::transform(trial->severities, greatestSeverities_, greatestSeverities_.begin(),
                               std::ranges::max);
        if (std::ranges::max(trial->severities) > nearFailure) {
            circuit_.workLimit += std::exchange(finishingWork_, 0);
        }
    }
    return trial;
}

const SearchHint& Exposure::hint() {
    if (!hints_.contains(direction_)) {
        const double greatest = circuit_.greatestLevel();
        hints_[direction_] = comparison_->survey(std::min(gentleLevel_, greatest), greatest);
    }
    return hints_[direction_];
}

/// With the present direction and timing.
ImmunityPoint Exposure::search(double start, double greatest) {
    ImmunityPoint point{.frequency = carrier_.frequency, .timing = timing_};
    double closest = -1;
    std::map<double, std::string> doubts; // by level
    const auto severity = [&](double level, int refinement) -> std::optional<double> {
        const std::optional<Trial>& trial = trialAt(level, refinement);
        sufficientRefinement_ =
            std::max(refinement - 1, 0); // the last trial confirms the one before
        if (!trial) {
            return std::nullopt;
        }
        // The search ends near the threshold, so its last trial that fails, or nearly, names it.
        const auto worst = std::ranges::max_element(trial->severities);
        if (*worst >= std::min(closest, 0.9)) {
            closest = *worst;
            point.criterion = circuit_.monitors()[worst - trial->severities.begin()].criterion.name;
        }
        if (!trial->doubt.empty()) {
            doubts[level] = trial->doubt;
        }
        return *worst;
    };
    const SearchHint own =
        hint().level <= greatest ? hint() : SearchHint{.suspects = hint().suspects};
    const Threshold threshold = fieldline::findThreshold(severity, start, greatest, own);
    if (threshold.failsUndisturbed) {
        throw InputError(fmt::format(
            "{} passes its limit under the faintest field, so the circuit does not repeat itself. "
            "Start an oscillator with .ic, and judge it by --measure with a limit above its "
            "jitter; "
            "give a latch its state with .nodeset",
            point.criterion));
    }
    using Status = ImmunityPoint::Status;
    constexpr std::array statuses{Status::found, Status::noFailure, Status::noConvergence};
    point.status = statuses[static_cast<std::size_t>(threshold.outcome)];
    point.failing = point.status == Status::found ? threshold.level : NAN;
    point.passed = threshold.passed > 0 ? threshold.passed : NAN;
    constexpr double justOver = 1.1;
    if (!doubts.empty() && doubts.begin()->first <= justOver * threshold.passed) {
        point.doubt = std::prev(doubts.upper_bound(justOver * threshold.passed))->second;
    }
    // A search that broke off has not checked its levels at a finer step.
    const bool isSure = point.doubt.empty() && point.status != Status::noConvergence;
    point.sureUpTo = isSure ? threshold.passed : 0;
    const PlaneWave wave = commonDirection_.value_or(PlaneWave{NAN, NAN, NAN});
    point.theta = wave.theta;
    point.phi = wave.phi;
    point.psi = wave.psi;
    return point;
}

/// With the present direction. One that is likely to pass gets a search only if a trial fails.
ImmunityPoint Exposure::searchTimings(double greatest, bool isLikelyToPass) {
    ImmunityPoint weakest{
        .status = ImmunityPoint::Status::noFailure, .passed = greatest, .sureUpTo = greatest};
    takeTiming({});
    const auto passes = [](const std::optional<Trial>& trial) {
        return trial && std::ranges::max(trial->severities) < 1 && trial->doubt.empty();
    };
    if (!isLikelyToPass || !passes(trialAt(greatest, 1))) {
        weakest = search(gentleLevel_, greatest);
    }
    if (!(weakest.passed > 0)) {
        return weakest;
    }
    const double level = options_.level ? options_.level->at(carrier_.frequency) : 0;
    if (const auto worse =
            findWorseTiming(*comparison_, weakest.passed, sufficientRefinement_, level)) {
        takeTiming(worse->timing);
        // A failure may end again a little higher, so the search first keeps close to it.
        const double start = worse->level / square(errorOfTimeStep);
        const double close = std::min(errorOfTimeStep * worse->level, greatest);
        const ImmunityPoint other = search(start, close);
        const bool isHigher = other.status == ImmunityPoint::Status::noFailure;
        takeLower(weakest,
                  isHigher && close < weakest.passed ? search(start, weakest.passed) : other);
    }
    return weakest;
}

ImmunityPoint Exposure::searchDirections(double greatest) {
    ImmunityPoint weakest{.passed = greatest};
    for (direction_ = 0; direction_ < std::max<std::size_t>(directions_.size(), 1); ++direction_) {
        if (!directions_.empty()) {
            turnTo(directions_[direction_]);
        }
        if (direction_ == 0) {
            weakest = searchTimings(greatest, false);
        } else if (weakest.passed > 0) {
            takeLower(weakest, searchTimings(weakest.passed, true));
        }
    }
    return weakest;
}

ImmunityPoint Exposure::searchFromLevel(double level) {
    using Status = ImmunityPoint::Status;
    const double greatest = circuit_.greatestLevel();
    if (!directions_.empty()) {
        turnTo(directions_.front());
    }
    // Where one quick transient has shown all levels, the threshold costs no more than the level.
    if (hint().level > 0) {
        ImmunityPoint point = searchDirections(greatest);
        if (point.sureUpTo >= level || point.failing <= level) {
            return point;
        }
    }
    // Timings are tried some way above the level, so that one between those tried cannot fail it.
    const double forTimings = options_.pulse ? 2 : 1.15;
    const double worth = std::isfinite(options_.worthOfFlags) ? options_.worthOfFlags : 0;
    const double needed = level * (moves_ ? forTimings : 1) * std::pow(10, (worth + 1e-6) / 20);
    ImmunityPoint settled = searchDirections(std::min(needed, greatest));
    return settled.status == Status::noFailure && needed < greatest ? searchAbove(settled)
                                                                    : settled;
}

/// Nothing if the work does not suffice, or the simulation fails.
std::optional<ImmunityPoint> Exposure::searchWithin(double work, double greatest) {
    circuit_.workLimit = circuit_.work() + work;
    try {
        return searchDirections(greatest);
    } catch (const CircuitUnderTest::WorkSpent&) {
        comparison_->restart();
    } catch (const InputError&) {
        comparison_->restart();
    }
    return std::nullopt;
}

/// Up to which the first search has come, and found all far from failing.
double Exposure::highestQuietLevel() const {
    double highest = 0;
    for (const auto& [key, trial] : trials_) {
        const auto& [direction, timing, level, refinement] = key;
        if (direction == 0 && timing == Timing{}) {
            if (!trial || std::ranges::max(trial->severities) > nearFailure) {
                break;
            }
            highest = level;
        }
    }
    return highest;
}

/// For the margin alone: nothing that goes wrong up there takes back what `settled` has shown.
ImmunityPoint Exposure::searchAbove(const ImmunityPoint& settled) {
    constexpr double timesForFinishing = 4;
    constexpr double timesForTimings = 10;
    const double work =
        options_.greatest ? HUGE_VAL : workAboveLevel * (moves_ ? timesForTimings : 1);
    finishingWork_ = timesForFinishing * work;
    std::optional<ImmunityPoint> higher = searchWithin(work, circuit_.greatestLevel());
    if (const double quiet = highestQuietLevel(); !higher && quiet > settled.passed) {
        higher = searchWithin(2 * work, quiet);
    }
    if (!higher) {
        return settled;
    }
    if (higher->status != ImmunityPoint::Status::found) {
        higher->passed = std::fmax(higher->passed, settled.passed);
    }
    higher->sureUpTo = std::min(std::max(higher->sureUpTo, settled.sureUpTo), higher->passed);
    higher->doubt = settled.doubt.empty() ? higher->doubt : settled.doubt;
    return *higher;
}

ImmunityPoint Exposure::findThreshold() {
    ImmunityPoint weakest = options_.level ? searchFromLevel(options_.level->at(carrier_.frequency))
                                           : searchDirections(circuit_.greatestLevel());
    constexpr double roundOff = 1e-9; // of a limit
    for (std::size_t i = 0; i < greatestSeverities_.size(); ++i) {
        if (greatestSeverities_[i] < roundOff &&
            weakest.status != ImmunityPoint::Status::noConvergence) {
            weakest.unmoved.push_back(i);
        }
    }
    doubt_ = weakest.doubt;
    return weakest;
}

std::optional<Trial> Exposure::record(const ImmunityPoint& point, double level) {
    if (!directions_.empty()) {
        turnTo({point.theta, point.phi, point.psi});
    }
    takeTiming(point.timing);
    return comparison_->run(level, 1, true);
}

} // namespace fieldline
