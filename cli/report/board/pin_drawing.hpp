#pragma once

#include "analyses/board/pin_results.hpp"

// Close views of one pin, as SVG. They use parts of drawBoard(), which must be on the same page.
namespace fieldline {

/// The pin's net, the part of its route that contributes most, and the wave's direction.
std::string drawRoute(const Board& board, const PinAdvice& advice);

/// The current's density and direction on the return copper, and what is to blame.
std::string drawReturnCurrent(const Board& board, const PinAdvice& advice,
                              const ReturnCurrent& current);

} // namespace fieldline
