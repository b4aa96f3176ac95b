#include "analyses/board/surroundings.hpp"

#include <algorithm>
#include <array>

namespace fieldline {
namespace {

constexpr double ownClearance = 1e-3; // m, around a via or a pin
constexpr double shortestSegment = 1e-5;
constexpr double shieldSpacing = 2e-3; // m between looks at the width of an inner track's planes

double usualClearance(double gap) {
    constexpr std::array steps{1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0};
    const double decade = std::pow(10, std::floor(std::log10(gap)));
    return decade * std::ranges::min(steps, {}, [&](double step) {
               return std::abs(std::log(step * decade / gap));
           });
}

/// Greater for nearer planes.
int nearness(const Reference& reference) {
    constexpr int none = 100;
    return (reference.front != nullptr ? reference.front->layer : -none) -
           (reference.back != nullptr ? reference.back->layer : none);
}

} // namespace

bool isSamePlane(const Pour* first, const Pour* second) {
    return first != nullptr && second != nullptr && first->layer == second->layer &&
           first->net == second->net;
}

const Pour* mainPlane(const Stackup& stackup, const TrackSegment& segment) {
    const auto& [front, back, unfilled] = segment.reference;
    if (front == nullptr || back == nullptr) {
        return front != nullptr ? front : back;
    }
    const auto distance = [&](const Pour* plane) {
        return stackup.between(segment.track.layer, plane->layer).thickness;
    };
    return distance(front) < distance(back) ? front : back;
}

std::vector<Track> partsOf(const Track& track, double longest) {
    const Point way = track.end - track.start;
    const int count = static_cast<int>(std::ceil(track.length() / longest));
    std::vector<Track> parts(count, track);
    for (int i = 0; i < count; ++i) {
        parts[i].start = track.start + double(i) / count * way;
        parts[i].end = track.start + double(i + 1) / count * way;
    }
    return parts;
}

const Pour* Surroundings::planeFrom(const Track& track, int layer, const Pour*& unfilled) const {
    const int step = layer < track.layer ? -1 : 1;
    for (; layer >= 0 && layer < board_.stackup.size(); layer += step) {
        const std::vector<const Pour*> pours = copper_.at(layer, track.middle());
        const auto plane = std::ranges::find_if(
            pours, [&](const Pour* pour) { return pour->net != net_ && copper_.isPlane(*pour); });
        if (plane != pours.end()) {
            return *plane;
        }
        if (const auto zone = std::ranges::find(pours, false, &Pour::isFilled);
            zone != pours.end()) {
            unfilled = *zone;
        }
    }
    return nullptr;
}

// A narrow plane is better than none, but it is no shield.
Reference Surroundings::referenceAt(const Track& track) const {
    Reference reference;
    reference.front = planeFrom(track, track.layer - 1, reference.unfilled);
    reference.back = planeFrom(track, track.layer + 1, reference.unfilled);
    for (const int step : {-1, 1}) {
        const Pour*& plane = step < 0 ? reference.front : reference.back;
        while (reference.front != nullptr && reference.back != nullptr &&
               shareOfWidth(track, *plane) < 1) {
            plane = planeFrom(track, plane->layer + step, reference.unfilled);
        }
    }
    return reference;
}

double Surroundings::shareOfWidth(const Track& track, const Pour& plane) const {
    const double needed =
        track.width + 2 * board_.stackup.between(track.layer, plane.layer).thickness;
    const Point across = needed / track.length() * leftOf(track.end - track.start);
    double share = 0;
    for (const Point way : {across, -1 * across}) {
        double nearest = 1;
        for (const auto& crossing :
             copper_.crossings(plane.layer, track.middle(), track.middle() + way)) {
            // The seam to another pour of the same net is no edge.
            const Point past = track.middle() + (crossing.share + shortestSegment / needed) * way;
            if (crossing.share < nearest &&
                !isSamePlane(copper_.planeAt(plane.layer, past), &plane)) {
                nearest = crossing.share;
            }
        }
        share += nearest;
    }
    return std::min(share, 1.0);
}

bool Surroundings::isInOwnClearance(const TrackSegment& segment) const {
    return std::ranges::any_of(board_.nets[net_].lands, [&](const Land& land) {
        return land.firstLayer < land.lastLayer &&
               land.distanceTo(segment.track.start) < ownClearance &&
               land.distanceTo(segment.track.end) < ownClearance;
    });
}

std::vector<double> Surroundings::cutsOf(const Track& track) const {
    std::vector<double> cuts{1};
    if (track.layer > 0 && track.layer + 1 < board_.stackup.size()) {
        const int looks = static_cast<int>(std::ceil(track.length() / shieldSpacing));
        for (int i = 1; i < looks; ++i) {
            cuts.push_back(double(i) / looks);
        }
    }
    for (int layer = 0; layer < board_.stackup.size(); ++layer) {
        if (layer != track.layer) {
            for (const auto& crossing : copper_.crossings(layer, track.start, track.end)) {
                cuts.push_back(crossing.share);
            }
        }
    }
    std::ranges::sort(cuts);
    return cuts;
}

std::vector<TrackSegment> Surroundings::along(const Branch& branch) const {
    std::vector<TrackSegment> segments;
    for (const Track& track : branch.tracks) {
        const Point way = track.end - track.start;
        double from = 0;
        for (const double to : cutsOf(track)) {
            if (to == from ||
                (to < 1 && std::min(to - from, 1 - to) * norm(way) < shortestSegment)) {
                continue;
            }
            TrackSegment segment{track};
            segment.track.start = track.start + from * way;
            segment.track.end = track.start + to * way;
            segment.reference = referenceAt(segment.track);
            if (from > 0 && segments.back().reference == segment.reference) {
                segments.back().track.end = segment.track.end;
            } else {
                segments.push_back(segment);
            }
            from = to;
        }
    }
    for (int pass = 0; pass < 2; ++pass) {
        for (std::size_t i = 1; i < segments.size(); ++i) {
            const Reference& before = segments[i - 1].reference;
            if (nearness(before) > nearness(segments[i].reference) &&
                isInOwnClearance(segments[i])) {
                segments[i].reference = before;
            }
        }
        std::ranges::reverse(segments);
    }
    return segments;
}

std::optional<double> Surroundings::gap(const Track& track, double reach) const {
    const Point middle = track.middle();
    const Point left = 1 / norm(track.end - track.start) * leftOf(track.end - track.start);
    double widest = 0;
    for (const double side : {1.0, -1.0}) {
        const Point edge = middle + side * track.width / 2 * left;
        double nearest = HUGE_VAL;
        for (const auto& crossing :
             copper_.crossings(track.layer, edge, edge + side * reach * left)) {
            if (copper_.isConnected(*crossing.pour) && crossing.pour->net != net_) {
                nearest = std::min(nearest, crossing.share * reach);
            }
        }
        if (nearest > reach || nearest < shortestSegment) {
            return std::nullopt;
        }
        widest = std::max(widest, nearest);
    }
    return usualClearance(widest);
}

} // namespace fieldline
