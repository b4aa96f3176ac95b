#include "formats/kicad/polygons.hpp"

#include <polyclipping/clipper.hpp>

namespace fieldline {
namespace {

namespace clipper = ClipperLib;

constexpr double gridSteps = 1e9;    // in a metre
constexpr double arcTolerance = 5e3; // steps

clipper::Path onGrid(const std::vector<Point>& points) {
    clipper::Path path;
    path.reserve(points.size());
    for (const Point point : points) {
        path.emplace_back(std::llround(point.x * gridSteps), std::llround(point.y * gridSteps));
    }
    return path;
}

clipper::Path turningLeft(clipper::Path path) {
    if (!clipper::Orientation(path)) {
        clipper::ReversePath(path);
    }
    return path;
}

std::vector<Point> inMetres(const clipper::Path& path) {
    std::vector<Point> points;
    points.reserve(path.size());
    for (const clipper::IntPoint& point : path) {
        points.push_back({double(point.X) / gridSteps, double(point.Y) / gridSteps});
    }
    return points;
}

Rings inMetres(const clipper::Paths& paths) {
    Rings rings;
    for (const clipper::Path& path : paths) {
        rings.push_back(inMetres(path));
    }
    return rings;
}

std::vector<Point> withHolesOnCuts(const clipper::PolyNode& piece) {
    std::vector<Point> outline = inMetres(piece.Contour);
    const Point start = outline.front();
    for (const clipper::PolyNode* hole : piece.Childs) {
        const std::vector<Point> ring = inMetres(hole->Contour);
        outline.push_back(start);
        outline.insert(outline.end(), ring.begin(), ring.end());
        outline.push_back(ring.front());
    }
    return outline;
}

} // namespace

Rings grown(const Rings& outlines, double distance) {
    clipper::ClipperOffset offset(2, arcTolerance);
    for (const std::vector<Point>& outline : outlines) {
        offset.AddPath(onGrid(outline), clipper::jtRound, clipper::etClosedPolygon);
    }
    clipper::Paths result;
    offset.Execute(result, distance * gridSteps);
    return inMetres(result);
}

Rings difference(const Rings& area, const Rings& removed) {
    clipper::Clipper cutter;
    for (const std::vector<Point>& ring : area) {
        cutter.AddPath(onGrid(ring), clipper::ptSubject, true);
    }
    for (const std::vector<Point>& ring : removed) {
        cutter.AddPath(onGrid(ring), clipper::ptClip, true);
    }
    clipper::Paths result;
    cutter.Execute(clipper::ctDifference, result, clipper::pftNonZero);
    return inMetres(result);
}

std::vector<std::vector<Point>> piecesOf(const std::vector<Shape>& shapes) {
    clipper::Clipper joiner;
    for (const Shape& shape : shapes) {
        clipper::ClipperOffset offset(2, std::max(arcTolerance, 1e-3 * shape.radius * gridSteps));
        offset.AddPath(turningLeft(onGrid(shape.points)), clipper::jtRound,
                       shape.isFilled ? clipper::etClosedPolygon : clipper::etOpenRound);
        clipper::Paths covered;
        offset.Execute(covered, shape.radius * gridSteps);
        joiner.AddPaths(covered, clipper::ptSubject, true);
    }
    clipper::PolyTree tree;
    joiner.Execute(clipper::ctUnion, tree, clipper::pftNonZero);
    std::vector<std::vector<Point>> pieces;
    for (const clipper::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext()) {
        if (!node->IsHole()) {
            pieces.push_back(withHolesOnCuts(*node));
        }
    }
    return pieces;
}

} // namespace fieldline
