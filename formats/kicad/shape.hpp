#pragma once

#include "models/bounds.hpp"
#include "models/nearest_point.hpp"

#include <optional>

namespace fieldline {

/// Copper on one layer: all within `radius` of a line through some points, or of what they enclose.
struct Shape {
    std::vector<Point> points; ///< at least one; a closed line ends on its first
    double radius = 0;
    bool isFilled = false;
    int layer = 0;

    [[nodiscard]] Bounds bounds() const;

    /// 0 within it.
    [[nodiscard]] double distanceTo(Point point) const;

    /// Seen from above, so whatever the layers.
    [[nodiscard]] bool touches(const Shape& other) const;
};

Bounds boundsOf(std::span<const Point> points, double margin = 0);

bool overlap(const Bounds& first, const Bounds& second);

/// The share of the way from `from` to `to` at which it crosses another straight way.
std::optional<double> crossingShare(Point from, Point to, Point otherFrom, Point otherTo);

/// Whether a straight way crosses the ray that leaves a point to the right.
bool crossesRay(Point from, Point to, Point point);

bool encloses(const std::vector<Point>& outline, Point point);

/// Positive if the outline turns left.
double signedArea(const std::vector<Point>& outline);

} // namespace fieldline
