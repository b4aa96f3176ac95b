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

// The planes' own resonances are not modelled. With a stitch 8 mm away, openEMS has them add as
// much as 50 mm of track would at the planes' spacing. A stitch beside the via is taken to short
// them.
void noteCavity(Finding& finding, const Board& board, const std::vector<Stitch>& stitches,
                double topFrequency) {
    constexpr double besideTheVia = 2e-3;      // m
    constexpr double equivalentLength = 50e-3; // m
    constexpr double flank = 0.8;              // of the resonance, where it begins to count
    const PlaneChange change = finding.change.value_or(PlaneChange{});
    const Pour& first = board.pours[change.from];
    const Pour& second = board.pours[change.to];
    if (change.stitchDistance <= besideTheVia) {
        return;
    }
    if (!stitches.empty()) {
        constexpr double enough = 8; // to judge their density by; fewer share the whole pour
        const auto count = static_cast<double>(stitches.size());
        const double whole =
            std::min(std::abs(signedArea(first.outline)), std::abs(signedArea(second.outline)));
        const double around = pi * square(norm(stitches.back().place - finding.place));
        const double area = (count < enough ? whole : std::min(whole, around)) / count;
        const double permittivity = board.stackup.between(first.layer, second.layer).permittivity;
        if (topFrequency <
            flank * cutoffOfStitches(stitches[0], area, change.spacing, permittivity)) {
            return;
        }
    }
    finding.addedArea =
        std::max(finding.addedArea,
                 change.spacing * std::min(equivalentLength, lightSpeed / topFrequency / 2));
    finding.text += ", where the planes can resonate";
}

bool isSolvedOnSheet(const NetModel& model, const Finding& finding) {
    using Kind = Finding::Kind;
    const bool isSplit = finding.change && finding.change->spacing == 0;
    return finding.kind == Kind::noPlane ||
           ((finding.kind == Kind::slot || isSplit) &&
            endsBareTrack(model, finding.place, finding.length / 2 + 1e-5));
}

} // namespace

void addLocalReturns(NetModel& model, const Board& board, const CopperMap& copper,
                     double topFrequency) {
    for (Finding& finding : model.findings) {
        for (const SmallHole& hole : finding.holes) {
            addHole(model, hole);
        }
        if (finding.change && finding.change->spacing > 0 &&
            !endsBareTrack(model, finding.place, nearAnEnd)) {
            const std::vector<Stitch> stitches =
                stitchesNear(board, copper, board.pours[finding.change->from],
                             board.pours[finding.change->to], finding.place);
            addStitchLoop(model, finding, board, stitches);
            noteCavity(finding, board, stitches, topFrequency);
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
