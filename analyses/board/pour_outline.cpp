#include "analyses/board/pour_outline.hpp"

#include <boost/container_hash/hash.hpp>

#include <numeric>
#include <unordered_map>

namespace fieldline {
namespace {

constexpr double smallHole = 3e-3;    // m
constexpr double thinnestWeb = 70e-6; // m; less copper between two holes does not survive etching

struct PointHash {
    std::size_t operator()(Point point) const {
        return boost::hash_value(std::pair{point.x, point.y});
    }
};

bool isSmall(const std::vector<Point>& ring) {
    return boundsOf(ring).longerSide() <= smallHole;
}

// KiCad joins each hole to the outline by a cut of no width, so a ring closes where a point recurs.
Rings withoutCuts(const std::vector<Point>& outline) {
    Rings rings;
    std::vector<Point> path;
    std::unordered_map<Point, std::size_t, PointHash> onPath;
    for (const Point point : outline) {
        const auto [entry, isNew] = onPath.try_emplace(point, path.size());
        if (isNew) {
            path.push_back(point);
            continue;
        }
        std::vector<Point> ring(path.begin() + static_cast<std::ptrdiff_t>(entry->second),
                                path.end());
        for (std::size_t i = 1; i < ring.size(); ++i) {
            onPath.erase(ring[i]);
            path.pop_back();
        }
        rings.push_back(std::move(ring));
    }
    rings.push_back(std::move(path));
    std::erase_if(rings, [](const auto& ring) { return std::abs(signedArea(ring)) < 1e-14; });
    if (signedArea(outline) < 0) {
        for (std::vector<Point>& ring : rings) {
            std::ranges::reverse(ring);
        }
    }
    return rings;
}

/// The holes that have no more than a thin web of copper to another.
std::vector<bool> areTouching(const Rings& holes) {
    std::vector<Bounds> boxes;
    for (const std::vector<Point>& hole : holes) {
        boxes.push_back(boundsOf(hole, thinnestWeb / 2));
    }
    const auto shapeOf = [&](std::size_t hole) {
        Shape shape{holes[hole], thinnestWeb / 2};
        shape.points.push_back(shape.points.front());
        return shape;
    };
    std::vector<std::size_t> order(holes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t hole) { return boxes[hole].low.x; });
    std::vector<bool> touching(holes.size());
    for (auto first = order.begin(); first != order.end(); ++first) {
        for (auto second = first + 1;
             second != order.end() && boxes[*second].low.x <= boxes[*first].high.x; ++second) {
            if (overlap(boxes[*first], boxes[*second]) &&
                shapeOf(*first).touches(shapeOf(*second))) {
                touching[*first] = touching[*second] = true;
            }
        }
    }
    return touching;
}

/// Closes the thin webs between holes, by growing and shrinking them.
Rings slotsOf(const Rings& holes) {
    const std::vector<bool> touching = areTouching(holes);
    Rings merging;
    for (std::size_t i = 0; i < holes.size(); ++i) {
        if (touching[i]) {
            merging.emplace_back(holes[i].rbegin(), holes[i].rend());
        }
    }
    Rings slots = grown(grown(merging, thinnestWeb / 2), -0.4 * thinnestWeb);
    std::erase_if(slots, [](const auto& ring) { return isSmall(ring) || signedArea(ring) < 0; });
    return slots;
}

} // namespace

PourOutline::PourOutline(const Pour& pour) {
    for (std::vector<Point>& ring : withoutCuts(pour.outline)) {
        (signedArea(ring) < 0 && isSmall(ring) ? smallHoles : rings).push_back(std::move(ring));
    }
    const Rings slots = slotsOf(smallHoles);
    if (slots.empty()) {
        return;
    }
    rings = difference(rings, slots);
    for (const std::vector<Point>& slot : slots) {
        const Bounds bounds = boundsOf(slot);
        std::erase_if(smallHoles, [&](const std::vector<Point>& hole) {
            return overlap(bounds, {hole.front(), hole.front()}) && encloses(slot, hole.front());
        });
    }
}

} // namespace fieldline
