#include "formats/kicad/lands.hpp"

namespace fieldline {
namespace {

/// What a padstack says of a layer; the owner itself describes the front, and what is not listed.
Expression entryFor(Expression owner, const Stackup& stackup, int layer) {
    const auto padstack = owner.find("padstack");
    const bool isInner = layer > 0 && layer + 1 < stackup.size();
    for (const Expression entry : padstack ? padstack->parts() : std::vector<Expression>()) {
        if (entry.name() == "layer" && entry.find("size") &&
            (entry.word() == "Inner" ? isInner : stackup.indexOf(entry.word()) == layer)) {
            return entry;
        }
    }
    return owner;
}

// The file has a flipped footprint's pads already mirrored, and each pad's angle on the board.
Placement placementOf(Expression pad, const Placement& footprint) {
    Placement own(pad);
    own.origin = footprint.origin + footprint.turned(own.origin);
    const auto stretch = [&](Point way) {
        const Point local{dot(way, footprint.axis), dot(way, leftOf(footprint.axis))};
        return footprint.scale == Point{1, 1} ? 1 : norm(footprint.turned(local));
    };
    own.scale = {stretch(own.axis), stretch(leftOf(own.axis))};
    return own;
}

double cornerRatio(Expression entry, const std::string& form) {
    if (form == "circle" || form == "oval") {
        return 0.5;
    }
    const auto ratio = form == "roundrect" ? entry.find("roundrect_rratio") : std::nullopt;
    return ratio ? std::clamp(ratio->number(), 0.0, 0.5) : 0;
}

std::vector<Point> trapezoid(Expression size, Expression delta) {
    const Point half = 0.5 * Point{readLength(size, 0), readLength(size, 1)};
    const Point skew = 0.5 * Point{readLength(delta, 0), readLength(delta, 1)};
    const Point first{-half.x - skew.y, -half.y - skew.x};
    return {first,
            {half.x + skew.y, -half.y + skew.x},
            {half.x - skew.y, half.y - skew.x},
            {-half.x + skew.y, half.y + skew.x},
            first};
}

/// A pad's copper on one layer, from the pad itself or from an entry of its padstack.
Land padOnLayer(Expression entry, Placement placement, int layer) {
    const bool isPad = entry.name() == "pad";
    std::string form = isPad ? entry.word(2) : entry.wordOf("shape");
    if (form == "custom") {
        const auto options = entry.find("options");
        form = options && options->wordOf("anchor") == "rect" ? "rect" : "circle";
    }
    if (const auto offset = entry.find("drill").value_or(entry).find("offset")) {
        placement.origin = placement.origin + placement.turned(readPoint(*offset));
    }
    const Expression size = entry.require("size");
    Land land{.centre = placement.origin,
              .axis = placement.axis,
              .width = placement.scale.x * std::abs(readLength(size, 0)),
              .height = placement.scale.y * std::abs(readLength(size, form == "circle" ? 0 : 1)),
              .firstLayer = layer,
              .lastLayer = layer};
    land.cornerRadius = cornerRatio(entry, form) * std::min(land.width, land.height);
    if (const auto delta = entry.find("rect_delta"); delta && form == "trapezoid") {
        land.shapes.push_back({placement.placed(trapezoid(size, *delta)), 0, true, layer});
    } else if (const auto primitives = entry.find("primitives")) {
        land.shapes.push_back(land.rectangleOn(layer));
        for (const Expression primitive : primitives->parts()) {
            if (std::optional<Shape> shape = readShape(primitive, placement)) {
                shape->layer = layer;
                land.shapes.push_back(std::move(*shape));
            }
        }
    }
    return land;
}

Land viaOnLayer(Expression entry, Point centre, int layer) {
    const double size = readPositiveLength(entry.require("size"));
    return {.centre = centre,
            .width = size,
            .height = size,
            .cornerRadius = size / 2,
            .firstLayer = layer,
            .lastLayer = layer};
}

template <typename OnLayer>
Land stacked(Expression owner, const Stackup& stackup, const std::vector<int>& layers,
             const OnLayer& onLayer) {
    Land land = onLayer(entryFor(owner, stackup, layers.front()), layers.front());
    if (!land.shapes.empty() || owner.find("padstack")) {
        land.shapes.clear();
        for (int layer = layers.front(); layer <= layers.back(); ++layer) {
            const std::vector<Shape> copper =
                onLayer(entryFor(owner, stackup, layer), layer).copperOn(layer);
            land.shapes.insert(land.shapes.end(), copper.begin(), copper.end());
        }
    }
    land.lastLayer = layers.back();
    return land;
}

} // namespace

Land readPad(Expression pad, const Placement& footprint, const Stackup& stackup,
             const std::vector<int>& layers) {
    const Placement placement = placementOf(pad, footprint);
    Land land = stacked(pad, stackup, layers, [&](Expression entry, int layer) {
        return padOnLayer(entry, placement, layer);
    });
    land.pinType = pad.wordOf("pintype");
    land.pinFunction = pad.wordOf("pinfunction");
    return land;
}

Land readVia(Expression via, const Stackup& stackup, const std::vector<int>& layers) {
    const Point centre = readPoint(via.require("at"));
    Land land = stacked(via, stackup, layers, [&](Expression entry, int layer) {
        return viaOnLayer(entry, centre, layer);
    });
    const double drill = via.find("drill") ? readLength(via.require("drill")) : 0;
    land.drill = drill > 0 ? drill : land.width / 2;
    return land;
}

} // namespace fieldline
