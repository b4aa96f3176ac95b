#pragma once

#include "models/sheet/sheet_mesh.hpp"

#include <map>

namespace fieldline {

/// The most unknowns of the copper alone. Time grows with their cube.
inline constexpr Index mostSheetUnknowns = 2400;
inline constexpr double fewestCellsInAWavelength = 4;
/// A cable counts with at most this many wavelengths.
inline constexpr double mostCableWavelengths = 8;

/// How the return copper is cut, for frequencies up to one.
struct MeshPlan {
    GridLines grid;
    double cell = 0; ///< m; the largest
    std::vector<double> cableLengths;
    std::vector<double> cableSegments;

    bool operator==(const MeshPlan&) const = default;
};

/// Plans meshes for one board. `fineness` divides all sizes, and raises the limits to match.
class MeshPlanner {
public:
    /// Keeps a reference to `copper`. Throws InputError if it is empty.
    explicit MeshPlanner(const ReturnCopper& copper, double fineness = 1);

    [[nodiscard]] const CopperRaster& raster() const { return raster_; }

    /// Above this, cells within the limit on unknowns would be too large for the wave.
    [[nodiscard]] double highestFrequency() const {
        return lightSpeed / (fewestCellsInAWavelength * finestCell_);
    }

    [[nodiscard]] MeshPlan plan(double frequency) const;
    [[nodiscard]] SheetMesh mesh(const MeshPlan& plan) const;

private:
    [[nodiscard]] GridLines gridFor(double cell, std::span<const EdgeLine> edges) const;
    [[nodiscard]] Index unknownsOf(double cell, std::span<const EdgeLine> edges) const;

    const ReturnCopper& copper_;
    double fineness_;
    CopperRaster raster_;
    double coarsestCell_;
    double finestCell_;
    mutable std::map<double, GridLines> grids_; ///< by the cell; planning takes several meshes
};

} // namespace fieldline
