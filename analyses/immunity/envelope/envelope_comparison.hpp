#pragma once

#include "analyses/immunity/steady_comparison.hpp"
#include "models/envelope/modulation.hpp"

namespace fieldline {

/// s for which the carrier is on at one frequency, unless the user asks for longer.
inline constexpr double usualDwellTime = 10;

/// For a circuit at rest, like withOperatingPoint(). Where the circuit has slow states, or the
/// modulation is quick, it follows the envelope; otherwise, and where that fails its checks, it
/// runs plain transients. Keeps references to the circuit and the carrier.
std::unique_ptr<Comparison> withSlowStates(CircuitUnderTest& circuit, const Carrier& carrier,
                                           const Modulation& modulation, Patience patience);

/// False only where plain transients are known to settle quickly under this carrier.
bool mayHaveSlowStates(CircuitUnderTest& circuit, const Carrier& carrier);

} // namespace fieldline
