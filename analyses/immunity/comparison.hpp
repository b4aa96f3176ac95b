#pragma once

#include "analyses/immunity/circuit_under_test.hpp"
#include "analyses/immunity/immunity_points.hpp"
#include "models/analysis/threshold.hpp"
#include "models/constants.hpp"

#include <memory>

namespace fieldline {

/// A sine that rises smoothly from zero, so that its start trips nothing.
struct Carrier {
    double frequency = 0;
    /// For each of the deck's lines: the phasor on its field node, per unit of level.
    std::vector<Complex> weights;
    double crossingTime = 0; ///< s until it has reached all lines, and its waves have come back

    /// Keeps a reference to the carrier.
    [[nodiscard]] CircuitUnderTest::Drive at(double level, double risingCycles,
                                             double phase = 0) const;

    /// Each step up in `refinement` halves it.
    [[nodiscard]] double timeStep(int refinement) const;
};

/// One transient at one level.
struct Trial {
    /// For each monitor, its departure over its limit: 1 and more fails.
    std::vector<double> severities;
    std::string doubt; ///< why a longer run might give another answer; mostly empty
    /// Of each monitor, if they were asked for.
    std::vector<Waveform> disturbed;
    std::vector<Waveform> undisturbed;

    /// The severity of a failure that has no size, such as a flipped bit.
    static constexpr double upset = 10;
};

/// The ways in which a disturbance may meet what the circuit does, besides the usual one.
struct TimingPlan {
    std::vector<Timing> coarse;
    std::vector<Timing> fine; ///< between those, for a failure that gives no sign of coming
    Timing step;              ///< from the worst of them, at first
    int halvings = 0;         ///< of that step
    double earliestShift = 0;
};

/// Runs the circuit under a carrier, and compares it with itself without one.
class Comparison {
public:
    virtual ~Comparison() = default;

    /// Nothing if the transient gives no answer. Throws InputError.
    virtual std::optional<Trial> run(double level, int refinement, bool keepWaveforms) = 0;

    [[nodiscard]] virtual TimingPlan timingPlan() const { return {}; }

    /// From now on, runs take this timing.
    virtual void takeTiming(const Timing& /*timing*/) {}

    /// The plan's coarse timings in words.
    [[nodiscard]] virtual std::vector<std::string> otherTimings() const;

    /// Takes this one of them; nothing for the usual one.
    virtual void setTiming(std::optional<std::size_t> timing);

    /// Must follow a change of the wave's direction, and a run that was broken off.
    virtual void restart() {}

    /// What a quick look at all levels between these two tells the search, if one can be had.
    virtual SearchHint survey(double /*start*/, double /*greatest*/) { return {}; }
};

Waveform waveformOf(const std::vector<Event>& states, double end);

} // namespace fieldline
