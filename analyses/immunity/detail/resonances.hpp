#pragma once

#include "analyses/immunity/circuit_under_test.hpp"

namespace fieldline {

/// An .ac over the band that shows each resonance as a peak, however sharp it is.
std::string sweepForResonances(double from, double to);

/// The frequencies at which a probe or a node of the linearised circuit rises clearly above what it
/// has at the rising `steps` on either side. `response` is of that sweep.
std::vector<double> resonancesBetween(const std::vector<double>& steps, const Result& response,
                                      const CircuitUnderTest& circuit);

} // namespace fieldline
