#pragma once

#include "analyses/board/pin_results.hpp"

namespace fieldline {

/// The pin's net, the part of its route that contributes most, and the wave's direction.
/// The SVG uses parts of drawBoard(), which must be on the same page.
std::string drawRoute(const Board& board, const PinAdvice& advice);

} // namespace fieldline
