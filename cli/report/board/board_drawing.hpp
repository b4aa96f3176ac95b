#pragma once

#include "analyses/board/rank_board.hpp"

namespace fieldline {

/// The board from the front as SVG, with each net coloured by its pickup and the leading pins
/// numbered. Other drawings on its page may use its #planes, and its #copper in their own colour.
std::string drawBoard(const BoardResult& result);

} // namespace fieldline
