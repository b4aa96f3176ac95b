#pragma once

#include "analyses/detail/serving_process.hpp"
#include "analyses/immunity/comparison.hpp"
#include "models/algebra.hpp"
#include "models/envelope/modulation.hpp"

namespace fieldline {

/// What happens in one slot of a transient.
struct SlotOrder {
    double cycles = 3;        ///< whole periods of the carrier
    double stepsPerCycle = 4; ///< a multiple of four
    double level = 0;         ///< reached by the end of the slot
    /// The modulation's phase at the start and the end; no modulation if they are equal.
    double firstPhase = 0;
    double lastPhase = 0;
    bool keepsSamples = false;
    Vector kick; ///< the change in each store's voltage or current; may be empty
};

/// As departures from the operating point, but for the last two.
struct SlotResult {
    Vector stores;  ///< their means
    Vector outputs; ///< the means of the nodes, and then of the probes
    Vector carrier; ///< the carrier's amplitude on each store and each output
    Vector highs;   ///< of each probe
    Vector lows;
    Vector upsets;  ///< for each monitor, 1 if it is a digital node that has left its state
    Vector rests;   ///< each probe at the operating point; 0 or 1 for a digital node
    Vector samples; ///< for each time point, its cycle in the slot and the probes' whole values
};

/// One endless transient of a circuit at rest, in a process of its own, which goes on slot by slot
/// and can go back. The functions throw EnvelopeLost if that process has ended.
class SlotSimulation {
public:
    SlotSimulation(CircuitUnderTest& circuit, const Carrier& carrier, const Modulation& modulation);

    /// Nothing if the time step collapses; the transient is then back at the last mark, which
    /// still has to be rolled back.
    std::optional<SlotResult> run(const SlotOrder& order);

    void mark();
    void rollBack();
    void dropMark();

    [[nodiscard]] int marks() const { return marks_; }

private:
    [[nodiscard]] std::vector<double> answer() const;

    CircuitUnderTest& circuit_;
    ServingProcess process_;
    int marks_ = 0;
    bool hasFallenBack_ = false;
};

} // namespace fieldline
