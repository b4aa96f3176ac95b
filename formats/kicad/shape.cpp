#include "formats/kicad/shape.hpp"

namespace fieldline {
namespace {

/// m. Copper that only abuts is joined, in spite of rounding.
constexpr double touchingGap = 1e-7;

bool linesCross(const std::vector<Point>& first, const std::vector<Point>& second) {
    for (std::size_t i = 1; i < first.size(); ++i) {
        for (std::size_t j = 1; j < second.size(); ++j) {
            if (crossingShare(first[i - 1], first[i], second[j - 1], second[j])) {
                return true;
            }
        }
    }
    return false;
}

bool hasCornerOn(const Shape& shape, const Shape& other) {
    return std::ranges::any_of(shape.points, [&](Point point) {
        return other.distanceTo(point) <= shape.radius + touchingGap;
    });
}

} // namespace

Bounds Shape::bounds() const {
    return boundsOf(points, radius + touchingGap);
}

double Shape::distanceTo(Point point) const {
    if (isFilled && encloses(points, point)) {
        return 0;
    }
    double distance = norm(point - points.front());
    for (std::size_t i = 1; i < points.size(); ++i) {
        distance = std::min(distance, distanceFromWay(points[i - 1], points[i], point));
    }
    return std::max(distance - radius, 0.0);
}

bool Shape::touches(const Shape& other) const {
    return overlap(bounds(), other.bounds()) &&
           (hasCornerOn(*this, other) || hasCornerOn(other, *this) ||
            linesCross(points, other.points));
}

Bounds boundsOf(std::span<const Point> points, double margin) {
    Bounds bounds;
    bounds.include(points);
    return {bounds.low - Point{margin, margin}, bounds.high + Point{margin, margin}};
}

bool overlap(const Bounds& first, const Bounds& second) {
    return first.low.x <= second.high.x && second.low.x <= first.high.x &&
           first.low.y <= second.high.y && second.low.y <= first.high.y;
}

bool crossesRay(Point from, Point to, Point point) {
    return (from.y > point.y) != (to.y > point.y) &&
           from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x) > point.x;
}

bool encloses(const std::vector<Point>& outline, Point point) {
    bool isInside = false;
    for (std::size_t i = 0; i < outline.size(); ++i) {
        isInside = isInside != crossesRay(outline[i], outline[(i + 1) % outline.size()], point);
    }
    return isInside;
}

std::optional<double> crossingShare(Point from, Point to, Point otherFrom, Point otherTo) {
    constexpr double slack = 1e-9; // so that a way through a corner misses neither side
    const Point way = to - from;
    const Point other = otherTo - otherFrom;
    const double cross = dot(leftOf(way), other);
    if (std::abs(cross) <= slack * norm(way) * norm(other)) {
        return std::nullopt;
    }
    const double share = dot(leftOf(otherFrom - from), other) / cross;
    const double otherShare = dot(leftOf(otherFrom - from), way) / cross;
    const bool within = share >= 0 && share <= 1 && std::abs(otherShare - 0.5) <= 0.5 + slack;
    return within ? std::optional(share) : std::nullopt;
}

double signedArea(const std::vector<Point>& outline) {
    double twice = 0;
    for (std::size_t i = 2; i < outline.size(); ++i) {
        twice += dot(leftOf(outline[i - 1] - outline[0]), outline[i] - outline[0]);
    }
    return twice / 2;
}

} // namespace fieldline
