#pragma once

#include "models/sheet/grid_lines.hpp"
#include "models/sheet/moment_matrix.hpp"

namespace fieldline {

/// The return copper, cut by a grid. Each piece of copper within one of its rectangles is a cell,
/// and a current joins two cells that touch. So a slot or a trace keeps its connections, however
/// much thinner than the grid it is.
class SheetMesh {
public:
    /// Keeps a reference to `raster`.
    SheetMesh(const CopperRaster& raster, const GridLines& grid);

    void layOn(const Substrate& substrate);

    /// One that lies all on copper is left out.
    void addLink(const ReturnCopper::Link& link);

    /// In segments of up to `segment` metres.
    void addCable(const ReturnCopper::Cable& cable, double segment);

    /// Its first charges are the cells, and its first basis functions cross their borders.
    [[nodiscard]] const MomentMesh& moments() const { return mesh_; }

    [[nodiscard]] Index cells() const { return std::ssize(areas_); }

    [[nodiscard]] double area(Index cell) const { return areas_[cell]; }

    /// False for a cell that its patch only resembles.
    [[nodiscard]] bool isRectangle(Index cell) const;

    /// The middle of the border that each of those first basis functions crosses.
    [[nodiscard]] const std::vector<Point>& borders() const { return borders_; }

    /// The basis function by which each cable leaves the sheet.
    [[nodiscard]] const std::vector<Index>& cableFeet() const { return cableFeet_; }

    /// The cell that has the copper nearest to a point, and the place of that copper.
    [[nodiscard]] std::pair<Index, Point> nearestCell(Point point) const;

    /// Adds to `mesh` the way within a cell from its centre to a place, as wide as the cell.
    void addLegWithin(Index cell, Point place, double sense, MomentMesh& mesh,
                      BasisFunction& function) const;

private:
    void addCell(int column, int row, std::array<int, 4> rectangle);
    void joinCells(const GridLines& grid);
    /// Where a straight way first leaves the copper.
    [[nodiscard]] Point lastCopper(Point from, Point to) const;

    const CopperRaster& raster_;
    Eigen::MatrixXi cellOfPixel_;
    MomentMesh mesh_;
    std::vector<double> areas_;
    std::vector<Point> borders_;
    std::vector<Index> cableFeet_;
};

} // namespace fieldline
