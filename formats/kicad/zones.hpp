#pragma once

#include "formats/kicad/kicad_shapes.hpp"

namespace fieldline {

/// The pieces of a zone's fill, or its outline if it was never filled, but for their net. Rule
/// areas and teardrops have none. `frame` places the outline. Throws SyntaxError.
std::vector<Pour> readZone(Expression zone, const Stackup& stackup, double version,
                           const Placement& frame);

} // namespace fieldline
