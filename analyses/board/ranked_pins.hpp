#pragma once

#include "analyses/board/net_circuit.hpp"

// From what a field model says of a circuit to the pins of one of its nets.
namespace fieldline {

/// A net's pads, then the pairs that it leads, each in its worst case. With an empty `exposure`
/// they have no figure. `index` is the circuit's own.
std::vector<RankedPin> pinsOfNet(const Board& board, std::size_t net, const NetCircuit& circuit,
                                 std::size_t index, const VictimExposure& exposure,
                                 std::span<const Band> bands);

/// The pads of a net that is in no circuit, without figures.
std::vector<RankedPin> pinsOfGround(const Assembly& assembly, std::size_t net);

/// Whether a pin counts for its net's figure: a chip's does, or any if the net has none.
bool speaksForNet(const RankedPin& pin, const std::vector<RankedPin>& ofNet, bool usesParts);

} // namespace fieldline
