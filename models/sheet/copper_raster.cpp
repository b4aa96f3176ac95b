#include "models/sheet/copper_raster.hpp"

#include "models/bounds.hpp"
#include "models/input_error.hpp"
#include "models/nearest_point.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double finestPitch = 1e-4; // m; half the usual clearance between two pours
constexpr double mostPixels = 8e6;

/// The direction, within a right angle, that the long edges share.
Point commonDirection(const ReturnCopper& copper) {
    struct Edge {
        Complex turn; ///< four times its angle, so that edges at right angles agree
        double weight;
    };

    std::vector<Edge> edges;
    const auto add = [&](Point way) {
        if (norm(way) > 0) {
            edges.push_back({std::polar(1.0, 4 * std::atan2(way.y, way.x)), dot(way, way)});
        }
    };
    for (const ReturnCopper::Area& area : copper.areas) {
        for (const std::vector<Point>& ring : area) {
            for (std::size_t i = 0; i < ring.size(); ++i) {
                add(ring[(i + 1) % ring.size()] - ring[i]);
            }
        }
    }
    for (const ReturnCopper::Trace& trace : copper.traces) {
        add(trace.to - trace.from);
    }
    std::ranges::stable_sort(edges, std::greater{}, &Edge::weight);
    edges.resize(std::min<std::size_t>(edges.size(), 200));
    const auto support = [&](const Edge& candidate) {
        double sum = 0;
        for (const Edge& edge : edges) {
            sum += std::abs(edge.turn - candidate.turn) < 0.02 ? edge.weight : 0;
        }
        return sum;
    };
    const double angle =
        edges.empty() ? 0 : std::arg(std::ranges::max(edges, {}, support).turn) / 4;
    return {std::cos(angle), std::sin(angle)};
}

/// The first pixel whose centre lies past `place`.
int firstPast(double place, int count) {
    return static_cast<int>(std::clamp(std::ceil(place - 0.5), 0.0, double(count)));
}

} // namespace

CopperRaster::CopperRaster(const ReturnCopper& copper) : axis_(commonDirection(copper)) {
    Bounds bounds;
    for (const ReturnCopper::Area& area : copper.areas) {
        for (const std::vector<Point>& ring : area) {
            for (const Point corner : ring) {
                bounds.include(toRaster(corner));
            }
        }
    }
    for (const ReturnCopper::Trace& trace : copper.traces) {
        const Point reach{trace.width / 2, trace.width / 2};
        for (const Point end : {trace.from, trace.to}) {
            bounds.include(toRaster(end) - reach);
            bounds.include(toRaster(end) + reach);
        }
    }
    if (bounds.isEmpty()) {
        throw InputError("there is no return copper");
    }
    const Point size = bounds.size();
    const double pitch = std::max({finestPitch, std::sqrt(size.x * size.y / mostPixels),
                                   bounds.longerSide() / std::sqrt(100 * mostPixels)});
    const Point count{std::max(std::round(size.x / pitch), 1.0),
                      std::max(std::round(size.y / pitch), 1.0)};
    origin_ = toBoard(bounds.centre() - pitch / 2 * count);
    pitch_ = pitch;
    pixels_.setZero(static_cast<Index>(count.x), static_cast<Index>(count.y));
    for (const ReturnCopper::Area& area : copper.areas) {
        fill(area);
    }
    for (const ReturnCopper::Trace& trace : copper.traces) {
        draw(trace);
    }
}

Point CopperRaster::toRaster(Point point) const {
    return 1 / pitch_ * Point{dot(point - origin_, axis_), dot(point - origin_, leftOf(axis_))};
}

Point CopperRaster::toBoard(Point point) const {
    return origin_ + pitch_ * (point.x * axis_ + point.y * leftOf(axis_));
}

void CopperRaster::fill(const ReturnCopper::Area& area) {
    std::vector<std::pair<int, int>> crossings; // row, column
    for (const std::vector<Point>& ring : area) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const Point from = toRaster(ring[i]);
            const Point to = toRaster(ring[(i + 1) % ring.size()]);
            const int last = firstPast(std::max(from.y, to.y), rows());
            for (int row = firstPast(std::min(from.y, to.y), rows()); row < last; ++row) {
                const double x = std::lerp(from.x, to.x, (row + 0.5 - from.y) / (to.y - from.y));
                crossings.emplace_back(row, firstPast(x, columns()));
            }
        }
    }
    std::ranges::sort(crossings);
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
        const auto [row, first] = crossings[i];
        pixels_.col(row).segment(first, crossings[i + 1].second - first).setOnes();
    }
}

void CopperRaster::draw(const ReturnCopper::Trace& trace) {
    constexpr double leastRadius = 0.75; // pixels; a thinner trace would fall apart on a slant
    const double radius = std::max(trace.width / 2 / pitch_, leastRadius);
    const Point from = toRaster(trace.from);
    const Point to = toRaster(trace.to);
    const int lastRow = firstPast(std::max(from.y, to.y) + radius, rows());
    const int lastColumn = firstPast(std::max(from.x, to.x) + radius, columns());
    for (int row = firstPast(std::min(from.y, to.y) - radius, rows()); row < lastRow; ++row) {
        for (int column = firstPast(std::min(from.x, to.x) - radius, columns());
             column < lastColumn; ++column) {
            if (distanceFromWay(from, to, {column + 0.5, row + 0.5}) <= radius) {
                pixels_(column, row) = 1;
            }
        }
    }
}

} // namespace fieldline
