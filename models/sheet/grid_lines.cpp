#include "models/sheet/grid_lines.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double shortestEdge = 3e-3; // m
constexpr double cellGrowth = 0.9;    // of a cell's size, for each unit of distance from an edge

int extentOf(const CopperRaster& raster, int axis) {
    return axis == 0 ? raster.columns() : raster.rows();
}

/// An edge weighs with its length squared, as does the flux through a slot.
void weighEdges(const CopperRaster& raster, int axis, std::array<std::vector<double>, 2>& weights) {
    const auto isCopper = [&](int place, int along) {
        return axis == 0 ? raster.isCopper(place, along) : raster.isCopper(along, place);
    };
    for (int place = 0; place <= extentOf(raster, axis); ++place) {
        int start = 0;
        int side = 0;
        for (int along = 0; along <= extentOf(raster, 1 - axis); ++along) {
            const int here = int(isCopper(place, along)) - int(isCopper(place - 1, along));
            if (here == side) {
                continue;
            }
            const double length = (along - start) * raster.pitch();
            if (side != 0 && length >= shortestEdge) {
                weights[axis][place] += square(length);
                weights[1 - axis][start] += square(length) / 4;
                weights[1 - axis][along] += square(length) / 4;
            }
            start = along;
            side = here;
        }
    }
}

/// Adds the lines after `from` up to `to`. Sizes are in pixels.
void subdivide(std::vector<int>& lines, int from, int to, double cell, double edgeCell) {
    // The number of cells within a distance of an edge, and its inverse.
    const double graded = (cell - edgeCell) / cellGrowth;
    const double gradedCells = std::log(cell / edgeCell) / cellGrowth;
    const auto cellsWithin = [&](double distance) {
        return distance < graded ? std::log1p(cellGrowth * distance / edgeCell) / cellGrowth
                                 : gradedCells + (distance - graded) / cell;
    };
    const auto distanceAfter = [&](double cells) {
        return cells < gradedCells ? std::expm1(cellGrowth * cells) * edgeCell / cellGrowth
                                   : graded + (cells - gradedCells) * cell;
    };
    const double cells = 2 * cellsWithin((to - from) / 2.0);
    const int count = std::max(static_cast<int>(std::ceil(cells - 0.3)), 1);
    for (int i = 1; i <= count; ++i) {
        const auto distance =
            static_cast<int>(std::lround(distanceAfter(cells * std::min(i, count - i) / count)));
        const int line = 2 * i <= count ? from + distance : to - distance;
        if (line > lines.back()) {
            lines.push_back(line);
        }
    }
}

} // namespace

std::vector<EdgeLine> edgeLinesOf(const CopperRaster& raster, double spacing) {
    std::array weights{std::vector<double>(raster.columns() + 1),
                       std::vector<double>(raster.rows() + 1)};
    weighEdges(raster, 0, weights);
    weighEdges(raster, 1, weights);
    const double least = spacing / raster.pitch();
    std::vector<EdgeLine> candidates;
    for (const int axis : {0, 1}) {
        const int extent = extentOf(raster, axis);
        for (int place = 0; place <= extent; ++place) {
            if (weights[axis][place] > 0 && std::min(place, extent - place) >= least) {
                candidates.push_back({axis, place, weights[axis][place]});
            }
        }
    }
    std::ranges::stable_sort(candidates, std::greater{}, &EdgeLine::weight);
    std::vector<EdgeLine> lines;
    for (const EdgeLine& candidate : candidates) {
        if (std::ranges::none_of(lines, [&](const EdgeLine& line) {
                return line.axis == candidate.axis &&
                       std::abs(line.place - candidate.place) < least;
            })) {
            lines.push_back(candidate);
        }
    }
    return lines;
}

GridLines gradedGrid(const CopperRaster& raster, std::span<const EdgeLine> edges, double cell,
                     double edgeCell) {
    GridLines grid;
    for (const int axis : {0, 1}) {
        std::vector<int> fixed{extentOf(raster, axis)};
        for (const EdgeLine& edge : edges) {
            if (edge.axis == axis) {
                fixed.push_back(edge.place);
            }
        }
        std::ranges::sort(fixed);
        grid[axis] = {0};
        for (const int line : fixed) {
            subdivide(grid[axis], grid[axis].back(), line, cell / raster.pitch(),
                      edgeCell / raster.pitch());
        }
    }
    return grid;
}

} // namespace fieldline
