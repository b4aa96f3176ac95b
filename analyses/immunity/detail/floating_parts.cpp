#include "analyses/immunity/detail/floating_parts.hpp"

#include "formats/files/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

struct PlacedPart {
    std::set<std::string> pins;
    bool usesNodeZero = false;
};

/// How many words after the name are certainly nodes, where a later one may be a value of 0.
std::size_t certainNodes(const FlatNetlist::Element& element) {
    const char kind = element.name.front();
    if (contains("qjz", {&kind, 1})) {
        return 3;
    }
    const bool hasFourNodes = contains("egmsto", {&kind, 1}) && !contains(element.arguments, "=");
    return hasFourNodes || kind == 'm' ? 4 : 2;
}

/// By their paths. ngspice calls R1 of the instance X2 in X1 "r.x1.x2.r1".
std::map<std::string, PlacedPart> placedParts(const CircuitUnderTest& circuit) {
    std::map<std::string, PlacedPart> parts;
    for (const FlatNetlist::Element& element : circuit.netlist().elements()) {
        const std::string& name = element.name;
        const std::size_t first = name.find('.') + 1;
        const std::vector<std::string> nodes = element.nodes();
        const bool isOurs = name.substr(name.rfind('.') + 2).starts_with("fl_");
        for (std::size_t end = name.find('.', first); first > 0 && end != std::string::npos;
             end = name.find('.', end + 1)) {
            const std::string path = name.substr(first, end - first);
            PlacedPart& part = parts[path];
            for (std::size_t i = 0; i < nodes.size(); ++i) {
                if (nodes[i] == "0") {
                    part.usesNodeZero = part.usesNodeZero || (i < certainNodes(element) && !isOurs);
                } else if (!nodes[i].starts_with(path + ".") &&
                           circuit.start().find(nodes[i]) != nullptr) {
                    part.pins.insert(nodes[i]);
                }
            }
        }
    }
    return parts;
}

/// The X card of an instance, as words without its parameters; empty if it is not found.
std::vector<std::string> cardOfInstance(const Deck& deck, const std::string& path) {
    std::vector<std::string> found;
    std::string scope;
    for (const std::string_view instance : split(path, '.')) {
        found.clear();
        std::vector<std::string> open{""};
        for (const DeckCard& card : deck.cards()) {
            const std::string text = lowered(card.text);
            const std::vector<std::string_view> parts = words(text);
            if (card.keyword() == ".subckt" && parts.size() > 1) {
                open.emplace_back(parts[1]);
            } else if (card.keyword() == ".ends" && open.size() > 1) {
                open.pop_back();
            } else if (card.keyword() == instance && open.back() == scope) {
                const auto isParameter = [](std::string_view word) {
                    return word.starts_with("params:") || contains(word, "=");
                };
                found.assign(parts.begin(), std::ranges::find_if(parts, isParameter));
            }
        }
        scope = found.empty() ? "?" : found.back();
    }
    return found;
}

/// True if, at some frequency, `ground` follows `supply`, and every pin has much of that.
bool movesAsOne(const PlacedPart& part, const std::string& ground, const std::string& supply,
                const Result& response) {
    constexpr double leastResponse = 1e6; // beside the drive of 1e12
    for (std::size_t i = 0; i < response.axis()->real.size(); ++i) {
        const auto phasor = [&](const std::string& pin) {
            const Trace* const trace = response.find(pin);
            return trace != nullptr ? trace->at(i) : 0;
        };
        const double common = std::abs(phasor(ground));
        const auto follows = [&](const std::string& pin) {
            return std::abs(phasor(pin)) > 0.1 * common;
        };
        if (common > leastResponse && std::abs(phasor(supply) - phasor(ground)) < 0.05 * common &&
            std::ranges::all_of(part.pins, follows)) {
            return true;
        }
    }
    return false;
}

/// Its rails are among the pins with the highest and the lowest voltage at rest.
bool floatsOnDisturbance(const PlacedPart& part, const Result& start, const Result& response) {
    constexpr double leastSupply = 0.8; // V
    constexpr double nearRail = 0.05;
    const auto restingVolts = [&](const std::string& pin) {
        return start.find(pin)->real.front();
    };
    if (part.pins.size() < 3) {
        return false;
    }
    const auto [lowest, highest] = std::ranges::minmax(part.pins, {}, restingVolts);
    const double bottom = restingVolts(lowest) + nearRail;
    const double top = restingVolts(highest) - nearRail;
    const auto loudnessOnTop = [&](const std::string& pin) {
        const Trace* const trace = response.find(pin);
        return trace != nullptr && restingVolts(pin) > top ? std::abs(trace->at(0)) : -1;
    };
    const std::string supply = std::ranges::max(part.pins, {}, loudnessOnTop);
    return top - bottom > leastSupply &&
           std::ranges::any_of(part.pins, [&](const std::string& ground) {
               return restingVolts(ground) < bottom && movesAsOne(part, ground, supply, response);
           });
}

} // namespace

std::vector<std::string> warningsOfFloatingParts(const CircuitUnderTest& circuit,
                                                 const Result& response) {
    std::vector<std::string> warnings;
    std::string reported = "?";
    std::set<std::string> named;
    for (const auto& [path, part] : placedParts(circuit)) {
        if (path.starts_with(reported + ".") || !part.usesNodeZero ||
            !floatsOnDisturbance(part, circuit.start(), response)) {
            continue;
        }
        // Node 0 may come in by a pin, and the library's benches stand on it by design.
        const std::vector<std::string> card = cardOfInstance(circuit.deck(), path);
        if (card.empty() || card.back().starts_with("fl_") || std::ranges::count(card, "0") > 0 ||
            std::ranges::count(card, "gnd") > 0) {
            continue;
        }
        reported = path;
        if (!named.insert(card.back()).second) {
            continue;
        }
        warnings.push_back(fmt::format(
            "the subcircuit {} of {} uses node 0 inside, but its own ground moves against that "
            "node, so it may see a disturbance that the real part does not; in its model, replace "
            "node 0 by its ground pin",
            card.back(), path));
    }
    return warnings;
}

} // namespace fieldline
