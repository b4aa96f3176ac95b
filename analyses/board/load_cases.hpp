#pragma once

#include "analyses/board/net_circuit.hpp"

namespace fieldline {

/// A few of the ways in which a circuit's undecided pins may listen or drive: all listen, all
/// drive, and one at a time drives, for the six that lie farthest apart. The pins of a differential
/// pair drive together.
std::vector<LoadChoice> likelyWorstCases(const Board& board, const NetCircuit& circuit);

/// The copper of a circuit's nets as one network. `models` has one for each of those nets, and the
/// result has a port for each of the circuit's pads, in their order.
NetModel joinedCopper(const Board& board, const NetCircuit& circuit, std::vector<NetModel> models);

/// The circuit's parts and pins on that copper, with all its ports.
LoadCase loadCaseOf(const NetCircuit& circuit, const NetModel& copper, const LoadChoice& choice);

/// That copper in each of the circuit's cases.
Victim victimOf(const Board& board, const NetCircuit& circuit, std::vector<NetModel> models);

} // namespace fieldline
