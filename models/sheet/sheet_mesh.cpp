#include "models/sheet/sheet_mesh.hpp"

#include <map>

namespace fieldline {
namespace {

constexpr int noCell = -1;
constexpr double linkWidth = 1e-3; // m
constexpr double samePoint = 1e-6; // m

/// Sums over pixels, from the first of them.
struct PixelMoments {
    double count = 0;
    Point sum;
    double xx = 0;
    double xy = 0;
    double yy = 0;

    void add(Point pixel) {
        count += 1;
        sum = sum + pixel;
        xx += pixel.x * pixel.x;
        xy += pixel.x * pixel.y;
        yy += pixel.y * pixel.y;
    }

    /// The rectangle of the same centre and second moments.
    [[nodiscard]] Patch rectangle() const {
        const Point mean = 1 / count * sum;
        const double x = xx / count - square(mean.x) + 1.0 / 12;
        const double y = yy / count - square(mean.y) + 1.0 / 12;
        const double both = xy / count - mean.x * mean.y;
        const bool isAligned = std::abs(both) < 0.02 * std::sqrt(x * y);
        const double angle = isAligned ? 0 : std::atan2(2 * both, x - y) / 2;
        const Point axis{std::cos(angle), std::sin(angle)};
        const double along = x * square(axis.x) + 2 * both * axis.x * axis.y + y * square(axis.y);
        return {mean, axis, std::sqrt(12 * along), std::sqrt(12 * (x + y - along))};
    }
};

} // namespace

SheetMesh::SheetMesh(const CopperRaster& raster, const GridLines& grid)
    : raster_(raster),
      cellOfPixel_(Eigen::MatrixXi::Constant(raster.columns(), raster.rows(), noCell)) {
    const auto& [columns, rows] = grid;
    for (std::size_t j = 0; j + 1 < rows.size(); ++j) {
        for (std::size_t i = 0; i + 1 < columns.size(); ++i) {
            for (int row = rows[j]; row < rows[j + 1]; ++row) {
                for (int column = columns[i]; column < columns[i + 1]; ++column) {
                    if (raster.isCopper(column, row) && cellOfPixel_(column, row) == noCell) {
                        addCell(column, row, {columns[i], columns[i + 1], rows[j], rows[j + 1]});
                    }
                }
            }
        }
    }
    joinCells(grid);
}

void SheetMesh::addCell(int column, int row, std::array<int, 4> rectangle) {
    const auto [left, right, bottom, top] = rectangle;
    const auto cell = static_cast<int>(cells());
    PixelMoments moments;
    std::vector<std::pair<int, int>> ahead{{column, row}};
    cellOfPixel_(column, row) = cell;
    while (!ahead.empty()) {
        const auto [x, y] = ahead.back();
        ahead.pop_back();
        moments.add({double(x - column), double(y - row)});
        for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
            if (u >= left && u < right && v >= bottom && v < top && cellOfPixel_(u, v) == noCell &&
                raster_.isCopper(u, v)) {
                cellOfPixel_(u, v) = cell;
                ahead.emplace_back(u, v);
            }
        }
    }
    const Patch own = moments.rectangle();
    const double pitch = raster_.pitch();
    mesh_.charges.push_back({raster_.toBoard(own.centre + Point{column + 0.5, row + 0.5}),
                             own.axis.x * raster_.axis() + own.axis.y * leftOf(raster_.axis()),
                             pitch * own.length, pitch * own.width});
    areas_.push_back(moments.count * square(pitch));
}

void SheetMesh::joinCells(const GridLines& grid) {
    struct Border {
        double pixels = 0;
        Point sum;
        Point normal;
    };

    std::map<std::pair<int, int>, Border> borders;
    for (const int axis : {0, 1}) {
        for (std::size_t i = 1; i + 1 < grid[axis].size(); ++i) {
            for (int along = 0; along < grid[1 - axis].back(); ++along) {
                const int column = axis == 0 ? grid[0][i] : along;
                const int row = axis == 0 ? along : grid[1][i];
                const int from = cellOfPixel_(column - 1 + axis, row - axis);
                const int to = cellOfPixel_(column, row);
                if (from != noCell && to != noCell) {
                    Border& border = borders[{from, to}];
                    border.pixels += 1;
                    border.sum = border.sum + Point{column + 0.5 * axis, row + 0.5 * (1 - axis)};
                    border.normal = axis == 0 ? raster_.axis() : leftOf(raster_.axis());
                }
            }
        }
    }
    for (const auto& [cells, border] : borders) {
        const auto [from, to] = cells;
        Patch patch = Patch::between(mesh_.charges[from].centre, mesh_.charges[to].centre, 0);
        const double slant = std::max(dot(patch.axis, border.normal), 0.5);
        patch.width = slant * border.pixels * raster_.pitch();
        mesh_.basis.push_back({from, to, {mesh_.addCurrent(patch)}});
        borders_.push_back(raster_.toBoard(1 / border.pixels * border.sum));
    }
}

bool SheetMesh::isRectangle(Index cell) const {
    const Patch& patch = mesh_.charges[cell];
    return std::abs(patch.length * patch.width / areas_[cell] - 1) < 0.01;
}

// Squares of growing size round the point, until none can hold a nearer pixel.
std::pair<Index, Point> SheetMesh::nearestCell(Point point) const {
    const Point place = raster_.toRaster(point);
    const auto column = static_cast<int>(std::clamp(place.x, 0.0, raster_.columns() - 1.0));
    const auto row = static_cast<int>(std::clamp(place.y, 0.0, raster_.rows() - 1.0));
    double least = HUGE_VAL;
    std::pair<Index, Point> nearest{noCell, point};
    const auto look = [&](int x, int y) {
        const Point centre{x + 0.5, y + 0.5};
        if (raster_.isCopper(x, y) && norm(centre - place) < least) {
            least = norm(centre - place);
            nearest = {cellOfPixel_(x, y), least < 1 ? point : raster_.toBoard(centre)};
        }
    };
    const int farthest = std::max(raster_.columns(), raster_.rows());
    for (int reach = 0; reach <= farthest && reach < least + 1; ++reach) {
        for (int along = -reach; along <= reach; ++along) {
            look(column + along, row - reach);
            look(column + along, row + reach);
            look(column - reach, row + along);
            look(column + reach, row + along);
        }
    }
    return nearest;
}

void SheetMesh::addLegWithin(Index cell, Point place, double sense, MomentMesh& mesh,
                             BasisFunction& function) const {
    const Patch own = mesh_.charges[cell];
    if (norm(place - own.centre) > samePoint) {
        Patch leg = Patch::between(own.centre, place, 0);
        leg.width = norm(
            {own.length * dot(own.axis, leftOf(leg.axis)), own.width * dot(own.axis, leg.axis)});
        function.legs.push_back({mesh.addCurrent(leg).current, sense});
    }
}

void SheetMesh::layOn(const Substrate& substrate) {
    for (Patch& cell : std::span(mesh_.charges).first(cells())) {
        cell.substrateShare = substrate.shareAt(cell.centre);
    }
}

Point SheetMesh::lastCopper(Point from, Point to) const {
    const auto steps = static_cast<int>(2 * norm(to - from) / raster_.pitch());
    Point last = from;
    for (int i = 1; i <= steps; ++i) {
        const Point next = from + double(i) / steps * (to - from);
        const Point pixel = raster_.toRaster(next);
        if (!raster_.isCopper(int(std::floor(pixel.x)), int(std::floor(pixel.y)))) {
            break;
        }
        last = next;
    }
    return last;
}

void SheetMesh::addLink(const ReturnCopper::Link& link) {
    const auto [from, start] = nearestCell(link.from);
    const auto [to, end] = nearestCell(link.to);
    if (from == to || norm(lastCopper(start, end) - end) < 2 * raster_.pitch()) {
        return;
    }
    BasisFunction function{from, to, {}, link.impedance};
    addLegWithin(from, start, 1, mesh_, function);
    function.legs.push_back(mesh_.addCurrent(Patch::between(start, end, linkWidth)));
    addLegWithin(to, end, -1, mesh_, function);
    mesh_.basis.push_back(std::move(function));
}

// A round wire acts as a strip four radii wide.
void SheetMesh::addCable(const ReturnCopper::Cable& cable, double segment) {
    const double width = 4 * cable.radius;
    const int count = std::max(static_cast<int>(std::ceil(cable.length / segment)), 2);
    const Point step = cable.length / count * cable.direction;
    auto [from, start] = nearestCell(lastCopper(nearestCell(cable.foot).second, cable.exit));
    cableFeet_.push_back(mesh_.size());
    for (int i = 0; i < count; ++i) {
        const Patch charge =
            Patch::between(cable.exit + i * step, cable.exit + (i + 1) * step, width);
        BasisFunction function{from, std::ssize(mesh_.charges)};
        if (i == 0) {
            addLegWithin(from, start, 1, mesh_, function);
        }
        function.legs.push_back(mesh_.addCurrent(Patch::between(start, charge.centre, width)));
        from = function.to;
        start = charge.centre;
        mesh_.charges.push_back(charge);
        mesh_.basis.push_back(std::move(function));
    }
}

} // namespace fieldline
