#include "analyses/board/junctions.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

namespace fieldline {
namespace {

/// m. Places closer than this are one.
constexpr double samePlace = 5e-6;
constexpr std::size_t mostSegmentsOfANet = 20000;

Point pointOn(const Track& track, double share) {
    return track.start + share * (track.end - track.start);
}

double nearestShare(const Track& track, Point point) {
    return fieldline::nearestShare(track.start, track.end, point);
}

double distanceFrom(const Track& track, Point point) {
    return distanceFromWay(track.start, track.end, point);
}

bool mayTouch(const Track& first, const Track& second) {
    const double reach = (first.width + second.width) / 2;
    const auto meets = [&](double Point::*axis) {
        const auto [low, high] = std::minmax(first.start.*axis, first.end.*axis);
        const auto [otherLow, otherHigh] = std::minmax(second.start.*axis, second.end.*axis);
        return low - reach <= otherHigh && otherLow - reach <= high;
    };
    return first.layer == second.layer && meets(&Point::x) && meets(&Point::y);
}

/// The filled pours of its net that a pad or a via touches.
std::vector<const Pour*> poursOn(const Land& land, std::size_t net, const CopperMap& copper) {
    std::vector<const Pour*> pours;
    for (int layer = land.firstLayer; layer <= land.lastLayer; ++layer) {
        for (const Shape& shape : land.copperOn(layer)) {
            std::ranges::copy(copper.touching(shape, net), std::back_inserter(pours));
        }
    }
    return pours;
}

} // namespace

Junctions::Junctions(const Board& board, std::size_t net, const CopperMap& copper)
    : net_(board.nets[net]), landVertices_(net_.lands.size()) {
    addTracks();
    joinCentreLines();
    for (std::size_t land = 0; land < net_.lands.size(); ++land) {
        joinLandToTracks(land);
    }
    joinLands();
    joinLooseEnds();
    joinJumpers(board, net);
    if (!net_.pours.empty()) {
        joinPours(board, net, copper);
    }
}

int Junctions::rootOf(std::vector<int>& parents, int vertex) {
    while (parents[vertex] != vertex) {
        parents[vertex] = parents[parents[vertex]];
        vertex = parents[vertex];
    }
    return vertex;
}

int Junctions::newVertex() {
    const auto vertex = static_cast<int>(nodes_.size());
    nodes_.push_back(vertex);
    islands_.push_back(vertex);
    return vertex;
}

void Junctions::link(int first, int second) {
    islands_[island(first)] = island(second);
}

void Junctions::merge(int first, int second) {
    nodes_[node(first)] = node(second);
    link(first, second);
}

int Junctions::vertexOn(Strand& strand, double share) {
    const double length = norm(strand.track.end - strand.track.start);
    const auto nearest = std::ranges::min_element(
        strand.vertices, {}, [&](const auto& entry) { return std::abs(entry.first - share); });
    if (std::abs(nearest->first - share) * length < samePlace) {
        return nearest->second;
    }
    const int vertex = newVertex();
    link(vertex, nearest->second);
    return strand.vertices[share] = vertex;
}

// A pad is one node on all its layers, since a lead fills its hole; a via has one for each.
int Junctions::vertexOf(std::size_t land, int layer) {
    std::map<int, int>& vertices = landVertices_[land];
    if (!vertices.contains(layer)) {
        const bool shared = !vertices.empty() && !net_.lands[land].name.empty();
        const int vertex = shared ? vertices.begin()->second : newVertex();
        if (!vertices.empty()) {
            link(vertex, vertices.begin()->second);
        }
        vertices[layer] = vertex;
    }
    return vertices[layer];
}

void Junctions::addTracks() {
    std::map<std::tuple<int, double, double>, int> ends;
    const auto endAt = [&](int layer, Point point) {
        const auto [entry, isNew] = ends.try_emplace({layer, point.x, point.y});
        return isNew ? entry->second = newVertex() : entry->second;
    };
    std::set<std::pair<int, int>> drawn;
    for (const Track& track : net_.tracks) {
        const int start = endAt(track.layer, track.start);
        const int end = endAt(track.layer, track.end);
        if (start != end && drawn.insert(std::minmax(start, end)).second) {
            link(start, end);
            strands_.push_back({track, {{0.0, start}, {1.0, end}}});
        }
    }
}

void Junctions::joinCentreLines() {
    for (Strand& strand : strands_) {
        for (Strand& other : strands_) {
            const Track& track = strand.track;
            if (&strand == &other || !mayTouch(track, other.track)) {
                continue;
            }
            const auto crossing =
                crossingShare(track.start, track.end, other.track.start, other.track.end);
            for (const double share : {0.0, 1.0, crossing.value_or(0)}) {
                const Point point = pointOn(track, share);
                if (distanceFrom(other.track, point) < samePlace) {
                    const int own = vertexOn(strand, share);
                    merge(own, vertexOn(other, nearestShare(other.track, point)));
                }
            }
        }
    }
}

// A land meets each series of tracks once, nearest to its centre, so the length within it still
// counts.
void Junctions::joinLandToTracks(std::size_t index) {
    const Land& land = net_.lands[index];
    if (!land.name.empty()) {
        vertexOf(index, land.firstLayer);
    }
    std::vector<std::tuple<double, std::size_t, double>> touches; // distance, strand, share
    const Bounds bounds = land.bounds();
    for (std::size_t i = 0; i < strands_.size(); ++i) {
        const Track& track = strands_[i].track;
        if (!overlap(bounds, boundsOf(std::array{track.start, track.end}, track.width / 2))) {
            continue;
        }
        for (const double share : {nearestShare(track, land.centre), 0.0, 1.0}) {
            const Point point = pointOn(track, share);
            if (land.distanceTo(point, track.layer) < track.width / 2) {
                touches.emplace_back(norm(point - land.centre), i, share);
            }
        }
    }
    std::ranges::sort(touches);
    std::set<int> usedLayers;
    for (const auto& [distance, i, share] : touches) {
        Strand& strand = strands_[i];
        const int own = vertexOf(index, strand.track.layer);
        const bool firstOnLayer = usedLayers.insert(strand.track.layer).second;
        if (firstOnLayer || island(own) != island(strand.vertices.at(0))) {
            merge(own, vertexOn(strand, share));
        }
    }
}

void Junctions::joinLands() {
    const std::vector<Land>& lands = net_.lands;
    std::vector<Bounds> boxes;
    std::map<std::string, std::size_t> firstOfName;
    for (std::size_t i = 0; i < lands.size(); ++i) {
        boxes.push_back(lands[i].bounds());
        if (!lands[i].name.empty()) {
            const std::size_t first = firstOfName.try_emplace(lands[i].name, i).first->second;
            merge(vertexOf(i, lands[i].firstLayer), vertexOf(first, lands[first].firstLayer));
        }
        for (std::size_t j = 0; j < i; ++j) {
            const auto layer =
                overlap(boxes[i], boxes[j]) ? lands[i].layerTouching(lands[j]) : std::nullopt;
            if (layer) {
                const int own = vertexOf(i, *layer);
                merge(own, vertexOf(j, *layer));
            }
        }
    }
}

// Ends that miss the centre line of a track, but touch its copper.
void Junctions::joinLooseEnds() {
    for (const Strand& strand : strands_) {
        for (const double share : {0.0, 1.0}) {
            const int end = strand.vertices.at(share);
            const Point point = pointOn(strand.track, share);
            Strand* nearest = nullptr;
            for (Strand& other : strands_) {
                if (!mayTouch(strand.track, other.track) ||
                    island(end) == island(other.vertices.at(0))) {
                    continue;
                }
                const double distance = distanceFrom(other.track, point);
                if (distance < (strand.track.width + other.track.width) / 2 &&
                    (nearest == nullptr || distance < distanceFrom(nearest->track, point))) {
                    nearest = &other;
                }
            }
            if (nearest != nullptr) {
                merge(end, vertexOn(*nearest, nearestShare(nearest->track, point)));
            }
        }
    }
}

void Junctions::joinJumpers(const Board& board, std::size_t net) {
    for (const Footprint& footprint : board.footprints) {
        for (const std::vector<std::string>& group : footprint.joinedPads) {
            std::optional<int> first;
            for (const PadIndex pad : footprint.pads) {
                if (pad.net == net && std::ranges::count(group, board.land(pad).name) > 0) {
                    const int vertex = vertexOf(pad.land, board.land(pad).firstLayer);
                    first = first.value_or(vertex);
                    merge(vertex, *first);
                }
            }
        }
    }
}

void Junctions::joinPours(const Board& board, std::size_t net, const CopperMap& copper) {
    for (const std::size_t pour : net_.pours) {
        if (board.pours[pour].isFilled) {
            pourVertices_[&board.pours[pour]] = newVertex();
        }
    }
    for (const auto& [pour, vertex] : pourVertices_) {
        for (const Pour* other : copper.touching(*pour)) {
            merge(vertex, pourVertices_.at(other));
        }
    }
    for (Strand& strand : strands_) {
        const Track& track = strand.track;
        for (const auto& [share, vertex] : strand.vertices) {
            const Shape end{{pointOn(track, share)}, track.width / 2, false, track.layer};
            for (const Pour* pour : copper.touching(end, net)) {
                merge(vertex, pourVertices_.at(pour));
            }
        }
        for (const auto& crossing : copper.crossings(track.layer, track.start, track.end)) {
            if (pourVertices_.contains(crossing.pour)) {
                merge(vertexOn(strand, crossing.share), pourVertices_.at(crossing.pour));
            }
        }
    }
    for (std::size_t i = 0; i < net_.lands.size(); ++i) {
        for (const Pour* pour : poursOn(net_.lands[i], net, copper)) {
            merge(vertexOf(i, pour->layer), pourVertices_.at(pour));
        }
    }
}

std::vector<const Pour*> Junctions::poursWithPads() {
    std::set<int> live;
    for (std::size_t i = 0; i < net_.lands.size(); ++i) {
        if (!net_.lands[i].name.empty()) {
            live.insert(island(landVertices_[i].begin()->second));
        }
    }
    std::vector<const Pour*> pours;
    for (const auto& [pour, vertex] : pourVertices_) {
        if (live.contains(island(vertex))) {
            pours.push_back(pour);
        }
    }
    return pours;
}

bool isTooLargeToJoin(const Net& net) {
    return net.tracks.size() + net.lands.size() > mostSegmentsOfANet;
}

bool isOnPour(const Land& land, const Pour& pour, const CopperMap& copper) {
    return std::ranges::any_of(land.copperOn(pour.layer), [&](const Shape& shape) {
        return std::ranges::count(copper.touching(shape, pour.net), &pour) > 0;
    });
}

std::vector<const Pour*> connectedPours(const Board& board, std::size_t net,
                                        const CopperMap& copper) {
    if (!isTooLargeToJoin(board.nets[net])) {
        return Junctions(board, net, copper).poursWithPads();
    }
    std::vector<const Pour*> pours;
    for (const Land& land : board.nets[net].lands) {
        std::ranges::copy(poursOn(land, net, copper), std::back_inserter(pours));
    }
    return pours;
}

} // namespace fieldline
