#include "models/nearest_point.hpp"

#include <algorithm>

namespace fieldline {

double nearestShare(Point from, Point to, Point point) {
    const Point way = to - from;
    const double squared = dot(way, way);
    return squared > 0 ? std::clamp(dot(point - from, way) / squared, 0.0, 1.0) : 0;
}

double distanceFromWay(Point from, Point to, Point point) {
    return norm(from + nearestShare(from, to, point) * (to - from) - point);
}

} // namespace fieldline
