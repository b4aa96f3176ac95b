#include "analyses/board/pairing.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double shortestOverlap = 5e-5; // m
constexpr double greatestSkew = 0.01;    // rad
constexpr double shortestRest = 1e-5;    // m

/// One straight segment of a tube, from its corner `segment` to the next.
struct Place {
    std::size_t tube;
    std::size_t segment;
};

bool haveOneSubstrate(Strip first, Strip second) {
    first.width = second.width = first.gap = second.gap = 0;
    return first == second;
}

/// Cuts the segment between two points out of a segment. The tube keeps what lies before it.
TrackTube takeSegment(NetModel& model, Place place, Point from, Point to) {
    const TrackTube whole = model.tubes[place.tube];
    const Point start = whole.path[place.segment];
    const bool forwards = norm(from - start) < norm(to - start);
    const auto next = whole.path.begin() + static_cast<std::ptrdiff_t>(place.segment) + 1;
    TrackTube before{
        whole.from, whole.from, whole.strip, {whole.path.begin(), next}, whole.hasPlane};
    TrackTube after{whole.to, whole.to, whole.strip, {next, whole.path.end()}, whole.hasPlane};
    if (const Point entry = forwards ? from : to; norm(entry - start) > shortestRest) {
        before.path.push_back(entry);
    }
    if (const Point exit = forwards ? to : from; norm(exit - *next) > shortestRest) {
        after.path.insert(after.path.begin(), exit);
    }
    if (before.path.size() > 1) {
        before.to = model.nodes++;
    }
    if (after.path.size() > 1) {
        after.from = model.nodes++;
        model.tubes.push_back(after);
    }
    model.tubes[place.tube] = before;
    return {forwards ? before.to : after.from,
            forwards ? after.from : before.to,
            whole.strip,
            {from, to},
            whole.hasPlane};
}

std::optional<CoupledTube> takeOverlap(NetModel& first, Place own, NetModel& second, Place other) {
    const TrackTube& tube = first.tubes[own.tube];
    const TrackTube& partner = second.tubes[other.tube];
    const Point start = tube.path[own.segment];
    const double length = norm(tube.path[own.segment + 1] - start);
    const Point direction = 1 / length * (tube.path[own.segment + 1] - start);
    const auto local = [&](Point point) {
        return Point{dot(point - start, direction), dot(point - start, leftOf(direction))};
    };
    const Point a = local(partner.path[other.segment]);
    const Point b = local(partner.path[other.segment + 1]);
    const double from = std::max(std::min(a.x, b.x), 0.0);
    const double to = std::min(std::max(a.x, b.x), length);
    const double offset = (a.y + b.y) / 2;
    const double spacing = std::abs(offset) - (tube.strip.width + partner.strip.width) / 2;
    if (to - from < shortestOverlap || std::abs(b.y - a.y) > greatestSkew * std::abs(b.x - a.x) ||
        spacing < shortestRest || spacing > 5 * tube.strip.height) {
        return std::nullopt;
    }
    const auto beside = [&](double x) {
        return start + x * direction +
               std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x)) * leftOf(direction);
    };
    return CoupledTube{takeSegment(first, own, start + from * direction, start + to * direction),
                       takeSegment(second, other, beside(from), beside(to)), offset};
}

std::optional<CoupledTube> takePartnerOf(NetModel& first, Place own, NetModel& second) {
    for (std::size_t tube = 0; tube < second.tubes.size(); ++tube) {
        if (!haveOneSubstrate(first.tubes[own.tube].strip, second.tubes[tube].strip)) {
            continue;
        }
        for (std::size_t segment = 0; segment + 1 < second.tubes[tube].path.size(); ++segment) {
            if (auto coupled = takeOverlap(first, own, second, {tube, segment})) {
                return coupled;
            }
        }
    }
    return std::nullopt;
}

double outerGap(const CoupledTube& pair, const Surroundings& surroundings) {
    const Strip& strip = pair.first.strip;
    const std::vector<Point>& path = pair.first.path;
    const double left = std::max(strip.width / 2, pair.offset + pair.second.strip.width / 2);
    const double right = std::min(-strip.width / 2, pair.offset - pair.second.strip.width / 2);
    const Point shift = (left + right) / 2 / norm(path[1] - path[0]) * leftOf(path[1] - path[0]);
    const Track both{path[0] + shift, path[1] + shift, left - right, strip.layer};
    return surroundings.gap(both, strip.coplanarReach()).value_or(0);
}

} // namespace

std::vector<CoupledTube> takeCoupledTubes(NetModel& first, NetModel& second,
                                          const Surroundings& surroundings) {
    std::vector<CoupledTube> pairs;
    for (std::size_t tube = 0; tube < first.tubes.size(); ++tube) {
        for (std::size_t segment = 0; segment + 1 < first.tubes[tube].path.size();) {
            if (std::optional<CoupledTube> pair = takePartnerOf(first, {tube, segment}, second)) {
                pair->gap = outerGap(*pair, surroundings);
                pairs.push_back(*pair);
            } else {
                ++segment;
            }
        }
    }
    for (NetModel* model : {&first, &second}) {
        std::erase_if(model->tubes, [](const TrackTube& tube) { return tube.path.size() < 2; });
    }
    return pairs;
}

} // namespace fieldline
