#pragma once

#include "models/sheet/copper_raster.hpp"

#include <array>
#include <span>

namespace fieldline {

/// Where a grid cuts a raster, in pixels: the columns, then the rows. Both begin with 0 and end
/// with the raster's size.
using GridLines = std::array<std::vector<int>, 2>;

/// A line on which the copper has long edges, or on which such edges end, as at a slot's tip.
struct EdgeLine {
    int axis = 0;
    int place = 0;
    double weight = 0;
};

/// Those within the raster, the weightiest first, none nearer than `spacing` metres to another.
std::vector<EdgeLine> edgeLinesOf(const CopperRaster& raster, double spacing);

/// Cells of up to `cell` metres that shrink towards the border and towards each of `edges`, where
/// charge and current crowd.
GridLines gradedGrid(const CopperRaster& raster, std::span<const EdgeLine> edges, double cell,
                     double edgeCell);

} // namespace fieldline
