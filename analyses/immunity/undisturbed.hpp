#pragma once

#include "analyses/immunity/circuit_under_test.hpp"

namespace fieldline {

/// What a circuit does with no field.
struct Undisturbed {
    /// A node or source that changes; empty for a circuit at rest.
    std::string moving;
    /// The deck's .tran, where that and not the operating point is what trials are compared with.
    std::optional<TransientCard> comparedOver;
    /// For each monitor that is a measurement.
    std::vector<std::optional<double>> measurements;
    /// The monitors that oscillate with no clock, so that a drift in phase alone trips them.
    std::vector<std::size_t> freeRunning;
    /// A capacitor or inductor behind a clock that outlasts the .tran, and that all runs start with
    /// charged; and one for which that did not succeed.
    std::string charged;
    std::string stillCharging;
};

/// Throws InputError if the circuit moves and the deck has no .tran, or a measurement fails.
Undisturbed runUndisturbed(CircuitUnderTest& circuit);

/// Throws InputError if the transient does not reach its end.
CircuitUnderTest::Record runWithoutField(CircuitUnderTest& circuit, const TransientCard& card,
                                         const CircuitUnderTest::Observer& observer);

CircuitUnderTest::Record runWithoutField(CircuitUnderTest& circuit, const TransientCard& card,
                                         const CircuitUnderTest::Observer& observer,
                                         const CircuitUnderTest::Controls& controls);

/// The successive states of a digital node: 0, 1, U or Z. A change of strength alone is none.
std::vector<Event> stateSequence(const std::vector<Event>& events);

} // namespace fieldline
