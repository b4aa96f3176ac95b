#include "analyses/board/exported_circuit.hpp"

#include "analyses/board/endless_planes.hpp"
#include "analyses/board/load_cases.hpp"
#include "analyses/board/ranked_pins.hpp"
#include "analyses/board/spice_pin.hpp"

#include <fmt/core.h>

#include <utility>

namespace fieldline {
namespace {

/// Nothing joins the two, so each case of the one may go with any of the other.
NetCircuit sideBySide(NetCircuit first, const NetCircuit& second) {
    const std::size_t shift = first.pads.size();
    first.nets.insert(first.nets.end(), second.nets.begin(), second.nets.end());
    first.pads.insert(first.pads.end(), second.pads.begin(), second.pads.end());
    for (CircuitElement element : second.elements) {
        element.first += shift;
        element.second = element.second ? std::optional(*element.second + shift) : std::nullopt;
        first.elements.push_back(element);
    }
    first.cases.resize(std::max(first.cases.size(), second.cases.size()),
                       LoadChoice(first.cases.front()));
    for (std::size_t i = 0; i < first.cases.size(); ++i) {
        const LoadChoice& other = second.cases[i < second.cases.size() ? i : 0];
        first.cases[i].insert(first.cases[i].end(), other.begin(), other.end());
    }
    return first;
}

std::size_t padIndexOf(const NetCircuit& circuit, std::size_t net, const std::string& name) {
    const auto isIt = [&](const CircuitPad& pad) {
        return pad.pad.net == net && pad.name == name;
    };
    return std::ranges::find_if(circuit.pads, isIt) - circuit.pads.begin();
}

/// The chosen nets' pads come as in their bare subcircuit, so that they get the same names.
std::vector<std::size_t> pinOrderOf(const NetCircuit& circuit, const std::vector<RankedNet>& nets) {
    std::vector<std::size_t> order;
    const auto add = [&](std::size_t pad) {
        if (pad < circuit.pads.size() && std::ranges::count(order, pad) == 0) {
            order.push_back(pad);
        }
    };
    for (const RankedNet& net : nets) {
        for (const Port& port : net.model.ports) {
            add(padIndexOf(circuit, net.model.net, port.pad));
        }
    }
    for (std::size_t pad = 0; pad < circuit.pads.size(); ++pad) {
        add(pad);
    }
    return order;
}

void watchPins(ExportedCircuit& exported, const Ranking& ranking, std::size_t net) {
    std::vector<RankedPin> pins = ranking.pins();
    std::erase_if(pins, [&](const RankedPin& pin) { return pin.net != net; });
    for (const RankedPin& pin : pins) {
        if (!pin.against.empty() || !speaksForNet(pin, pins, ranking.assembly().usesParts())) {
            continue;
        }
        const std::size_t pad = padIndexOf(exported.circuit, net, pin.pad);
        const BandPeak peak = pin.hasFigure() ? pin.peak : BandPeak{};
        if (exported.watched.empty() || peak.worst.greatest > exported.ranked.peak.worst.greatest) {
            exported.ranked = {pin.source ? pin.source->worstCase : 0, pad, peak};
        }
        exported.watched.push_back(pad);
    }
}

} // namespace

Victim ExportedCircuit::watchedVictim() const {
    Victim own = victim;
    own.copper.deservesFigure = true;
    for (LoadCase& loads : own.cases) {
        const std::vector<NodePair> all = std::exchange(loads.ports, {});
        for (const std::size_t pad : watched) {
            loads.ports.push_back(all[pad]);
        }
    }
    return own;
}

WorstLoading ExportedCircuit::worstOf(const VictimExposure& exposure) const {
    WorstLoading worst{0, watched.front(), highestOf(exposure.front().front().peaks)};
    for (std::size_t loadCase = 0; loadCase < exposure.size(); ++loadCase) {
        for (std::size_t i = 0; i < watched.size(); ++i) {
            const BandPeak& peak = highestOf(exposure[loadCase][i].peaks);
            if (peak.worst.greatest > worst.peak.worst.greatest) {
                worst = {loadCase, watched[i], peak};
            }
        }
    }
    return worst;
}

std::optional<ExportedCircuit> exportedCircuit(const Ranking& ranking,
                                               const std::vector<RankedNet>& nets) {
    if (std::ranges::any_of(nets, &RankedNet::isTakenAsGround)) {
        return std::nullopt;
    }
    const std::vector<NetCircuit>& circuits = ranking.circuits();
    ExportedCircuit exported{circuits.size() == 1 ? circuits.front()
                                                  : sideBySide(circuits.at(0), circuits.at(1))};
    exported.victim =
        victimOf(ranking.assembly().board(), exported.circuit, ranking.modelsOf(exported.circuit));
    exported.pinOrder = pinOrderOf(exported.circuit, nets);
    for (const RankedNet& net : nets) {
        watchPins(exported, ranking, net.model.net);
    }
    return exported.watched.empty() ? std::nullopt : std::optional(exported);
}

std::string modelIncludes(const NetCircuit& circuit) {
    std::set<std::string> cards;
    for (const CircuitPad& pad : circuit.pads) {
        for (const PinLoad& load : pad.loads) {
            if (load.model) {
                cards.insert(includeCardOf(*load.model));
            }
        }
    }
    std::string text;
    for (const std::string& card : cards) {
        text += card;
    }
    return text;
}

void addLoads(SpiceWriter& body, const ExportedCircuit& exported, std::size_t loadCase,
              std::vector<std::string> nodes) {
    NetCircuit linear = exported.circuit;
    const NetModel& copper = exported.victim.copper;
    const LoadChoice& choice = linear.cases[loadCase];
    for (const std::size_t index : exported.pinOrder) {
        CircuitPad& pad = linear.pads[index];
        PinLoad& load = pad.loads[choice[index]];
        const std::string& node = nodes[copper.ports[index].node];
        const char* const between = pad.elements.empty() ? "" : "; ";
        body.text += spiceComment(pad.name + ": " + load.text + between + pad.elements);
        // Copper between capacitors needs an operating point.
        body.text += fmt::format("Rleak{} {} 0 10g\n", index + 1, node);
        if (load.model) {
            body.text += fmt::format("Xpin{} {} 0 {}\n", index + 1, node, load.model->subcircuit);
            load.impedance = {};
        }
    }
    const LoadCase loads = loadCaseOf(linear, copper, choice);
    while (std::ssize(nodes) < loads.nodes) {
        nodes.push_back(body.newNode(fmt::format("l{}", nodes.size())));
    }
    body.addParts(loads.parts, nodes, "part");
}

const std::string& LoadedSubcircuit::pinOf(const ExportedCircuit& exported, std::size_t pad) const {
    return pins[std::ranges::find(exported.pinOrder, pad) - exported.pinOrder.begin()];
}

LoadedSubcircuit endlessSubcircuit(const Board& board, const ExportedCircuit& exported, Band band,
                                   const std::string& name) {
    const std::array victims{exported.watchedVictim()};
    const VictimExposure exposure =
        EndlessPlanes(board.stackup, false).expose(victims, bandsOf(band), {}).front();
    const WorstLoading worst = exposure.empty() ? exported.ranked : exported.worstOf(exposure);
    const NetModel& copper = exported.victim.copper;
    SpiceWriter body(board);
    const std::vector<std::string> nodes = body.nameNodes(copper, 'a', exported.pinOrder);
    body.addNet(copper, nodes);
    addLoads(body, exported, worst.loadCase, nodes);
    return {name, body.pins, worst,
            spiceComment("With the board's parts and the pins' loads, over endless planes.") +
                withFreeAngles(name, body, worst.peak)};
}

} // namespace fieldline
