#include "analyses/board/return_path.hpp"

#include "analyses/board/added_area.hpp"
#include "analyses/board/small_holes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace fieldline {
namespace {

bool hasPlane(const TrackSegment& segment, const Pour* plane) {
    return isSamePlane(segment.reference.front, plane) ||
           isSamePlane(segment.reference.back, plane);
}

bool hasReference(const TrackSegment& segment) {
    return segment.reference.exists();
}

double heightOver(const Board& board, const TrackSegment& segment, const Pour& plane) {
    return board.stackup.between(segment.track.layer, plane.layer).thickness;
}

/// Whether a nearer plane comes between a segment and `plane`.
bool isScreenedFrom(const TrackSegment& segment, const Pour& plane) {
    const bool isBehind = plane.layer > segment.track.layer;
    const Pour* const nearest = isBehind ? segment.reference.back : segment.reference.front;
    return nearest != nullptr &&
           (isBehind ? nearest->layer < plane.layer : nearest->layer > plane.layer);
}

} // namespace

std::vector<Finding> ReturnPath::inspect(const NetGraph& graph,
                                         const std::vector<Segments>& branches) {
    std::map<int, int> branchesAt;
    for (const Branch& branch : graph.branches) {
        ++branchesAt[branch.from];
        ++branchesAt[branch.to];
    }
    for (std::size_t i = 0; i < branches.size(); ++i) {
        const Branch& branch = graph.branches[i];
        inspectUnfilledZones(branches[i]);
        inspectGaps(branches[i], branchesAt[branch.from] > 1, branchesAt[branch.to] > 1);
    }
    inspectJunctions(graph, branches);
    inspectWidths(branches);
    if (std::optional<Finding> holes = holesAlong(board_, net_, copper_, branches)) {
        findings_.push_back(std::move(*holes));
    }
    return std::exchange(findings_, {});
}

void ReturnPath::addOver(Finding::Kind kind, const std::string& what,
                         std::span<const TrackSegment> segments, double area) {
    double length = 0;
    for (const TrackSegment& segment : segments) {
        length += segment.length();
    }
    const Point place = segments.front().track.start;
    findings_.push_back({.kind = kind,
                         .place = place,
                         .length = length,
                         .text = fmt::format("{} for {:.2f} mm from {}", what, 1e3 * length,
                                             kicadCoordinates(place)),
                         .addedArea = area});
}

void ReturnPath::addPlaneChange(const TrackSegment& from, const TrackSegment& to, Point place) {
    const Pour& before = *mainPlane(board_.stackup, from);
    const Pour& after = *mainPlane(board_.stackup, to);
    const PlaneChange change = planeChangeAt(board_, copper_, before, after, place);
    findings_.push_back(
        {.kind = Finding::Kind::planeChange,
         .place = place,
         .text = fmt::format("reference changes from {} to {} at {}", nameOf(board_, before),
                             nameOf(board_, after), kicadCoordinates(place)),
         .addedArea = areaOfChange(change, heightOver(board_, from, before), wavelength_),
         .change = change});
}

double ReturnPath::areaOfBridge(Cursor before, Cursor after) const {
    double area = 0;
    for (auto segment = before; segment != after; ++segment) {
        const Pour* const from = mainPlane(board_.stackup, *segment);
        const Pour* const to = mainPlane(board_.stackup, *std::next(segment));
        if (to == nullptr || (from != to && from->layer == to->layer)) {
            return HUGE_VAL;
        }
        if (from != to) {
            area += areaOfChange(planeChangeAt(board_, copper_, *from, *to, segment->track.end),
                                 heightOver(board_, *segment, *from), wavelength_);
        }
    }
    return area;
}

void ReturnPath::inspectUnfilledZones(const Segments& segments) {
    for (auto first = segments.begin(); first != segments.end();) {
        const Pour* const zone = first->reference.unfilled;
        const auto last = std::find_if(first, segments.end(), [&](const TrackSegment& next) {
            return next.reference.unfilled != zone;
        });
        if (zone != nullptr) {
            addOver(Finding::Kind::unfilledZone, "unfilled zone " + nameOf(board_, *zone),
                    {first, last}, HUGE_VAL);
        }
        first = last;
    }
}

void ReturnPath::inspectGaps(const Segments& segments, bool forksAtStart, bool forksAtEnd) {
    const auto end = segments.end();
    for (auto here = segments.begin(); here != end;) {
        if (here->reference.exists()) {
            here = leavePlane(here, end);
            continue;
        }
        const auto last = std::find_if(here, end, hasReference);
        // A gap that goes on in another branch may be a slot of any length.
        const bool forks =
            (here == segments.begin() && forksAtStart) || (last == end && forksAtEnd);
        const bool goesOn = forks && !std::all_of(here, last, [&](const TrackSegment& segment) {
                                return surroundings_.isInOwnClearance(segment);
                            });
        addOver(Finding::Kind::noPlane, "no plane", {here, last},
                goesOn ? HUGE_VAL : areaInTheOpen(board_, copper_, {here, last}));
        if (here != segments.begin() && last != end) {
            addPlaneChange(*std::prev(here), *last, last->track.start);
        }
        here = last;
    }
}

ReturnPath::Cursor ReturnPath::leavePlane(Cursor here, Cursor end) {
    const Pour* const plane = mainPlane(board_.stackup, *here);
    const auto next = std::next(here);
    if (next == end || hasPlane(*next, plane)) {
        return next;
    }
    // A slot is a gap after which the same layer has copper again.
    const auto beyond = std::find_if(next, end, [&](const TrackSegment& later) {
        const Pour* const other = mainPlane(board_.stackup, later);
        return other != nullptr && other->layer == plane->layer;
    });
    const auto after = beyond == end || isScreenedFrom(*next, *plane) ? next : beyond;
    if (after != next) {
        addOver(Finding::Kind::slot, "slot in " + nameOf(board_, *plane), {next, after},
                std::min(areaOfSlot(board_, copper_, *plane, {next, after}),
                         areaOfBridge(here, after)));
    }
    if (after->reference.exists() && !hasPlane(*after, plane)) {
        addPlaneChange(*here, *after, after->track.start);
    }
    return after;
}

void ReturnPath::inspectJunctions(const NetGraph& graph, const std::vector<Segments>& branches) {
    std::map<int, int> topOfVia;
    for (const Barrel& barrel : graph.barrels) {
        topOfVia[barrel.to] = topOfVia.try_emplace(barrel.from, barrel.from).first->second;
    }
    std::map<int, const TrackSegment*> firstAt; // null once a change is reported there
    const auto meet = [&](int node, const TrackSegment& segment, Point place) {
        const int junction = topOfVia.contains(node) ? topOfVia.at(node) : node;
        const TrackSegment*& first = firstAt.try_emplace(junction, &segment).first->second;
        if (first != nullptr && !hasPlane(*first, mainPlane(board_.stackup, segment)) &&
            !hasPlane(segment, mainPlane(board_.stackup, *first))) {
            addPlaneChange(*first, segment, place);
            first = nullptr;
        }
    };
    for (std::size_t i = 0; i < branches.size(); ++i) {
        const Segments& segments = branches[i];
        if (const auto first = std::ranges::find_if(segments, hasReference);
            first != segments.end()) {
            const auto last = std::find_if(segments.rbegin(), segments.rend(), hasReference);
            meet(graph.branches[i].from, *first, segments.front().track.start);
            meet(graph.branches[i].to, *last, segments.back().track.end);
        }
    }
}

// A narrow plane lets the field round its edges: the height counts more, as the width is less.
void ReturnPath::inspectWidths(const std::vector<Segments>& branches) {
    constexpr double spacing = 1e-3; // m
    std::map<const Pour*, std::pair<Segments, double>> narrow;
    for (const Segments& segments : branches) {
        for (const TrackSegment& segment : segments) {
            const Pour* const plane = mainPlane(board_.stackup, segment);
            if (plane == nullptr) {
                continue;
            }
            const double height = heightOver(board_, segment, *plane);
            for (const Track& part : partsOf(segment.track, spacing)) {
                if (const double share = surroundings_.shareOfWidth(part, *plane); share < 1) {
                    narrow[plane].first.push_back({part, segment.reference});
                    narrow[plane].second += part.length() * height / std::max(share, 0.1);
                }
            }
        }
    }
    for (const auto& [plane, found] : narrow) {
        addOver(Finding::Kind::narrowPlane, "narrow plane: " + nameOf(board_, *plane), found.first,
                found.second);
    }
}

} // namespace fieldline
