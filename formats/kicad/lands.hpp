#pragma once

#include "formats/kicad/kicad_shapes.hpp"

// Pads and vias on the given copper layers, but for their names. These throw SyntaxError.
namespace fieldline {

Land readPad(Expression pad, const Placement& footprint, const Stackup& stackup,
             const std::vector<int>& layers);

Land readVia(Expression via, const Stackup& stackup, const std::vector<int>& layers);

} // namespace fieldline
