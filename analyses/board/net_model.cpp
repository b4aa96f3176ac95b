#include "analyses/board/net_model.hpp"

#include "analyses/board/junctions.hpp"
#include "analyses/board/return_path.hpp"
#include "formats/files/numbers.hpp"
#include "models/constants.hpp"
#include "models/input_error.hpp"

#include <algorithm>
#include <map>

namespace fieldline {
namespace {

constexpr double copperConductivity = 58e6; // S/m
constexpr double gapSpacing = 1e-3;         // m between looks for coplanar copper
constexpr std::size_t mostCornersOfATube = 5000;

/// To the digits that a card shows, so that the ranking and the export are the same circuit.
double asWritten(double value) {
    return plainNumber(show(value)).value_or(value);
}

Strip stripOf(const Stackup& stackup, const TrackSegment& segment) {
    const int layer = segment.track.layer;
    const int last = stackup.size() - 1;
    const auto& [front, back, unfilled] = segment.reference;
    const Pour* const nearest = mainPlane(stackup, segment);
    const auto distance = [&](int other) {
        return stackup.between(layer, other).thickness;
    };
    Strip strip{
        .layer = layer, .width = segment.track.width, .thickness = stackup.layers[layer].thickness};
    const int farSide = 2 * layer <= last ? last : 0;
    const int plane = nearest != nullptr ? nearest->layer : farSide;
    if (front != nullptr && back != nullptr) {
        strip.side = Side::shielded;
        strip.lid = asWritten(distance(front->layer) + strip.thickness + distance(back->layer));
    } else {
        strip.side = plane >= layer ? Side::front : Side::back;
        const double buried = distance(plane >= layer ? 0 : last);
        strip.cover = buried > 0 ? asWritten(buried + strip.thickness) : 0;
    }
    const Dielectric substrate = stackup.between(layer, plane);
    strip.height = asWritten(plane == layer ? stackup.boardThickness : substrate.thickness);
    strip.permittivity = asWritten(substrate.permittivity);
    strip.lossTangent = asWritten(substrate.lossTangent);
    if (strip.lid > 0) {
        strip.cover = strip.lid - strip.height;
    }
    return strip;
}

double barrelInductance(const Stackup& stackup, const Barrel& barrel) {
    const double length = stackup.between(barrel.upperLayer, barrel.lowerLayer).thickness;
    return viaInductance(length, barrel.via->drill);
}

void extendPath(std::vector<Point>& path, Point end) {
    const std::size_t size = path.size();
    if (size >= 2) {
        const Point before = path[size - 1] - path[size - 2];
        const Point after = end - path[size - 1];
        if (std::abs(dot(leftOf(before), after)) < 1e-9 * dot(before, after)) {
            path.pop_back();
        }
    }
    path.push_back(end);
}

void addTubes(NetModel& model, const Branch& branch, const std::vector<TrackSegment>& segments,
              const Stackup& stackup, const Surroundings& surroundings) {
    std::optional<TrackTube> tube;
    for (const TrackSegment& segment : segments) {
        Strip strip = stripOf(stackup, segment);
        const bool hasPlane = segment.reference.exists();
        for (const Track& part : partsOf(segment.track, gapSpacing)) {
            strip.gap = surroundings.gap(part, strip.coplanarReach()).value_or(0);
            if (!tube) {
                tube = TrackTube{branch.from, branch.to, strip, {part.start}, hasPlane};
            } else if (tube->strip != strip || tube->hasPlane != hasPlane ||
                       tube->path.size() >= mostCornersOfATube) {
                tube->to = model.nodes++;
                model.tubes.push_back(*tube);
                tube = TrackTube{tube->to, branch.to, strip, {part.start}, hasPlane};
            }
            extendPath(tube->path, part.end);
        }
    }
    if (tube) {
        model.tubes.push_back(*tube);
    }
}

/// Vias between the same two nodes become one, since a loop of inductors has no operating point.
std::vector<LumpedPart> viaInductors(const Stackup& stackup, const NetGraph& graph) {
    std::map<std::pair<int, int>, double> reluctances;
    for (const Barrel& barrel : graph.barrels) {
        reluctances[std::minmax(barrel.from, barrel.to)] += 1 / barrelInductance(stackup, barrel);
    }
    std::vector<LumpedPart> links;
    links.reserve(reluctances.size());
    for (const auto& [nodes, reluctance] : reluctances) {
        links.push_back(
            {LumpedPart::Kind::inductor, {nodes.first, nodes.second}, asWritten(1 / reluctance)});
    }
    return links;
}

} // namespace

std::vector<std::pair<const char*, double>> Strip::parameters() const {
    std::vector<std::pair<const char*, double>> values{
        {"h", height},    {"t", thickness}, {"er", permittivity}, {"tand", lossTangent},
        {"cover", cover}, {"lid", lid},     {"gap", gap},         {"sigma", copperConductivity}};
    std::erase_if(values, [](const auto& value) { return value.second == 0; });
    return values;
}

Route TrackTube::route() const {
    std::vector<Point> corners;
    corners.reserve(path.size());
    for (const Point point : path) {
        corners.push_back(seen(point));
    }
    return Route(corners);
}

bool NetModel::isExposedFrom(Side side) const {
    return std::ranges::any_of(tubes,
                               [&](const TrackTube& tube) { return tube.strip.side == side; });
}

double viaInductance(double length, double drill) {
    return mu0 / (2 * pi) * length * (std::max(std::log(4 * length / drill), 0.0) + 1);
}

bool NetModel::isFlagged() const {
    return !std::ranges::all_of(findings, &Finding::isHarmless);
}

// Coplanar copper brings the return nearer. A shielded track counts for a tenth, so that a leak
// which leaves it 20 dB below an open one is held against something.
OwnLoop loopOf(const NetModel& model) {
    OwnLoop loop;
    for (const TrackTube& tube : model.tubes) {
        const Strip& strip = tube.strip;
        const double height =
            strip.gap > 0 ? std::min(strip.height, strip.gap + strip.width / 2) : strip.height;
        for (std::size_t i = 1; i < tube.path.size(); ++i) {
            const double length = norm(tube.path[i] - tube.path[i - 1]);
            loop.length += length;
            loop.area += length * height * (strip.side == Side::shielded ? 0.1 : 1);
        }
    }
    return loop;
}

NetModel modelNet(const Board& board, std::size_t index, const CopperMap& copper,
                  double topFrequency) {
    using Kind = Finding::Kind;
    const Net& net = board.nets[index];
    NetModel model;
    model.net = index;
    inspectCopper(board, index, model.findings);
    if (std::ranges::count(model.findings, Kind::mostlyPour, &Finding::kind) > 0) {
        return model;
    }
    if (isTooLargeToJoin(net)) {
        const Point place = net.tracks.empty() ? net.lands[0].centre : net.tracks[0].start;
        model.findings.push_back({Kind::tooLarge, place, net.length,
                                  "more than 20,000 segments from " + kicadCoordinates(place)});
        return model;
    }
    const NetGraph graph = connect(board, index, copper);
    model.nodes = graph.nodes;
    model.ports = graph.ports;
    model.parts = viaInductors(board.stackup, graph);
    for (const Land* pad : graph.strandedPads) {
        model.findings.push_back({Kind::unrouted, pad->centre, 0,
                                  "no route from " + graph.ports[0].pad + " to " + pad->name +
                                      " at " + kicadCoordinates(pad->centre)});
    }
    if (graph.ports.empty() && net.length > 0) {
        const Point place = net.tracks[0].start;
        model.findings.push_back({Kind::unrouted, place, net.length,
                                  "no pad on the track at " + kicadCoordinates(place)});
    }
    const Surroundings surroundings(board, index, copper);
    std::vector<std::vector<TrackSegment>> branches;
    double overPlane = 0;
    double inTheOpen = 0;
    for (const Branch& branch : graph.branches) {
        branches.push_back(surroundings.along(branch));
        addTubes(model, branch, branches.back(), board.stackup, surroundings);
        for (const TrackSegment& segment : branches.back()) {
            (segment.reference.exists() ? overPlane : inTheOpen) += segment.length();
        }
    }
    model.deservesFigure = overPlane > inTheOpen;
    const double wavelength = lightSpeed / topFrequency;
    std::ranges::move(ReturnPath(board, index, copper, wavelength).inspect(graph, branches),
                      std::back_inserter(model.findings));
    weigh(model.findings, model.deservesFigure ? loopOf(model) : OwnLoop{}, wavelength);
    return model;
}

} // namespace fieldline
