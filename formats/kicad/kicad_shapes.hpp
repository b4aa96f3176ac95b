#pragma once

#include "formats/kicad/board.hpp"

// KiCad's geometry, from millimetres with y down to metres with y up. These throw SyntaxError.
namespace fieldline {

double readLength(Expression list, std::size_t index = 0);
double readPositiveLength(Expression list);
Point readPoint(Expression list);

struct Polyline {
    std::vector<Point> points;
    double length = 0; ///< of the true curve
};

/// From (start) to (end), on an arc through (mid) if there is one.
Polyline readStroke(Expression shape);

/// The (pts) of a polygon.
std::vector<Point> readOutline(Expression polygon);

/// The line that a graphic draws; empty for a text, and for a kind that is not known.
std::vector<Point> readGraphic(Expression shape);

/// A footprint's or a pad's (at) or (transform).
struct Placement {
    Placement() = default;
    explicit Placement(Expression owner);

    [[nodiscard]] Point turned(Point local) const {
        return scale.x * local.x * axis + scale.y * local.y * leftOf(axis);
    }

    [[nodiscard]] std::vector<Point> placed(std::vector<Point> points) const;

    Point origin;
    Point axis{1, 0};
    Point scale{1, 1};
};

/// A graphic with its width and fill, but not its layer.
std::optional<Shape> readShape(Expression graphic, const Placement& placement);

} // namespace fieldline
