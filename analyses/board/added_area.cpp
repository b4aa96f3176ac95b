#include "analyses/board/added_area.hpp"

#include "analyses/board/junctions.hpp"

#include <algorithm>
#include <cctype>

namespace fieldline {
namespace {

/// m. A longer way round is no worse, since it is resonant within the band.
constexpr double longestDetour = 25e-3;

bool isCapacitorBetween(const Footprint& part, std::size_t first, std::size_t second) {
    const std::string& name = part.reference;
    return part.isFitted && name.size() > 1 && name[0] == 'C' &&
           std::isdigit(static_cast<unsigned char>(name[1])) != 0 &&
           std::ranges::count(part.pads, first, &PadIndex::net) > 0 &&
           std::ranges::count(part.pads, second, &PadIndex::net) > 0;
}

/// Vias and pins that are on both planes or, between two nets, capacitors; the nearest first.
std::vector<Stitch> nearestStitches(const Board& board, const CopperMap& copper, const Pour& from,
                                    const Pour& to, Point place, std::size_t most) {
    constexpr double capacitorRadius = 0.2e-3;     // m, of its vias
    constexpr double capacitorInductance = 1.5e-9; // H, with its pads and vias
    std::vector<std::pair<Stitch, const Land*>> candidates;
    for (const Land& land : board.nets[from.net].lands) {
        if (from.net == to.net && land.isOn(from.layer) && land.isOn(to.layer)) {
            const double diameter = land.drill > 0 ? land.drill : std::min(land.width, land.height);
            candidates.emplace_back(Stitch{land.centre, diameter / 2}, &land);
        }
    }
    for (const Footprint& part : board.footprints) {
        if (from.net != to.net && isCapacitorBetween(part, from.net, to.net)) {
            candidates.emplace_back(Stitch{part.centre, capacitorRadius, capacitorInductance},
                                    nullptr);
        }
    }
    std::ranges::stable_sort(candidates, {},
                             [&](const auto& one) { return norm(one.first.place - place); });
    std::vector<Stitch> stitches;
    for (const auto& [stitch, via] : candidates) {
        if (stitches.size() < most &&
            (via == nullptr || (isOnPour(*via, from, copper) && isOnPour(*via, to, copper)))) {
            stitches.push_back(stitch);
        }
    }
    return stitches;
}

std::optional<CopperMap::Crossing> borderAt(const CopperMap& copper, int layer, Point place,
                                            const Track& track) {
    const Point step = 2e-5 / norm(track.end - track.start) * (track.end - track.start);
    for (const CopperMap::Crossing& crossing :
         copper.crossings(layer, place - step, place + step)) {
        if (copper.isPlane(*crossing.pour)) {
            return crossing;
        }
    }
    return std::nullopt;
}

/// How far a ring leads away from a chord, from one of its sides on to another.
double reachOf(const std::vector<Point>& ring, std::size_t first, std::size_t last, Point start,
               Point end) {
    double reach = 0;
    for (std::size_t i = first; i != last && reach < longestDetour;) {
        i = (i + 1) % ring.size();
        reach = std::max(reach, distanceFromWay(start, end, ring[i]));
    }
    return std::min(reach, longestDetour);
}

/// From `plane` to the farthest that stands in for it; infinite if somewhere none does.
double depthBehind(const Stackup& stackup, const Pour& plane, std::span<const TrackSegment> over) {
    double depth = 0;
    for (const TrackSegment& segment : over) {
        const Pour* const other = mainPlane(stackup, segment);
        if (other == nullptr) {
            return HUGE_VAL;
        }
        depth = std::max(depth, stackup.between(plane.layer, other->layer).thickness);
    }
    return depth;
}

} // namespace

PlaneChange planeChangeAt(const Board& board, const CopperMap& copper, const Pour& from,
                          const Pour& to, Point place) {
    PlaneChange change{.from = static_cast<std::size_t>(&from - board.pours.data()),
                       .to = static_cast<std::size_t>(&to - board.pours.data()),
                       .spacing = board.stackup.between(from.layer, to.layer).thickness};
    for (const Stitch& nearest : nearestStitches(board, copper, from, to, place, 1)) {
        change.stitchDistance = norm(nearest.place - place);
    }
    return change;
}

std::vector<Stitch> stitchesNear(const Board& board, const CopperMap& copper, const Pour& from,
                                 const Pour& to, Point place) {
    constexpr std::size_t enough = 16; // those further away are screened by these
    return nearestStitches(board, copper, from, to, place, enough);
}

// The loop through the stitch lies between the planes. They screen it until the stitch is a quarter
// of a wave away; below that, the field in it falls with the square of the distance.
double areaOfChange(const PlaneChange& change, double height, double wavelength) {
    const double quarterWave = wavelength / 4 / std::sqrt(Dielectric{}.permittivity);
    const double distance = std::min(change.stitchDistance, longestDetour);
    const double exposed = std::min(std::pow(distance / quarterWave, 2), 1.0);
    return change.spacing > 0 ? change.spacing * distance * exposed : height * distance;
}

// The flux through a round hole on one side of its middle is that of its radius squared, and the
// voltage along a slot is a parabola. The product of the two reaches has both. With another plane
// behind, the flux must also pass between the two.
double areaOfSlot(const Board& board, const CopperMap& copper, const Pour& plane,
                  std::span<const TrackSegment> over) {
    const Point start = over.front().track.start;
    const Point end = over.back().track.end;
    const auto entry = borderAt(copper, plane.layer, start, over.front().track);
    const auto exit = borderAt(copper, plane.layer, end, over.back().track);
    double left = longestDetour;
    double right = longestDetour;
    const double depth = depthBehind(board.stackup, plane, over);
    if (entry && exit && entry->pour != exit->pour && std::isinf(depth)) {
        return HUGE_VAL; // a split, across which the two halves are a dipole
    }
    if (entry && exit && entry->ring == exit->ring) {
        left = reachOf(*entry->ring, entry->side, exit->side, start, end);
        right = reachOf(*entry->ring, exit->side, entry->side, start, end);
    }
    return std::min(left, right) * std::min(std::max(left, right), depth) +
           areaInTheOpen(board, copper, over);
}

double areaInTheOpen(const Board& board, const CopperMap& copper,
                     std::span<const TrackSegment> segments) {
    constexpr double reach = 10e-3;  // m
    constexpr double spacing = 3e-3; // m
    double area = 0;
    for (const TrackSegment& segment : segments) {
        if (segment.reference.exists()) {
            continue;
        }
        for (const Track& part : partsOf(segment.track, spacing)) {
            double distance = reach;
            for (int layer = 0; layer < board.stackup.size(); ++layer) {
                if (layer != part.layer) {
                    distance = copper.distanceToPlane(layer, part.middle(), distance);
                }
            }
            area += distance * part.length();
        }
    }
    return area;
}

} // namespace fieldline
