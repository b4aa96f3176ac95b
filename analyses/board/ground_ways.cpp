#include "analyses/board/ground_ways.hpp"

#include "analyses/board/junctions.hpp"
#include "analyses/board/strip_inductance.hpp"
#include "models/constants.hpp"

#include <algorithm>
#include <set>

namespace fieldline {
namespace {

constexpr double wayFrequency = 100e6;     // Hz
constexpr double mostOhmsOfAJoin = 10;     // 160 pF, or 16 nH
constexpr double leastReturnArea = 100e-6; // m2

/// Over the nearest plane, and else as a wire far from its return.
double inductanceOfTrack(const Board& board, const CopperMap& copper, const Track& track) {
    constexpr double inTheOpen = 1e-6; // H/m
    double perMetre = inTheOpen;
    for (int layer = 0; layer < board.stackup.size(); ++layer) {
        if (layer != track.layer && copper.planeAt(layer, track.middle()) != nullptr) {
            const double height = board.stackup.between(track.layer, layer).thickness;
            perMetre = std::min(perMetre, stripInductance(height, track.width));
        }
    }
    return perMetre * track.length();
}

std::map<int, int> padsByIsland(const Net& net, Junctions& junctions) {
    std::map<int, int> pads;
    for (std::size_t land = 0; land < net.lands.size(); ++land) {
        if (!net.lands[land].name.empty()) {
            ++pads[junctions.island(junctions.verticesOf(land).begin()->second)];
        }
    }
    return pads;
}

} // namespace

bool GroundWay::joinsForRf() const {
    return std::ranges::all_of(parts, [](const Impedance& part) {
        return std::abs(part.at(wayFrequency)) <= mostOhmsOfAJoin;
    });
}

GroundWays::GroundWays(const Assembly& assembly, const CopperMap& copper)
    : assembly_(assembly), landNodes_(assembly.board().nets.size()) {
    const Board& board = assembly.board();
    for (std::size_t index = 1; index < board.nets.size(); ++index) {
        const Net& net = board.nets[index];
        if (assembly.roles()[index] == NetRole::signal) {
            continue;
        }
        const bool isFilled = std::ranges::all_of(
            net.pours, [&](std::size_t pour) { return board.pours[pour].isFilled; });
        if (isFilled && !isTooLargeToJoin(net)) {
            addNet(index, copper);
        } else {
            addAsOneNode(index);
        }
    }
    for (const auto& [pour, node] : pourNodes_) {
        nodes_[node].planeArea += copper.isPlane(*pour) ? std::abs(signedArea(pour->outline)) : 0;
    }
    for (const BoardPart& part : assembly.parts()) {
        for (const TwoTerminal& element : part.elements) {
            const std::vector<std::size_t>& first = landNodes_[element.first.net];
            const std::vector<std::size_t>& second = landNodes_[element.second.net];
            if (!first.empty() && !second.empty() && !element.impedance.isOpen()) {
                join(first[element.first.land],
                     {.to = second[element.second.land],
                      .ohms = std::abs(element.impedance.at(wayFrequency)),
                      .part = &element.impedance});
            }
        }
    }
}

void GroundWays::addAsOneNode(std::size_t index) {
    const Net& net = assembly_.board().nets[index];
    landNodes_[index].assign(net.lands.size(), nodes_.size());
    for (const std::size_t pour : net.pours) {
        pourNodes_[&assembly_.board().pours[pour]] = nodes_.size();
    }
    nodes_.push_back({.isOfMainGround = assembly_.roles()[index] == NetRole::ground});
}

void GroundWays::addNet(std::size_t index, const CopperMap& copper) {
    const Board& board = assembly_.board();
    const Net& net = board.nets[index];
    Junctions junctions(board, index, copper);
    std::map<int, std::size_t> numbers;
    const auto nodeOf = [&](int vertex) {
        const auto [entry, isNew] = numbers.try_emplace(junctions.node(vertex), nodes_.size());
        nodes_.resize(nodes_.size() + (isNew ? 1 : 0));
        return entry->second;
    };
    const auto addCopper = [&](int from, int to, double henries, std::optional<Track> track) {
        const std::size_t start = nodeOf(from);
        join(start, {nodeOf(to), 2 * pi * wayFrequency * henries, henries, track});
    };
    const std::vector<const Pour*> withPads = junctions.poursWithPads();
    for (const auto& [pour, vertex] : junctions.pourVertices()) {
        pourNodes_[pour] = nodeOf(vertex);
        isSketch_ = isSketch_ || (withPads.empty() && copper.isConnected(*pour));
    }
    landNodes_[index].resize(net.lands.size());
    for (std::size_t land = 0; land < net.lands.size(); ++land) {
        const std::pair<const int, int>* above = nullptr;
        for (const auto& entry : junctions.verticesOf(land)) {
            if (above == nullptr) {
                landNodes_[index][land] = nodeOf(entry.second);
            } else if (nodeOf(above->second) != nodeOf(entry.second)) {
                const double depth = board.stackup.between(above->first, entry.first).thickness;
                addCopper(above->second, entry.second, viaInductance(depth, net.lands[land].drill),
                          std::nullopt);
            }
            above = &entry;
        }
    }
    for (const auto& [track, vertices] : junctions.strands()) {
        for (auto to = std::next(vertices.begin()); to != vertices.end(); ++to) {
            const auto from = std::prev(to);
            if (junctions.node(from->second) != junctions.node(to->second)) {
                Track piece = track;
                piece.start = track.start + from->first * (track.end - track.start);
                piece.end = track.start + to->first * (track.end - track.start);
                addCopper(from->second, to->second, inductanceOfTrack(board, copper, piece), piece);
            }
        }
    }
    std::map<int, int> padsOnIsland = padsByIsland(net, junctions);
    // A stub between two parts is no return, unless the board has no other ground.
    const bool isOnlyGround = std::ranges::count(assembly_.roles(), NetRole::ground) == 1;
    int mostPads = 0;
    for (const auto& [island, pads] : padsOnIsland) {
        mostPads = std::max(mostPads, pads);
    }
    const int enoughPads = isOnlyGround ? std::min(mostPads, 3) : 3;
    for (const auto& [vertex, node] : numbers) {
        nodes_[node].isOfMainGround = assembly_.roles()[index] == NetRole::ground &&
                                      padsOnIsland[junctions.island(vertex)] >= enoughPads;
    }
}

void GroundWays::join(std::size_t from, Edge edge) {
    nodes_[from].edges.push_back(edge);
    const std::size_t to = edge.to;
    edge.to = from;
    nodes_[to].edges.push_back(edge);
}

// Dijkstra's search, in which a plane that is reached for RF becomes an end itself.
std::vector<GroundWays::Step> GroundWays::stepsTo(std::optional<std::size_t> end) const {
    std::vector<Step> steps(nodes_.size());
    std::set<std::pair<double, std::size_t>> open;
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
        const bool isGround = nodes_[node].isOfMainGround;
        if (end ? node == *end : isGround) {
            steps[node].ohms = 0;
            open.emplace(0, node);
        }
    }
    while (!open.empty()) {
        const std::size_t node = open.extract(open.begin()).value().second;
        for (const Edge& edge : nodes_[node].edges) {
            Step step{steps[node].ohms + edge.ohms, node, &edge};
            if (nodes_[edge.to].planeArea >= leastReturnArea && step.ohms <= mostOhmsOfAJoin) {
                step = {.ohms = 0};
            }
            if (step.ohms < steps[edge.to].ohms) {
                open.erase({steps[edge.to].ohms, edge.to});
                steps[edge.to] = step;
                open.emplace(step.ohms, edge.to);
            }
        }
    }
    return steps;
}

std::optional<GroundWay> GroundWays::find(PadIndex pad, const Pour* plane) {
    if (plane != nullptr && !pourNodes_.contains(plane)) {
        return std::nullopt;
    }
    const auto end = plane != nullptr ? std::optional(pourNodes_.at(plane)) : std::nullopt;
    if (!steps_.contains(end)) {
        steps_[end] = stepsTo(end);
    }
    const std::vector<Step>& steps = steps_.at(end);
    const Step* step = &steps[landNodes_[pad.net][pad.land]];
    if (std::isinf(step->ohms)) {
        return std::nullopt;
    }
    GroundWay way{.ohms = step->ohms};
    for (; step->edge != nullptr; step = &steps[step->next]) {
        way.inductance += step->edge->inductance;
        if (const std::optional<Track>& track = step->edge->track) {
            way.length += track->length();
            way.tracks.push_back(*track);
        }
        if (step->edge->part != nullptr) {
            way.parts.push_back(*step->edge->part);
        }
    }
    return way;
}

} // namespace fieldline
