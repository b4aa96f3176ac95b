#include "analyses/board/plane_cavities.hpp"

#include "analyses/board/added_area.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

// At the worst resonance, openEMS has a via pick up as much as 3.5 lengths of its net would at the
// planes' spacing, or 1.1 with a stitch beside it, and a track in a pour 15 times its own loop.
constexpr double lengthsOfAVia = 4;
constexpr double lengthsOfAStitchedVia = 1.25;
constexpr double loopsOfACoplanarTrack = 16;

bool canResonate(const Board& board, const CopperMap& copper, const Pour& first, const Pour& second,
                 Point place, double topFrequency) {
    constexpr double flank = 0.65; // of the cutoff; uneven stitches and the rim bring it lower
    constexpr double enough = 8;   // stitches to judge their density by; fewer share the whole pour
    const Dielectric between = board.stackup.between(first.layer, second.layer);
    const std::vector<Stitch> stitches = stitchesNear(board, copper, first, second, place);
    if (stitches.empty()) {
        return true;
    }
    const auto count = static_cast<double>(stitches.size());
    const double whole =
        std::min(std::abs(signedArea(first.outline)), std::abs(signedArea(second.outline)));
    const double around = pi * square(norm(stitches.back().place - place));
    const double area = (count < enough ? whole : std::min(whole, around)) / count;
    return topFrequency >
           flank * cutoffOfStitches(stitches[0], area, between.thickness, between.permittivity);
}

/// The pour beside the middle of a coplanar line, and the plane under it.
std::pair<const Pour*, const Pour*> poursAround(const TrackTube& tube, const Board& board,
                                                const CopperMap& copper) {
    const Strip& strip = tube.strip;
    const Route route(tube.path);
    const Segment longest = std::ranges::max(route.segments(), {}, &Segment::length);
    const Point middle = longest.at(longest.length / 2);
    const Point aside = (strip.width / 2 + 1.3 * strip.gap) * leftOf(longest.direction);
    const Pour* beside = copper.planeAt(strip.layer, middle + aside);
    beside = beside != nullptr ? beside : copper.planeAt(strip.layer, middle - aside);
    const int step = strip.side == Side::front ? 1 : -1;
    const Pour* under = nullptr;
    for (int layer = strip.layer + step;
         under == nullptr && layer >= 0 && layer < board.stackup.size(); layer += step) {
        under = copper.planeAt(layer, middle);
    }
    return {beside, under};
}

std::optional<Finding> coplanarCavity(const NetModel& model, const Board& board,
                                      const CopperMap& copper, double topFrequency) {
    std::optional<Finding> finding;
    for (const TrackTube& tube : model.tubes) {
        if (!tube.hasPlane || tube.strip.gap == 0 || tube.strip.side == Side::shielded) {
            continue;
        }
        const auto [beside, under] = poursAround(tube, board, copper);
        const Point place = tube.path.front();
        if (beside == nullptr || under == nullptr ||
            !canResonate(board, copper, *beside, *under, place, topFrequency)) {
            continue;
        }
        if (!finding) {
            finding = {.kind = Finding::Kind::cavity,
                       .place = place,
                       .text = fmt::format(
                           "pours can resonate: {} and {}, too thinly stitched at {}",
                           nameOf(board, *beside), nameOf(board, *under), kicadCoordinates(place)),
                       .addedArea = 0};
        }
        NetModel alone;
        alone.tubes = {tube};
        finding->addedArea += loopsOfACoplanarTrack * loopOf(alone).area;
    }
    return finding;
}

} // namespace

void flagCavities(NetModel& model, const Board& board, const CopperMap& copper,
                  double topFrequency) {
    constexpr double besideTheVia = 2e-3;    // m
    constexpr double measuredLength = 50e-3; // m
    for (Finding& finding : model.findings) {
        const PlaneChange change = finding.change.value_or(PlaneChange{});
        if (change.spacing > 0 &&
            canResonate(board, copper, board.pours[change.from], board.pours[change.to],
                        finding.place, topFrequency)) {
            const double length = std::min(measuredLength, lightSpeed / topFrequency / 2);
            finding.addedArea = std::max(
                finding.addedArea,
                (change.stitchDistance > besideTheVia ? lengthsOfAVia : lengthsOfAStitchedVia) *
                    change.spacing * length);
            finding.text += ", where the planes can resonate";
        }
    }
    if (std::optional<Finding> finding = coplanarCavity(model, board, copper, topFrequency)) {
        model.findings.push_back(std::move(*finding));
    }
}

} // namespace fieldline
