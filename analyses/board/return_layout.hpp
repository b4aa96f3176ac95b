#pragma once

#include "analyses/board/assembly.hpp"
#include "analyses/board/copper_map.hpp"
#include "models/sheet/return_copper.hpp"

namespace fieldline {

using OutlineSide = std::pair<Point, Point>;

/// Those of the board's outline; without one, of a rectangle round its pads and pours.
std::vector<OutlineSide> sidesOf(const Board& board);

/// m from the front to a layer.
double depthOf(const Stackup& stackup, int layer);

/// The pours that carry return currents: planes of any net but a signal, unless there are no
/// others.
std::vector<const Pour*> returnPours(const Assembly& assembly, const CopperMap& copper);

/// Those pours, the tracks of the grounds, and the parts between them. It has no cables.
ReturnCopper returnCopperOf(const Assembly& assembly, const CopperMap& copper);

} // namespace fieldline
