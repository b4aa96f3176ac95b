#include "analyses/board/finite_net.hpp"

#include "analyses/board/added_area.hpp"
#include "analyses/board/return_layout.hpp"

#include <algorithm>
#include <utility>

namespace fieldline {
namespace {

constexpr double nearAnEnd = 1e-3; // m; a change of plane is reported within this of a tube's end
constexpr double signalViaRadius = 0.2e-3; // m

/// dB. The worst points against openEMS are within these; docs/validation.md has them.
constexpr double worthOfBareTrack = 3;
constexpr double worthBesidePours = 6;

double distanceFromEnds(const TrackTube& tube, Point place) {
    return std::min(norm(tube.path.front() - place), norm(tube.path.back() - place));
}

bool endsBareTrack(const NetModel& model, Point place, double reach) {
    return std::ranges::any_of(model.tubes, [&](const TrackTube& tube) {
        return !tube.hasPlane && distanceFromEnds(tube, place) <= reach;
    });
}

bool isOnAFace(const TrackTube& tube) {
    return tube.hasPlane && tube.strip.side != Side::shielded;
}

void addHole(NetModel& model, const SmallHole& hole) {
    double least = HUGE_VAL;
    TrackTube* nearest = nullptr;
    Point way;
    for (TrackTube& tube : model.tubes) {
        for (std::size_t i = 1; i < tube.path.size(); ++i) {
            const double distance = distanceFromWay(tube.path[i - 1], tube.path[i], hole.place);
            if (distance < least) {
                least = distance;
                nearest = &tube;
                way = tube.path[i] - tube.path[i - 1];
            }
        }
    }
    if (nearest != nullptr && isOnAFace(*nearest)) {
        nearest->loops.push_back({.place = hole.place, .ofCurrent = hole.area / norm(way) * way});
    }
}

// The return current runs on the tube's own plane to the stitches and back on the other, as if
// that one were a track over the first.
void addStitchLoop(NetModel& model, const Finding& finding, const Board& board,
                   const std::vector<Stitch>& stitches) {
    const PlaneChange change = finding.change.value_or(PlaneChange{});
    const Pour& first = board.pours[change.from];
    const Pour& second = board.pours[change.to];
    TrackTube& tube = *std::ranges::min_element(model.tubes, {}, [&](const TrackTube& one) {
        return distanceFromEnds(one, finding.place) + (isOnAFace(one) ? 0 : nearAnEnd);
    });
    if (stitches.empty() || !tube.hasPlane) {
        return;
    }
    const StitchLoop loop = loopThrough(stitches, finding.place, signalViaRadius, change.spacing);
    const bool endsThere =
        norm(tube.path.back() - finding.place) < norm(tube.path.front() - finding.place);
    const double ownDepth = depthOf(board.stackup, tube.strip.layer) +
                            (tube.strip.side == Side::front ? 1 : -1) * tube.strip.height;
    const double halfway =
        (depthOf(board.stackup, first.layer) + depthOf(board.stackup, second.layer)) / 2;
    const double rise = (ownDepth > halfway) == endsThere ? change.spacing : -change.spacing;
    tube.loops.push_back({.place = finding.place, .ofWave = rise * loop.offset});
    if (loop.inductance > 0) {
        Index& end = endsThere ? tube.to : tube.from;
        model.parts.push_back({LumpedPart::Kind::inductor, {end, model.nodes}, loop.inductance});
        end = model.nodes++;
    }
}

/// Whether a pad's part has ground pins, and none of them lies over a plane.
bool returnsOffThePlanes(PadIndex pad, const Assembly& assembly, const CopperMap& copper) {
    const Board& board = assembly.board();
    bool hasGround = false;
    for (const PadIndex other : board.footprints[assembly.footprintOf(pad)].pads) {
        if (assembly.roles()[other.net] != NetRole::ground) {
            continue;
        }
        hasGround = true;
        const Point place = board.land(other).centre;
        const double reach = board.land(other).bounds().longerSide() / 2;
        for (int layer = 0; layer < board.stackup.size(); ++layer) {
            if (copper.planeAt(layer, place) != nullptr ||
                copper.distanceToPlane(layer, place, reach) < reach) {
                return false;
            }
        }
    }
    return hasGround;
}

// A short bare track between the line and the pad parts their returns, so that the sheet carries
// the current from the part's ground pin to the line's plane.
void separateReturn(NetModel& model, Port& port) {
    constexpr double stubLength = 1e-4; // m
    const auto endsThere = [&](const TrackTube& tube) {
        return tube.from == port.node || tube.to == port.node;
    };
    const auto line = std::ranges::find_if(model.tubes, endsThere);
    if (line == model.tubes.end() || !line->hasPlane) {
        return;
    }
    const Point place = line->from == port.node ? line->path.front() : line->path.back();
    const TrackTube stub{
        port.node, model.nodes, line->strip, {place, place + Point{stubLength, 0}}, false};
    port.node = static_cast<int>(model.nodes++);
    model.tubes.push_back(stub);
    model.findings.push_back({.kind = Finding::Kind::noPlane,
                              .place = place,
                              .text = "no plane under the ground pin for " + port.pad});
}

bool isSolvedOnSheet(const NetModel& model, const Finding& finding) {
    using Kind = Finding::Kind;
    const bool isSplit = finding.change && finding.change->spacing == 0;
    return finding.kind == Kind::noPlane ||
           ((finding.kind == Kind::slot || isSplit) &&
            endsBareTrack(model, finding.place, finding.length / 2 + 1e-5));
}

} // namespace

void addLocalReturns(NetModel& model, const Assembly& assembly, const CopperMap& copper) {
    const Board& board = assembly.board();
    for (const Finding& finding : model.findings) {
        for (const SmallHole& hole : finding.holes) {
            addHole(model, hole);
        }
        if (finding.change && finding.change->spacing > 0 &&
            !endsBareTrack(model, finding.place, nearAnEnd)) {
            addStitchLoop(model, finding, board,
                          stitchesNear(board, copper, board.pours[finding.change->from],
                                       board.pours[finding.change->to], finding.place));
        }
    }
    const std::vector<Land>& lands = board.nets[model.net].lands;
    for (Port& port : model.ports) {
        const std::size_t land = std::ranges::find(lands, port.pad, &Land::name) - lands.begin();
        if (land < lands.size() && returnsOffThePlanes({model.net, land}, assembly, copper)) {
            separateReturn(model, port);
        }
    }
}

// What the sheet solves is in doubt only by the solver's own error, however much of it there is.
// The flag that would be worth most carries that error, and the others are harmless.
void weighOnSheet(NetModel& model, int sheetLayers, double topFrequency) {
    if (model.tubes.empty()) {
        return;
    }
    model.deservesFigure = true;
    std::vector<Finding> solved;
    std::vector<Finding> others;
    for (Finding& finding : model.findings) {
        (isSolvedOnSheet(model, finding) ? solved : others).push_back(std::move(finding));
    }
    const double wavelength = lightSpeed / topFrequency;
    weigh(solved, loopOf(model), wavelength);
    weigh(others, loopOf(model), wavelength);
    const bool isCoplanar = std::ranges::any_of(
        model.tubes, [](const TrackTube& tube) { return !tube.hasPlane && tube.strip.gap > 0; });
    double worth = isCoplanar || sheetLayers > 1 ? worthBesidePours : worthOfBareTrack;
    std::ranges::stable_sort(solved, std::greater{}, [](const Finding& finding) {
        return std::pair{finding.worth, finding.length};
    });
    for (Finding& finding : solved) {
        finding.worth = std::min(finding.worth, std::exchange(worth, 0));
    }
    model.findings = std::move(others);
    std::ranges::move(solved, std::back_inserter(model.findings));
}

} // namespace fieldline
