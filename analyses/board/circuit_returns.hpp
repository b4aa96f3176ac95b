#pragma once

#include "analyses/board/net_circuit.hpp"

#include <map>
#include <vector>

namespace fieldline {

/// Follows the returns of the circuits' shunt parts and chips to the planes under their tracks.
/// A part gets its way's impedance in series, or is left out if it has no way. Long ways, and
/// planes that the chips' grounds do not reach, are added to the findings of `models`.
void followReturns(const Assembly& assembly, const CopperMap& copper, Band band,
                   std::vector<NetCircuit>& circuits, std::map<std::size_t, NetModel>& models);

} // namespace fieldline
