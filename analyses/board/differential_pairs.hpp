#pragma once

#include "formats/kicad/board.hpp"

namespace fieldline {

/// The nets whose names differ only in P and N, + and -, DP and DM, or H and L; the positive first.
std::vector<std::pair<std::size_t, std::size_t>> differentialPairs(const Board& board);

} // namespace fieldline
