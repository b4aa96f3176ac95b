#include "analyses/immunity/detail/circuit_edges.hpp"

#include "analyses/immunity/undisturbed.hpp"

#include <algorithm>

namespace fieldline {
namespace {

struct Edge {
    double time = 0;
    std::string node;
    std::string state; ///< after the edge
};

/// For each node; NaN for one that stands still.
std::vector<double> middlesOfSwings(CircuitUnderTest& circuit, const TransientCard& card) {
    constexpr double leastSwing = 1e-3; // V
    std::vector<double> lows;
    std::vector<double> highs;
    runWithoutField(circuit, card, [&](const CircuitUnderTest::Sample& sample) {
        lows.resize(sample.nodes.size(), HUGE_VAL);
        highs.resize(sample.nodes.size(), -HUGE_VAL);
        std::ranges::transform(lows, sample.nodes, lows.begin(), std::ranges::min);
        std::ranges::transform(highs, sample.nodes, highs.begin(), std::ranges::max);
        return true;
    });
    std::vector<double> middles;
    for (std::size_t i = 0; i < lows.size(); ++i) {
        const bool isThePulse = circuit.nodeNames()[i].ends_with("fl_waveform");
        const bool moves = highs[i] - lows[i] > leastSwing && !isThePulse;
        middles.push_back(moves ? (lows[i] + highs[i]) / 2 : NAN);
    }
    return middles;
}

std::vector<Edge> allEdges(CircuitUnderTest& circuit, const TransientCard& card) {
    const std::vector<double> middles = middlesOfSwings(circuit, card);
    std::vector<Edge> edges;
    std::vector<double> last;
    runWithoutField(circuit, card, [&](const CircuitUnderTest::Sample& sample) {
        for (std::size_t i = 0; i < last.size(); ++i) {
            const bool isHigh = sample.nodes[i] > middles[i];
            if (isHigh != (last[i] > middles[i])) {
                edges.push_back({sample.time, circuit.nodeNames()[i], isHigh ? "1" : "0"});
            }
        }
        last = sample.nodes;
        return true;
    });
    for (const std::string& node : circuit.eventNodes()) {
        for (const auto& [time, state] : stateSequence(circuit.session().events(node))) {
            if (time > card.start) {
                edges.push_back({time, node, state});
            }
        }
    }
    std::ranges::stable_sort(edges, {}, &Edge::time);
    return edges;
}

} // namespace

std::vector<double> distinctEdges(CircuitUnderTest& circuit, const TransientCard& card,
                                  double resolution) {
    using States = std::map<std::string, std::string>;
    States states;
    std::set<std::pair<std::string, States>> seen;
    std::vector<double> times;
    for (const Edge& edge : allEdges(circuit, card)) {
        states[edge.node] = edge.state;
        const bool isNew = seen.emplace(edge.node, states).second;
        if (isNew && (times.empty() || edge.time > times.back() + resolution)) {
            times.push_back(edge.time);
        }
    }
    return times;
}

} // namespace fieldline
