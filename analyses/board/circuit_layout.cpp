#include "analyses/board/circuit_layout.hpp"

#include "analyses/board/return_layout.hpp"
#include "analyses/board/solved_sections.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// m. A line's return current is sought this far back from its end, so on its own side of a slot.
constexpr double intoThePlane = 3e-4;

/// In the direction of the tube's first or last segment; within that segment if `distance` is
/// negative.
Point pastEnd(const TrackTube& tube, bool isStart, double distance) {
    const Point end = isStart ? tube.path.front() : tube.path.back();
    const Point way = end - tube.path[isStart ? 1 : tube.path.size() - 2];
    return end + std::max(distance / norm(way), -1.0) * way;
}

/// A part's current returns through its own ground pin. All pads of a small part that has none
/// share one way, so that the ways cancel for a current that passes through it. Any other pad
/// seeks the copper from `ahead` of its track, and so favours neither side of a coplanar line.
std::vector<Point> wayToPad(const Port& port, Point ahead, const Assembly& assembly) {
    constexpr std::size_t padsOfASmallPart = 3;
    const Board& board = assembly.board();
    const Footprint& footprint = board.footprints[port.footprint];
    std::optional<Point> ground;
    Point middle;
    for (const PadIndex pad : footprint.pads) {
        const Point place = board.land(pad).centre;
        middle = middle + 1.0 / double(footprint.pads.size()) * place;
        if (assembly.roles()[pad.net] == NetRole::ground &&
            (!ground || norm(place - port.place) < norm(*ground - port.place))) {
            ground = place;
        }
    }
    const bool isSmall = footprint.pads.size() > 1 && footprint.pads.size() <= padsOfASmallPart;
    return {ground.value_or(isSmall ? middle : ahead)};
}

SheetCircuit sheetCircuitOf(const NetModel& copper, const SolvedSections& sections,
                            const Assembly& assembly, const Substrate& substrate) {
    SheetCircuit circuit{sections.network(linesOf(copper))};
    std::map<Index, Point> bareEnds;
    std::map<Index, Point> ahead;
    for (const TrackTube& tube : copper.tubes) {
        if (tube.hasPlane) {
            circuit.loops.push_back(tube.loops);
            continue;
        }
        const double depth = depthOf(assembly.board().stackup, tube.strip.layer);
        circuit.bareTracks.push_back(
            {tube.from, tube.to, tube.path, tube.strip.width, substrate.sheetDepth - depth});
        bareEnds.emplace(tube.from, tube.path.front());
        bareEnds.emplace(tube.to, tube.path.back());
        ahead.emplace(tube.from, pastEnd(tube, true, tube.strip.width / 2));
        ahead.emplace(tube.to, pastEnd(tube, false, tube.strip.width / 2));
    }
    const auto offer = [&](Index node, const std::vector<Point>& way) {
        if (bareEnds.contains(node)) {
            circuit.returnWays.try_emplace(node, way);
        }
    };
    for (const TrackTube& tube : copper.tubes) {
        if (tube.hasPlane) {
            offer(tube.from, {pastEnd(tube, true, -intoThePlane)});
            offer(tube.to, {pastEnd(tube, false, -intoThePlane)});
        }
    }
    for (const Port& port : copper.ports) {
        if (ahead.contains(port.node)) {
            offer(port.node, wayToPad(port, ahead.at(port.node), assembly));
        }
    }
    // Both ends of a via take the same way.
    for (const LumpedPart& part : copper.parts) {
        for (const auto& [own, other] : {std::pair{part.nodes.positive, part.nodes.negative},
                                         {part.nodes.negative, part.nodes.positive}}) {
            if (bareEnds.contains(own)) {
                offer(own, circuit.returnWays.contains(other) ? circuit.returnWays.at(other)
                                                              : std::vector{bareEnds.at(own)});
            }
        }
    }
    return circuit;
}

} // namespace

NetModel linesOf(NetModel copper) {
    std::erase_if(copper.tubes, [](const TrackTube& tube) { return !tube.hasPlane; });
    return copper;
}

std::vector<SheetCircuit> sheetCircuitsOf(const std::vector<const NetModel*>& coppers,
                                          const Assembly& assembly, const Substrate& substrate) {
    std::vector<NetModel> lines;
    std::vector<const NetModel*> pointers;
    lines.reserve(coppers.size());
    pointers.reserve(coppers.size());
    for (const NetModel* copper : coppers) {
        pointers.push_back(&lines.emplace_back(linesOf(*copper)));
    }
    const SolvedSections sections(assembly.board().stackup, pointers);
    std::vector<SheetCircuit> circuits;
    circuits.reserve(coppers.size());
    for (const NetModel* copper : coppers) {
        circuits.push_back(sheetCircuitOf(*copper, sections, assembly, substrate));
    }
    return circuits;
}

} // namespace fieldline
