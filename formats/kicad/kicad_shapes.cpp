#include "formats/kicad/kicad_shapes.hpp"

#include "models/constants.hpp"
#include "models/input_error.hpp"

namespace fieldline {
namespace {

/// Chords of this angle are 0.01 % shorter than their arc.
constexpr double chordAngle = radians(3);

Polyline arcAround(Point centre, Point start, double sweep) {
    const int chords =
        std::max(static_cast<int>(std::ceil(std::abs(sweep) / chordAngle - 0.01)), 1);
    const Point radius = start - centre;
    Polyline arc{{start}, norm(radius) * std::abs(sweep)};
    for (int i = 1; i <= chords; ++i) {
        const double angle = sweep * i / chords;
        arc.points.push_back(centre + std::cos(angle) * radius + std::sin(angle) * leftOf(radius));
    }
    return arc;
}

/// "line" for both gr_line and fp_line.
std::string_view kindOfGraphic(Expression shape) {
    const std::string_view name = shape.name();
    return name.starts_with("gr_") || name.starts_with("fp_") ? name.substr(3) : "";
}

std::vector<Point> bezierCurve(Expression curve) {
    constexpr int chords = 32;
    const std::vector<Point> control = readOutline(curve);
    if (control.size() != 4) {
        curve.fail("has " + std::to_string(control.size()) + " points in place of 4");
    }
    std::vector<Point> points;
    for (int i = 0; i <= chords; ++i) {
        const double t = double(i) / chords;
        const double s = 1 - t;
        points.push_back(s * s * s * control[0] + 3 * s * s * t * control[1] +
                         3 * s * t * t * control[2] + t * t * t * control[3]);
    }
    return points;
}

/// KiCad takes a factor that is not positive as 1.
double scaleFactor(Expression list, std::size_t index) {
    const double factor = list.number(index);
    if (factor > 1000) {
        list.fail("has " + show(factor) + "; the limit is 1000");
    }
    return factor > 0 ? factor : 1;
}

} // namespace

double readLength(Expression list, std::size_t index) {
    const double millimetres = list.number(index);
    if (std::abs(millimetres) > 1e4) {
        list.fail("has " + show(millimetres) + " mm; the limit is 10 m");
    }
    return std::round(millimetres * 1e6) / 1e9; // KiCad's own grid is 1 nm
}

double readPositiveLength(Expression list) {
    const double length = readLength(list);
    if (length <= 0) {
        list.fail("is " + list.word() + ", which is not positive");
    }
    return length;
}

Point readPoint(Expression list) {
    return {readLength(list, 0), 0 - readLength(list, 1)};
}

Polyline readStroke(Expression shape) {
    const Point start = readPoint(shape.require("start"));
    const Point end = readPoint(shape.require("end"));
    const std::optional<Expression> through = shape.find("mid");
    const Point toMiddle = (through ? readPoint(*through) : start) - start;
    const Point toEnd = end - start;
    const double cross = dot(leftOf(toMiddle), toEnd);
    if (std::abs(cross) <= 1e-6 * norm(toMiddle) * norm(toEnd)) {
        return {{start, end}, norm(toEnd)};
    }
    const Point toCentre =
        0.5 / cross * leftOf(dot(toEnd, toEnd) * toMiddle - dot(toMiddle, toMiddle) * toEnd);
    // The chords to the middle and on from it turn by half the arc's angle.
    const double sweep = 2 * std::atan2(cross, dot(toMiddle, toEnd - toMiddle));
    Polyline arc = arcAround(start + toCentre, start, sweep);
    arc.points.back() = end;
    return arc;
}

std::vector<Point> readOutline(Expression polygon) {
    std::vector<Point> outline;
    for (const Expression part : polygon.require("pts").parts()) {
        if (part.name() == "xy") {
            outline.push_back(readPoint(part));
        } else if (part.name() == "arc") {
            const std::vector<Point> arc = readStroke(part).points;
            outline.insert(outline.end(), arc.begin(), arc.end());
        }
    }
    if (outline.empty()) {
        polygon.fail("has no points");
    }
    return outline;
}

std::vector<Point> readGraphic(Expression shape) {
    const std::string_view kind = kindOfGraphic(shape);
    if (kind == "poly" && !shape.require("pts").parts().empty()) {
        std::vector<Point> outline = readOutline(shape);
        outline.push_back(outline.front());
        return outline;
    }
    if (kind == "curve") {
        return bezierCurve(shape);
    }
    if (kind == "circle") {
        const Point centre = readPoint(shape.require(shape.find("start") ? "start" : "center"));
        std::vector<Point> circle =
            arcAround(centre, readPoint(shape.require("end")), 2 * pi).points;
        circle.back() = circle.front();
        return circle;
    }
    if (kind == "arc" && shape.find("angle") && !shape.find("mid")) {
        // Up to KiCad 5: the centre, the first point, and a clockwise angle.
        const double angle = std::clamp(shape.require("angle").number(), -360.0, 360.0);
        const Point centre = readPoint(shape.require(shape.find("start") ? "start" : "center"));
        return arcAround(centre, readPoint(shape.require("end")), -radians(angle)).points;
    }
    if (kind == "rect") {
        const Point first = readPoint(shape.require("start"));
        const Point last = readPoint(shape.require("end"));
        return {first, {first.x, last.y}, last, {last.x, first.y}, first};
    }
    return kind == "line" || kind == "arc" ? readStroke(shape).points : std::vector<Point>();
}

std::optional<Shape> readShape(Expression graphic, const Placement& placement) {
    Shape shape{placement.placed(readGraphic(graphic))};
    if (shape.points.empty()) {
        return std::nullopt;
    }
    if (const auto width = graphic.find("stroke").value_or(graphic).find("width")) {
        shape.radius = std::max(readLength(*width), 0.0) / 2;
    }
    const std::string_view kind = kindOfGraphic(graphic);
    const std::string fill = graphic.wordOf("fill");
    if (kind == "poly" || kind == "rect" || kind == "circle") {
        // Old files do not say: there a polygon is filled, and so is a shape with no line.
        shape.isFilled =
            fill.empty() ? kind == "poly" || shape.radius == 0 : fill != "no" && fill != "none";
    }
    return shape;
}

Placement::Placement(Expression owner) {
    double degrees = 0;
    if (const auto at = owner.find("at")) {
        origin = readPoint(*at);
        degrees = at->words().size() > 2 ? at->number(2) : 0;
    }
    if (const auto transform = owner.find("transform")) {
        if (const auto shift = transform->find("translate")) {
            origin = readPoint(*shift);
        }
        if (const auto turn = transform->find("rotate")) {
            degrees = turn->number();
        }
        if (const auto factors = transform->find("scale")) {
            scale = {scaleFactor(*factors, 0), scaleFactor(*factors, 1)};
        }
    }
    const double angle = radians(std::fmod(degrees, 360));
    axis = {std::cos(angle), std::sin(angle)};
}

std::vector<Point> Placement::placed(std::vector<Point> points) const {
    for (Point& point : points) {
        point = origin + turned(point);
    }
    return points;
}

} // namespace fieldline
