#pragma once

#include "analyses/immunity/circuit_under_test.hpp"

namespace fieldline {

/// Hz of a sine with the peak and the steepest slope of the circuit's pulse.
double frequencyOfPulse(const CircuitUnderTest& circuit);

/// For each line that the test takes past the range of its theory, a sentence that says so.
std::vector<std::string> doubtsOfModelRange(const CircuitUnderTest& circuit,
                                            const ImmunityOptions& options);

} // namespace fieldline
