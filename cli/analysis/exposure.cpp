#include "cli/analysis/exposure.hpp"

#include "models/analysis/worst_case.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

constexpr double stepsPerCycle = 40;

constexpr double longestRise = 60; // cycles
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
    for (const Span& span : device.network.spans) {
        const double slowness = span.line->modes().slowness.maxCoeff();
        for (const FieldSource& source : span.illumination->sources(omega)) {
            volts += omega * (std::abs(source.flux) + std::abs(source.potential) * slowness);
        }
    }
    return volts / 2;
}

/// The time in which a field has reached all of a line, and its wave has gone there and back.
double crossingTime(const Device& device) {
    const Arrival arrival = device.network.spans.front().illumination->arrival();
    double time = std::abs(arrival.first) + std::abs(arrival.last);
    for (const Span& span : device.network.spans) {
        time += 2 * span.line->delays().maxCoeff();
    }
    return time;
}

} // namespace

Exposure::Exposure(Session& session, const ExposureSettings& settings, double frequency)
    : session_(session), settings_(settings), frequency_(frequency) {
    session.steering() = {};
    session.command("delete all");
    LinearCircuit circuit(session, fmt::format("ac lin 1 {0} {0}", frequency), settings.probe);
    probe_ = circuit.probe();
    direction_ = commonDirection(circuit);
    bool inCell = false;
    double pickup = 0;
    double crossing = 0;
    for (const auto& line : circuit.lines()) {
        const bool tem = line.placed.card.text("source") == "tem";
        const double perLevel = tem ? line.placed.card.number("septum") : 1;
        inCell = inCell || tem;
        weights_.resize(line.index + 1);
        weights_.back() = perLevel * line.weights.front();
        pickup += perLevel * std::max(matchedPickup(line.device, 2 * pi * frequency),
                                      line.device.layout.conductors.front().height * 1e-3);
        crossing = std::max(crossing, crossingTime(line.device));
    }
    gentleLevel_ = gentleVoltage / pickup;
    quietCycles_ = std::max(crossing, settings.leastTime) * frequency;

    Steering steering{.waveform = field, .user = this};
    if (settings.worstAngle) {
        circuit.requirePlaneWaves();
        circuit.measure();
        const WorstCase worst =
            worstCase(circuit.reception(0),
                      settings.grazing || inCell ? Directions::grazing : Directions::all);
        direction_ = {worst.theta, worst.phi, worst.psi};
        steering = {.waveform = field,
                    .user = this,
                    .redirect = true,
                    .theta = worst.theta,
                    .phi = worst.phi,
                    .psi = worst.psi};
    }
    session.steering() = steering;
    for (const std::string& node : {probe_.positive, probe_.negative}) {
        if (node != "0") {
            session.command("save " + node);
        }
    }
}

Exposure::~Exposure() {
    session_.steering() = {};
    session_.onPoint = nullptr;
}

double Exposure::field(void* exposure, int device, double time) {
    const auto& self = *static_cast<const Exposure*>(exposure);
    const double cycles = time * self.frequency_;
    // The integral of sin^4, whose spectrum falls fast enough to leave other resonances unrung.
    const double risen = 2 * pi * cycles / self.risingCycles_;
    const double envelope =
        risen < 2 * pi ? (risen - std::sin(risen) * (4 - std::cos(risen)) / 3) / (2 * pi) : 1;
    const Complex carrier = std::polar(self.amplitude_, 2 * pi * (cycles - std::floor(cycles)));
    return envelope * (self.weights_[device] * carrier).imag();
}

Exposure::Settled Exposure::settle(double level, int refinement) {
    amplitude_ = level * std::numbers::sqrt2 * (1 + settings_.modulationDepth);
    CycleMeter meter(1 / frequency_);
    SteadyState steady(settings_.criterion);
    Settled settled;
    std::vector<double> signs;
    const double waiting = risingCycles_ + quietCycles_;
    session_.steering().stop = false;
    session_.onPoint = [&](const vecvaluesall& point) {
        double time = 0;
        double value = 0;
        for (std::size_t i = 0; i < static_cast<std::size_t>(point.veccount); ++i) {
            const vecvalues& vector = *point.vecsa[i];
            if (i == signs.size()) {
                signs.push_back(probe_.signOf(vector.name));
            }
            time = vector.is_scale ? vector.creal : time;
            value += signs[i] * vector.creal;
        }
        const auto cycle = meter.add(time, value);
        if (cycle && !settled.value && time * frequency_ > waiting + 1) {
            settled.value = steady.add(*cycle);
            session_.steering().stop = settled.value.has_value();
        }
    };
    const double step = 1 / (frequency_ * std::ldexp(stepsPerCycle, refinement));
    const double stop = (waiting + settings_.mostCycles) / frequency_;
    // The print step is long only because ngspice reserves memory by it.
    settled.result =
        session_.analyse(fmt::format("tran {} {} 0 {}", std::max(step, stop / 1e4), stop, step));
    session_.onPoint = nullptr;
    // Near the limit, where precision counts, a circuit that rings settles sooner under a slow
    // rise.
    const double settling = settled.result.axis()->real.back() * frequency_ - waiting;
    if (settled.value > 0.2 * settings_.criterion.limit) {
        risingCycles_ = std::max(risingCycles_, std::min(settling / 2, longestRise));
    }
    return settled;
}

Threshold Exposure::threshold() {
    const auto severity = [&](double level, int refinement) -> std::optional<double> {
        try {
            const std::optional<double> value = settle(level, refinement).value;
            return value ? std::optional(*value / settings_.criterion.limit) : std::nullopt;
        } catch (const InputError& error) {
            if (std::string_view(error.what()).find("imestep too small") ==
                std::string_view::npos) {
                throw;
            }
            return std::nullopt;
        }
    };
    return findThreshold(severity, gentleLevel_, settings_.greatestField);
}

Result Exposure::waveform(double level) {
    const Result whole = settle(level, 1).result;
    Result tail{whole.name, {*whole.axis(), probe_.read(whole)}};
    const std::vector<double>& times = whole.axis()->real;
    const auto cut = std::ranges::lower_bound(times, times.back() - 3 / frequency_) - times.begin();
    tail.traces.push_back(
        {"operating point", "V", std::vector(times.size(), tail.traces[1].real.front()), {}});
    for (Trace& trace : tail.traces) {
        trace.real.erase(trace.real.begin(), trace.real.begin() + cut);
    }
    for (double& time : tail.traces[0].real) {
        time -= times[cut];
    }
    return tail;
}

} // namespace fieldline
