#include "analyses/board/small_holes.hpp"

#include "models/constants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

namespace fieldline {
namespace {

// Bethe's magnetic and electric polarisabilities, 4/3 and 2/3 of the radius cubed, in the field
// that the track has on its plane.
double areaOfHole(const std::vector<Point>& ring, double offset, double height) {
    const double radius = std::sqrt(std::abs(signedArea(ring)) / pi);
    const double field = height / (pi * (height * height + offset * offset));
    return std::min(2 * std::pow(radius, 3) * field, radius * radius);
}

/// Whether the field reaches a segment through a hole in one of its planes.
bool isOpenBehind(const Board& board, const CopperMap& copper, const TrackSegment& segment,
                  const Pour& plane) {
    if (segment.reference.front == nullptr || segment.reference.back == nullptr) {
        return true;
    }
    const int step = plane.layer > segment.track.layer ? 1 : -1;
    for (int layer = plane.layer + step; layer >= 0 && layer < board.stackup.size();
         layer += step) {
        if (copper.planeAt(layer, segment.track.middle()) != nullptr) {
            return false;
        }
    }
    return true;
}

/// What the small holes beside a net add. Each counts once, for the track that it harms most.
class HoleSum {
public:
    HoleSum(const Net& net, const CopperMap& copper) : net_(net), copper_(copper) {}

    void add(const Track& track, const Pour& plane, double height) {
        const Bounds around = boundsOf(std::array{track.start, track.end}, 2 * height);
        for (const CopperMap::Hole& hole : copper_.holesWithin(plane.layer, around)) {
            const Bounds bounds = boundsOf(*hole.ring);
            const double offset = distanceFromWay(track.start, track.end, bounds.centre());
            if (hole.pour == &plane && offset < bounds.longerSide() / 2 + 2 * height &&
                !isOwn(bounds, plane.layer)) {
                Entry& entry = holes_[hole.ring];
                entry = {std::max(entry.area, areaOfHole(*hole.ring, offset, height)),
                         bounds.centre(), &plane};
            }
        }
    }

    [[nodiscard]] std::optional<Finding> finding(const Board& board) const {
        double area = 0;
        Entry worst;
        std::vector<SmallHole> holes;
        for (const auto& [ring, entry] : holes_) {
            area += entry.area;
            holes.push_back({entry.place, entry.area});
            worst = entry.area > worst.area ? entry : worst;
        }
        if (worst.plane == nullptr) {
            return std::nullopt;
        }
        return Finding{.kind = Finding::Kind::holes,
                       .place = worst.place,
                       .text = fmt::format("holes in {}: {} along the track, as at {}",
                                           nameOf(board, *worst.plane), holes_.size(),
                                           kicadCoordinates(worst.place)),
                       .addedArea = area,
                       .holes = holes};
    }

private:
    struct Entry {
        double area = 0;
        Point place;
        const Pour* plane = nullptr;
    };

    [[nodiscard]] bool isOwn(const Bounds& hole, int layer) const {
        return std::ranges::any_of(net_.lands, [&](const Land& land) {
            return land.isOn(layer) && overlap(hole, {land.centre, land.centre});
        });
    }

    const Net& net_;
    const CopperMap& copper_;
    std::map<const std::vector<Point>*, Entry> holes_;
};

} // namespace

std::optional<Finding> holesAlong(const Board& board, std::size_t net, const CopperMap& copper,
                                  const std::vector<std::vector<TrackSegment>>& branches) {
    HoleSum holes(board.nets[net], copper);
    for (const std::vector<TrackSegment>& segments : branches) {
        for (const TrackSegment& segment : segments) {
            for (const Pour* plane : {segment.reference.front, segment.reference.back}) {
                if (plane != nullptr && isOpenBehind(board, copper, segment, *plane)) {
                    holes.add(segment.track, *plane,
                              board.stackup.between(segment.track.layer, plane->layer).thickness);
                }
            }
        }
    }
    return holes.finding(board);
}

} // namespace fieldline
