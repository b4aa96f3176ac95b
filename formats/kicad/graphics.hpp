#pragma once

#include "formats/kicad/board.hpp"

namespace fieldline {

/// A shape that is drawn on a copper layer.
struct CopperGraphic {
    Shape shape;
    std::size_t net = 0;
    std::optional<std::size_t> footprint;
};

/// Adds lines as tracks and filled shapes as pours, once the board has all its other copper.
/// Graphics of no net take the one that they touch. If they touch several, they are noted in each
/// as a drawing, and tie the pads of their own footprint.
void addGraphics(Board& board, std::vector<CopperGraphic> graphics);

} // namespace fieldline
