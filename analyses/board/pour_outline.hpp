#pragma once

#include "formats/kicad/board.hpp"
#include "formats/kicad/polygons.hpp"

namespace fieldline {

/// A pour's border, sorted by what a return current makes of it.
struct PourOutline {
    explicit PourOutline(const Pour& pour);

    /// The outer border, the openings of over 3 mm, and the slots that small holes merge into.
    Rings rings;

    /// Holes of up to 3 mm, the clearances of single pins and vias: the current flows round them.
    Rings smallHoles;
};

} // namespace fieldline
