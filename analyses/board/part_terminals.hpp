#pragma once

#include "formats/kicad/board.hpp"

// Between which of a footprint's pads its elements lie.
namespace fieldline {

using PadPair = std::pair<PadIndex, PadIndex>;

/// One for each name and net, without holes that have no number.
std::vector<PadIndex> distinctPads(const Board& board, const Footprint& footprint);

/// The 3 of U1.3.
std::string padNumber(const Board& board, const Footprint& footprint, PadIndex pad);

/// Of a passive part or an array, isolated or bussed. Empty if its pads fit no known pattern.
std::vector<PadPair> elementPads(const Board& board, const Footprint& footprint);

/// From each of these pad numbers to the next. Empty if the footprint lacks one.
std::vector<PadPair> chainOfPads(const Board& board, const Footprint& footprint,
                                 const std::vector<std::string>& numbers);

} // namespace fieldline
