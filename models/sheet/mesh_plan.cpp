#include "models/sheet/mesh_plan.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double cellsPerWavelength = 8;
constexpr double cellsAlongBoard = 16;
constexpr double cellsPerEdgeCell = 8;
/// Lines on the copper's edges are added up to this many unknowns, or half as many again as the
/// wavelength needs.
constexpr double affordableUnknowns = 1300;

double longerSideOf(const CopperRaster& raster) {
    return raster.pitch() * std::max(raster.columns(), raster.rows());
}

} // namespace

MeshPlanner::MeshPlanner(const ReturnCopper& copper, double fineness)
    : copper_(copper), fineness_(fineness), raster_(copper),
      coarsestCell_(std::max(longerSideOf(raster_) / cellsAlongBoard, 10 * raster_.pitch())),
      finestCell_(coarsestCell_) {
    // The count grows about with the inverse square of the cell.
    const double most = double(mostSheetUnknowns) * square(fineness);
    for (int round = 0; round < 3; ++round) {
        const auto unknowns = static_cast<double>(unknownsOf(finestCell_, {}));
        finestCell_ *= std::sqrt(std::max(unknowns, 100.0) / (0.97 * most));
        finestCell_ = std::max(finestCell_, 4 * raster_.pitch());
    }
}

GridLines MeshPlanner::gridFor(double cell, std::span<const EdgeLine> edges) const {
    const double edgeCell = std::min(cell, 8e-3 / fineness_) / cellsPerEdgeCell;
    return gradedGrid(raster_, edges, cell, std::max(edgeCell, raster_.pitch()));
}

Index MeshPlanner::unknownsOf(double cell, std::span<const EdgeLine> edges) const {
    return SheetMesh(raster_, gridFor(cell, edges)).moments().size();
}

MeshPlan MeshPlanner::plan(double frequency) const {
    const double wavelength = lightSpeed / frequency;
    const double needed = wavelength / cellsPerWavelength / fineness_;
    // A few per cent are not worth another mesh.
    const double coarsest = coarsestCell_ / fineness_;
    MeshPlan plan{.cell = std::max(needed > 0.9 * coarsest ? coarsest : needed, finestCell_)};
    const auto [entry, isNew] = grids_.try_emplace(plan.cell);
    if (isNew) {
        const std::vector<EdgeLine> edges = edgeLinesOf(raster_, plan.cell / cellsPerEdgeCell);
        const double most = std::clamp(1.5 * double(unknownsOf(plan.cell, {})),
                                       affordableUnknowns * square(fineness_),
                                       mostSheetUnknowns * square(fineness_));
        std::size_t fitting = 0;
        for (std::size_t step = 32; step > 0; step /= 2) {
            const std::size_t count = fitting + step;
            if (count <= edges.size() &&
                double(unknownsOf(plan.cell, std::span(edges).first(count))) <= most) {
                fitting = count;
            }
        }
        entry->second = gridFor(plan.cell, std::span(edges).first(fitting));
    }
    plan.grid = entry->second;
    for (const ReturnCopper::Cable& cable : copper_.cables) {
        const double length = std::min(cable.length, mostCableWavelengths * wavelength);
        plan.cableLengths.push_back(length);
        plan.cableSegments.push_back(std::min(wavelength / 12, length / 30) / fineness_);
    }
    return plan;
}

SheetMesh MeshPlanner::mesh(const MeshPlan& plan) const {
    SheetMesh mesh(raster_, plan.grid);
    mesh.layOn(copper_.substrate);
    for (const ReturnCopper::Link& link : copper_.links) {
        mesh.addLink(link);
    }
    for (std::size_t i = 0; i < copper_.cables.size(); ++i) {
        ReturnCopper::Cable cable = copper_.cables[i];
        cable.length = plan.cableLengths[i];
        mesh.addCable(cable, plan.cableSegments[i]);
    }
    return mesh;
}

} // namespace fieldline
