#include "analyses/board/ranking.hpp"

#include "analyses/board/circuit_returns.hpp"
#include "analyses/board/limits.hpp"
#include "analyses/board/load_cases.hpp"
#include "analyses/board/ranked_pins.hpp"
#include "analyses/parallel.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

/// The peak as a net has it: its load is an index of the net's own ports.
void keepHigher(std::optional<BandPeak>& kept, std::optional<BandPeak> peak, std::size_t port) {
    if (peak && (!kept || peak->worst.greatest > kept->worst.greatest)) {
        peak->load = port;
        kept = peak;
    }
}

void takeFigures(RankedNet& net, const std::vector<RankedPin>& pins, bool usesParts) {
    const std::vector<Port>& ports = net.model.ports;
    for (const RankedPin& pin : pins) {
        const std::size_t port = std::ranges::find(ports, pin.pad, &Port::pad) - ports.begin();
        if (pin.hasFigure() && pin.against.empty() && port < ports.size() &&
            speaksForNet(pin, pins, usesParts)) {
            keepHigher(net.peak, pin.peak, port);
            for (std::size_t band = 0; band < net.bands.size(); ++band) {
                keepHigher(net.bands.at(band), pin.bands.at(band), port);
            }
        }
    }
}

std::string tiedNet(const Board& board, const NetCircuit& circuit, std::size_t net) {
    for (const CircuitElement& element : circuit.elements) {
        const CircuitPad& first = circuit.pads[element.first];
        const CircuitPad& second = circuit.pads[element.second.value_or(element.first)];
        const bool isTie = !board.footprints[first.footprint].joinedPads.empty();
        if (isTie && (first.pad.net == net) != (second.pad.net == net)) {
            return board.nets[first.pad.net == net ? second.pad.net : first.pad.net].name;
        }
    }
    return "";
}

} // namespace

std::vector<Band> bandsOf(Band sweep) {
    std::vector<Band> bands{sweep};
    for (std::size_t i = 0; i + 1 < bandTops.size(); ++i) {
        if (bandTops.at(i) > sweep.from && bandTops.at(i) < sweep.to) {
            bands.back().to = bandTops.at(i);
            bands.push_back({bandTops.at(i), sweep.to});
        }
    }
    return bands;
}

Ranking::Ranking(const Assembly& assembly, const CopperMap& copper,
                 const std::vector<std::size_t>& nets, RankingSettings settings,
                 const FieldModel& field, const OnProgress& progress)
    : assembly_(assembly), settings_(std::move(settings)) {
    std::vector<std::size_t> ranked = nets;
    std::erase_if(ranked, [&](std::size_t net) {
        return assembly.roles()[net] == NetRole::ground && !settings_.ranksGround;
    });
    circuits_ = circuitsOf(assembly, copper, ranked);
    modelNets(copper, field);
    const std::vector<VictimExposure> exposures = expose(field, progress);
    std::map<std::size_t, std::size_t> circuitOfNet;
    for (std::size_t i = 0; i < circuits_.size(); ++i) {
        for (const std::size_t net : circuits_[i].nets) {
            circuitOfNet[net] = i;
        }
    }
    for (const std::size_t net : nets) {
        if (const auto found = circuitOfNet.find(net); found != circuitOfNet.end()) {
            addNet(net, found->second, exposures[found->second]);
        } else {
            addNet(net, std::nullopt, {});
        }
    }
    sort();
}

std::vector<NetModel> Ranking::modelsOf(const NetCircuit& circuit) const {
    std::vector<NetModel> models;
    models.reserve(circuit.nets.size());
    for (const std::size_t net : circuit.nets) {
        models.push_back(models_.at(net));
    }
    return models;
}

void Ranking::modelNets(const CopperMap& copper, const FieldModel& field) {
    const Board& board = assembly_.board();
    std::vector<std::size_t> nets;
    for (const NetCircuit& circuit : circuits_) {
        for (const std::size_t net : circuit.nets) {
            nets.push_back(net);
            models_.try_emplace(net);
        }
    }
    parallelFor(nets.size(), [&](std::size_t i) {
        NetModel& model = models_.at(nets[i]);
        model = modelNet(board, nets[i], copper, settings_.band.to);
        field.complete(model, settings_.band.to);
        if (!assembly_.usesParts()) {
            inspectTies(board, nets[i], model.findings);
        }
    });
    if (assembly_.usesParts()) {
        followReturns(assembly_, copper, settings_.band, circuits_, models_);
    }
    for (const NetCircuit& circuit : circuits_) {
        for (const std::size_t index : circuit.cutAt) {
            const CircuitPad& pad = circuit.pads[index];
            const Point place = board.land(pad.pad).centre;
            models_.at(pad.pad.net)
                .findings.push_back(
                    {Finding::Kind::tooLarge, place, 0,
                     fmt::format("circuit cut at {}: parts join more than {} nets, so {} leads to "
                                 "the ground",
                                 kicadCoordinates(place), mostNetsOfACircuit, pad.name)});
        }
    }
}

std::vector<VictimExposure> Ranking::expose(const FieldModel& field, const OnProgress& progress) {
    std::vector<Victim> victims;
    std::vector<std::size_t> owners;
    for (std::size_t i = 0; i < circuits_.size(); ++i) {
        Victim victim = victimOf(assembly_.board(), circuits_[i], modelsOf(circuits_[i]));
        if (!victim.copper.tubes.empty()) {
            victims.push_back(std::move(victim));
            owners.push_back(i);
        }
    }
    std::vector<VictimExposure> found = field.expose(victims, bandsOf(settings_.band), progress);
    std::vector<VictimExposure> exposures(circuits_.size());
    for (std::size_t i = 0; i < victims.size(); ++i) {
        if (found[i].empty() && victims[i].copper.deservesFigure) {
            const Point place = victims[i].copper.tubes.front().path.front();
            models_.at(circuits_[owners[i]].nets.front())
                .findings.push_back({Finding::Kind::tooLarge, place, 0,
                                     fmt::format("too large at {}: it spans too many wavelengths, "
                                                 "or has too much track without a plane",
                                                 kicadCoordinates(place))});
        }
        exposures[owners[i]] = std::move(found[i]);
    }
    return exposures;
}

void Ranking::addNet(std::size_t net, std::optional<std::size_t> circuit,
                     const VictimExposure& exposure) {
    RankedNet ranked{.role = assembly_.roles()[net], .isTakenAsGround = !circuit};
    ranked.model.net = net;
    std::vector<RankedPin> pins;
    if (circuit) {
        ranked.model = models_.at(net);
        // A pour that is taken as one node has no figure of its own.
        const bool isModelled = !ranked.model.ports.empty();
        pins = pinsOfNet(assembly_.board(), net, circuits_[*circuit], *circuit,
                         isModelled ? exposure : VictimExposure{}, bandsOf(settings_.band));
        takeFigures(ranked, pins, assembly_.usesParts());
        ranked.tiedTo = tiedNet(assembly_.board(), circuits_[*circuit], net);
        noteDoubts(circuits_[*circuit], ranked, pins);
    } else {
        pins = pinsOfGround(assembly_, net);
    }
    applyLimits(assembly_, settings_, ranked, pins);
    nets_.push_back(std::move(ranked));
    pins_.insert(pins_.end(), pins.begin(), pins.end());
}

// What is left out of one net is left out of all that parts join to it. The net's status names the
// gravest such flag.
void Ranking::noteDoubts(const NetCircuit& circuit, RankedNet& net,
                         std::vector<RankedPin>& pins) const {
    const Board& board = assembly_.board();
    double missingShare = 0; // of the figure; the voltages of flaws add, not their decibels
    std::optional<Finding> gravest;
    for (const std::size_t other : circuit.nets) {
        for (const Finding& finding : models_.at(other).findings) {
            missingShare += std::pow(10, finding.worth / 20) - 1;
            if (other != net.model.net && !finding.isHarmless() &&
                (!gravest || finding.worth > gravest->worth)) {
                gravest = finding;
                gravest->text += " on the joined net " + board.nets[other].name;
            }
        }
    }
    if (gravest) {
        net.model.findings.push_back(*gravest);
    }
    const auto unread = std::ranges::find_if(
        circuit.pads, [&](const CircuitPad& pad) { return assembly_.isUnread(pad.footprint); });
    for (RankedPin& pin : pins) {
        pin.worthOfFlags = 20 * std::log10(1 + missingShare);
        pin.unreadPart =
            unread != circuit.pads.end() ? board.footprints[unread->footprint].reference : "";
    }
}

void Ranking::sort() {
    const bool usesParts = assembly_.usesParts();
    std::ranges::stable_sort(nets_, std::greater{}, [&](const RankedNet& net) {
        const bool flagged = net.model.isFlagged();
        return std::tuple{net.margin.has_value(),
                          -net.margin.value_or(0),
                          !net.isTakenAsGround,
                          flagged && (!usesParts || !net.peak),
                          (flagged && !usesParts) != net.peak.has_value(),
                          net.perVoltPerMetre(),
                          assembly_.board().nets[net.model.net].length};
    });
    std::ranges::stable_sort(pins_, std::greater{}, [](const RankedPin& pin) {
        const double pickup = pin.hasFigure() ? pin.peak.worst.greatest : -1;
        return std::tuple{pin.margin.has_value(), -pin.margin.value_or(0),
                          pin.isOfChip && pickup > 0, pickup};
    });
}

} // namespace fieldline
