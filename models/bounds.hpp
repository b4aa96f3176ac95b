#pragma once

#include "models/route.hpp"

#include <algorithm>
#include <span>

namespace fieldline {

/// The upright rectangle around some points.
struct Bounds {
    Point low{HUGE_VAL, HUGE_VAL};
    Point high{-HUGE_VAL, -HUGE_VAL};

    void include(Point point) {
        low = {std::min(low.x, point.x), std::min(low.y, point.y)};
        high = {std::max(high.x, point.x), std::max(high.y, point.y)};
    }

    void include(std::span<const Point> points) {
        for (const Point point : points) {
            include(point);
        }
    }

    [[nodiscard]] bool isEmpty() const { return low.x > high.x; }

    [[nodiscard]] Point size() const { return high - low; }

    [[nodiscard]] Point centre() const { return 0.5 * (low + high); }

    [[nodiscard]] double longerSide() const { return std::max(size().x, size().y); }
};

} // namespace fieldline
