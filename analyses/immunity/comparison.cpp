#include "analyses/immunity/comparison.hpp"

#include "models/envelope/modulation.hpp"

namespace fieldline {

CircuitUnderTest::Drive Carrier::at(double level, double risingCycles, double phase) const {
    return [this, level, risingCycles, phase](int line, double time) {
        const double cycles = time * frequency;
        // Its spectrum falls fast enough to leave other resonances unrung.
        const double envelope = smoothStep(cycles / risingCycles);
        const Complex phasor = std::polar(level, 2 * pi * (cycles - std::floor(cycles)) + phase);
        return envelope * (weights[line] * phasor).imag();
    };
}

double Carrier::timeStep(int refinement) const {
    constexpr double stepsPerCycle = 40;
    return 1 / (frequency * std::ldexp(stepsPerCycle, refinement));
}

std::vector<std::string> Comparison::otherTimings() const {
    std::vector<std::string> timings;
    std::ranges::transform(timingPlan().coarse, std::back_inserter(timings), &Timing::inWords);
    return timings;
}

void Comparison::setTiming(std::optional<std::size_t> timing) {
    takeTiming(timing ? timingPlan().coarse.at(*timing) : Timing{});
}

Waveform waveformOf(const std::vector<Event>& states, double end) {
    Waveform steps;
    for (std::size_t i = 0; i < states.size(); ++i) {
        const std::string& state = states[i].value;
        const double level = state == "0" || state == "1" ? std::stod(state) : 0.5;
        const double until = i + 1 < states.size() ? states[i + 1].time : end;
        steps.times.insert(steps.times.end(), {states[i].time, until});
        steps.values.insert(steps.values.end(), 2, level);
    }
    return steps;
}

} // namespace fieldline
