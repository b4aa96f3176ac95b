#include "formats/kicad/board.hpp"

#include <fmt/core.h>

namespace fieldline {

double Land::distanceTo(Point point) const {
    const double along = std::abs(dot(point - centre, axis)) - width / 2 + cornerRadius;
    const double across = std::abs(dot(point - centre, leftOf(axis))) - height / 2 + cornerRadius;
    return std::max(norm({std::max(along, 0.0), std::max(across, 0.0)}) - cornerRadius, 0.0);
}

double Land::distanceTo(Point point, int layer) const {
    if (shapes.empty()) {
        return isOn(layer) ? distanceTo(point) : HUGE_VAL;
    }
    double distance = HUGE_VAL;
    for (const Shape& shape : shapes) {
        if (shape.layer == layer) {
            distance = std::min(distance, shape.distanceTo(point));
        }
    }
    return distance;
}

Shape Land::rectangleOn(int layer) const {
    const Point along = (width / 2 - cornerRadius) * axis;
    const Point across = (height / 2 - cornerRadius) * leftOf(axis);
    std::vector<Point> corners{centre + along + across, centre - along + across,
                               centre - along - across, centre + along - across,
                               centre + along + across};
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    return {corners, cornerRadius, true, layer};
}

std::vector<Shape> Land::copperOn(int layer) const {
    if (shapes.empty() && isOn(layer)) {
        return {rectangleOn(layer)};
    }
    std::vector<Shape> copper = shapes;
    std::erase_if(copper, [&](const Shape& shape) { return shape.layer != layer; });
    return copper;
}

Bounds Land::bounds() const {
    Bounds bounds = rectangleOn(firstLayer).bounds();
    for (const Shape& shape : shapes) {
        const Bounds part = shape.bounds();
        bounds.include(part.low);
        bounds.include(part.high);
    }
    return bounds;
}

bool Land::touches(const Shape& shape) const {
    return std::ranges::any_of(copperOn(shape.layer),
                               [&](const Shape& own) { return own.touches(shape); });
}

std::optional<int> Land::layerTouching(const Land& other) const {
    for (int layer = firstLayer; layer <= lastLayer; ++layer) {
        if (std::ranges::any_of(other.copperOn(layer),
                                [&](const Shape& shape) { return touches(shape); })) {
            return layer;
        }
    }
    return std::nullopt;
}

void Board::addPour(Pour pour) {
    nets[pour.net].pours.push_back(pours.size());
    pours.push_back(std::move(pour));
}

std::string kicadCoordinates(Point point) {
    return fmt::format("({:.2f}, {:.2f})", 1e3 * point.x, 0 - 1e3 * point.y);
}

} // namespace fieldline
