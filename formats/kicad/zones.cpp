#include "formats/kicad/zones.hpp"

#include "formats/kicad/polygons.hpp"

#include <map>

namespace fieldline {
namespace {

constexpr double firstWithoutStrokedFills = 20250210;

bool isTeardrop(Expression zone) {
    const auto attributes = zone.find("attr");
    return (attributes && attributes->find("teardrop")) ||
           zone.wordOf("name").starts_with("$teardrop");
}

/// Up to KiCad 5 a fill is drawn with a pen of the zone's least thickness.
double penRadius(Expression zone, double version) {
    const auto thickness = zone.find("min_thickness");
    const bool isStroked =
        version < firstWithoutStrokedFills && zone.wordOf("filled_areas_thickness") != "no";
    return thickness && isStroked ? std::max(readLength(*thickness), 0.0) / 2 : 0;
}

std::map<int, std::vector<Shape>> fillOf(Expression zone, const Stackup& stackup, double radius) {
    std::map<int, std::vector<Shape>> fill;
    for (const Expression part : zone.parts()) {
        if (part.name() == "filled_polygon" && !part.require("pts").parts().empty()) {
            for (const int layer : stackup.layersOf(part.find("layer") ? part : zone)) {
                fill[layer].push_back({readOutline(part), radius, true, layer});
            }
        }
    }
    if (const auto segments = zone.find("fill_segments"); segments && fill.empty() && radius > 0) {
        const int layer = stackup.layersOf(zone).front();
        for (const Expression segment : segments->parts()) {
            const std::vector<Expression> ends = segment.parts();
            if (ends.size() != 2) {
                segment.fail("of a fill's segment has not two points");
            }
            fill[layer].push_back({{readPoint(ends[0]), readPoint(ends[1])}, radius, false, layer});
        }
    }
    return fill;
}

} // namespace

std::vector<Pour> readZone(Expression zone, const Stackup& stackup, double version,
                           const Placement& frame) {
    const std::vector<int> layers = stackup.layersOf(zone);
    if (layers.empty() || zone.find("keepout") || zone.find("placement") || isTeardrop(zone)) {
        return {};
    }
    std::vector<Pour> pours;
    const double radius = penRadius(zone, version);
    for (auto& [layer, shapes] : fillOf(zone, stackup, radius)) {
        if (radius > 0) {
            for (std::vector<Point>& outline : piecesOf(shapes)) {
                pours.push_back({0, layer, true, std::move(outline)});
            }
            continue;
        }
        for (Shape& shape : shapes) {
            pours.push_back({0, layer, true, std::move(shape.points)});
        }
    }
    // A zone that nothing connects to is empty although it was filled.
    const auto outline = zone.find("polygon");
    if (pours.empty() && zone.wordOf("fill") != "yes" && outline &&
        !outline->require("pts").parts().empty()) {
        for (const int layer : layers) {
            pours.push_back({0, layer, false, frame.placed(readOutline(*outline))});
        }
    }
    return pours;
}

} // namespace fieldline
