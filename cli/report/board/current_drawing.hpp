#pragma once

#include "analyses/board/pin_results.hpp"

namespace fieldline {

/// The current's density and direction on the return copper, and what is to blame.
/// The SVG uses parts of drawBoard(), which must be on the same page.
std::string drawReturnCurrent(const Board& board, const PinAdvice& advice,
                              const ReturnCurrent& current);

} // namespace fieldline
