#include "analyses/board/net_circuit.hpp"

#include "analyses/board/differential_pairs.hpp"
#include "analyses/board/load_cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace fieldline {
namespace {

using NetPairs = std::vector<std::pair<std::size_t, std::size_t>>;

bool isSignal(const Assembly& assembly, std::size_t net) {
    return net != 0 && assembly.roles()[net] == NetRole::signal;
}

/// Pairs first, then by rising impedance, so that the limit of size cuts where it matters least.
NetPairs joinsOf(const Assembly& assembly, const NetPairs& pairs) {
    constexpr double midBand = 500e6; // Hz
    std::multimap<double, std::pair<std::size_t, std::size_t>> byImpedance;
    for (const BoardPart& part : assembly.parts()) {
        for (const TwoTerminal& element : part.elements) {
            byImpedance.emplace(std::abs(element.impedance.at(midBand)),
                                std::pair{element.first.net, element.second.net});
        }
    }
    NetPairs joins = pairs;
    for (const auto& [ohms, nets] : byImpedance) {
        joins.push_back(nets);
    }
    std::erase_if(joins, [&](const auto& nets) {
        return !isSignal(assembly, nets.first) || !isSignal(assembly, nets.second);
    });
    return joins;
}

/// For each net, the nets of its circuit in rising order.
std::vector<std::vector<std::size_t>> groupsOf(std::size_t nets, const NetPairs& joins) {
    std::vector<std::vector<std::size_t>> groups(nets);
    for (std::size_t net = 0; net < nets; ++net) {
        groups[net] = {net};
    }
    for (const auto& [first, second] : joins) {
        std::vector<std::size_t> both;
        std::ranges::set_union(groups[first], groups[second], std::back_inserter(both));
        if (both.size() <= mostNetsOfACircuit) {
            for (const std::size_t net : both) {
                groups[net] = both;
            }
        }
    }
    return groups;
}

/// Only nets that meet on a part have a difference that matters.
NetPairs pairsOnAPart(const Assembly& assembly) {
    const Board& board = assembly.board();
    NetPairs pairs = differentialPairs(board);
    std::erase_if(pairs, [&](const auto& nets) {
        return std::ranges::none_of(assembly.parts(), [&](const BoardPart& part) {
            return part.hasPins && std::ranges::count(part.pads, nets.first, &PadIndex::net) > 0 &&
                   std::ranges::count(part.pads, nets.second, &PadIndex::net) > 0;
        });
    });
    return pairs;
}

class CircuitBuilder {
public:
    CircuitBuilder(const Assembly& assembly, const CopperMap& copper,
                   const std::vector<std::size_t>& nets)
        : assembly_(assembly), board_(assembly.board()), copper_(copper), circuit_{nets} {
        for (const std::size_t net : nets) {
            addPads(net);
        }
    }

    void addElements() {
        std::set<std::size_t> footprints;
        for (const CircuitPad& pad : circuit_.pads) {
            footprints.insert(pad.footprint);
        }
        for (const std::size_t footprint : footprints) {
            for (const TwoTerminal& element : assembly_.parts()[footprint].elements) {
                addElement(board_.footprints[footprint].reference, element);
            }
        }
    }

    /// Each pin of the positive net with the nearest of the negative net on the same part.
    void addPair(std::size_t positive, std::size_t negative) {
        const std::vector<CircuitPad>& pads = circuit_.pads;
        for (std::size_t i = 0; i < pads.size(); ++i) {
            if (pads[i].pad.net != positive || !assembly_.parts()[pads[i].footprint].hasPins) {
                continue;
            }
            std::map<double, std::size_t> byDistance;
            for (std::size_t j = 0; j < pads.size(); ++j) {
                if (pads[j].pad.net == negative && pads[j].footprint == pads[i].footprint) {
                    byDistance[norm(board_.land(pads[j].pad).centre -
                                    board_.land(pads[i].pad).centre)] = j;
                }
            }
            if (!byDistance.empty()) {
                circuit_.pairs.emplace_back(i, byDistance.begin()->second);
            }
        }
    }

    NetCircuit finished() {
        circuit_.cases = likelyWorstCases(board_, circuit_);
        return circuit_;
    }

private:
    void addPads(std::size_t net) {
        const std::vector<Land>& lands = board_.nets[net].lands;
        std::map<std::string, PadIndex> byName;
        for (std::size_t land = 0; land < lands.size(); ++land) {
            byName.try_emplace(lands[land].name, PadIndex{net, land});
        }
        byName.erase("");
        for (const auto& [name, pad] : byName) {
            indices_[{net, name}] = circuit_.pads.size();
            circuit_.pads.push_back({pad, name, assembly_.footprintOf(pad), assembly_.isOfChip(pad),
                                     assembly_.loadsAt(pad)});
        }
    }

    [[nodiscard]] std::optional<std::size_t> indexOf(PadIndex pad) const {
        const auto found = indices_.find({pad.net, board_.land(pad).name});
        return found != indices_.end() ? std::optional(found->second) : std::nullopt;
    }

    void addElement(const std::string& reference, TwoTerminal element) {
        if (!indexOf(element.first)) {
            std::swap(element.first, element.second);
        }
        const std::optional<std::size_t> first = indexOf(element.first);
        if (!first || element.second.net == 0) {
            return;
        }
        const std::optional<std::size_t> second = indexOf(element.second);
        describe(*first, element, element.second.net);
        if (second) {
            describe(*second, element, element.first.net);
        } else if (isSignal(assembly_, element.second.net)) {
            circuit_.cutAt.push_back(*first);
        } else {
            element.impedance.seriesInductance +=
                inductanceToPlane(board_, copper_, element.second);
        }
        circuit_.elements.push_back({reference, *first, second, element.impedance});
    }

    void describe(std::size_t pad, const TwoTerminal& element, std::size_t farNet) {
        std::string& text = circuit_.pads[pad].elements;
        text += fmt::format("{}{} to {}", text.empty() ? "" : "; ",
                            describeValue(element.kind, element.value), board_.nets[farNet].name);
    }

    const Assembly& assembly_;
    const Board& board_;
    const CopperMap& copper_;
    NetCircuit circuit_;
    std::map<std::pair<std::size_t, std::string>, std::size_t> indices_;
};

} // namespace

std::vector<std::size_t> NetCircuit::padsOf(std::size_t port) const {
    if (port < pads.size()) {
        return {port};
    }
    return {pairs[port - pads.size()].first, pairs[port - pads.size()].second};
}

std::vector<NetCircuit> circuitsOf(const Assembly& assembly, const CopperMap& copper,
                                   const std::vector<std::size_t>& nets) {
    const bool usesParts = assembly.usesParts();
    const NetPairs pairs = usesParts ? pairsOnAPart(assembly) : NetPairs{};
    const std::vector<std::vector<std::size_t>> groups =
        groupsOf(assembly.board().nets.size(), usesParts ? joinsOf(assembly, pairs) : NetPairs{});
    std::vector<NetCircuit> circuits;
    std::set<std::size_t> built;
    for (const std::size_t net : nets) {
        if ((usesParts && !isSignal(assembly, net)) || !built.insert(groups[net].front()).second) {
            continue;
        }
        CircuitBuilder builder(assembly, copper, groups[net]);
        if (usesParts) {
            builder.addElements();
        }
        for (const auto& [positive, negative] : pairs) {
            if (groups[positive] == groups[net]) {
                builder.addPair(positive, negative);
            }
        }
        circuits.push_back(builder.finished());
    }
    return circuits;
}

} // namespace fieldline
