#include "analyses/board/ranking.hpp"

#include "analyses/parallel.hpp"
#include "models/analysis/network_solver.hpp"
#include "models/input_error.hpp"
#include "plugin/cards/read_section.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

std::vector<NodePair> padVoltages(const NetModel& model) {
    std::vector<NodePair> ports;
    ports.reserve(model.ports.size());
    for (const Port& port : model.ports) {
        ports.push_back({port.node});
    }
    return ports;
}

} // namespace

std::vector<LumpedPart> Terminations::partsAt(const Port& port) const {
    const double ohms =
        padResistances.contains(port.pad) ? padResistances.at(port.pad) : resistance;
    std::vector<LumpedPart> parts{{LumpedPart::Kind::resistor, {port.node}, ohms}};
    if (capacitance > 0) {
        parts.push_back({LumpedPart::Kind::capacitor, {port.node}, capacitance});
    }
    return parts;
}

Ranking::Ranking(const Board& board, const CopperMap& copper, const std::vector<std::size_t>& nets,
                 Terminations terminations, Band band, const OnProgress& progress)
    : terminations_(std::move(terminations)), nets_(nets.size()) {
    parallelFor(nets.size(),
                [&](std::size_t i) { nets_[i].model = modelNet(board, nets[i], copper); });
    solveSections(board);
    const auto search = [&](std::size_t i) {
        NetModel& model = nets_[i].model;
        try {
            if (model.deservesFigure) {
                nets_[i].peak = worstOverBand(loadedNetwork(model), padVoltages(model), band);
            }
        } catch (const InputError& error) {
            const Point place = model.tubes.front().path.front();
            model.findings.push_back(
                {Finding::Kind::tooLarge, place, 0,
                 fmt::format("too large at {}: {}", kicadCoordinates(place), error.what())});
        }
    };
    parallelFor(nets.size(), search, progress);
    std::ranges::stable_sort(nets_, std::greater{}, [&](const RankedNet& net) {
        const bool flagged = net.model.isFlagged();
        return std::tuple{flagged, flagged != net.peak.has_value(), net.perVoltPerMetre(),
                          board.nets[net.model.net].length};
    });
}

void Ranking::solveSections(const Board& board) {
    std::vector<std::pair<const Strip, Solved>*> fresh;
    for (const RankedNet& net : nets_) {
        for (const TrackTube& tube : net.model.tubes) {
            if (net.model.deservesFigure && !sections_.contains(tube.strip)) {
                fresh.push_back(&*sections_.try_emplace(tube.strip).first);
            }
        }
    }
    parallelFor(fresh.size(), [&](std::size_t i) {
        auto& [strip, solved] = *fresh[i];
        Card card(ModelKind::taylor);
        card.set("w", {strip.width});
        for (const auto& [name, value] : strip.parameters()) {
            card.set(name, {value});
        }
        try {
            Warnings warnings;
            const CrossSection section = readSection(card, 1, warnings);
            solved = {section.conductors, UniformLine(perUnitLength(section), 1)};
        } catch (const InputError& error) {
            throw InputError(fmt::format("tracks of {} on {}: {}", showWithUnit(strip.width, "m"),
                                         board.stackup.layers[strip.layer].name, error.what()));
        }
    });
}

LineNetwork Ranking::loadedNetwork(const NetModel& model) const {
    LineNetwork network = withSolvedTubes(model, [&](const TrackTube& track) {
        const Solved& solved = sections_.at(track.strip);
        const Layout layout{track.route(), solved.conductors, track.strip.permittivity};
        return Tube{
            .line = std::make_shared<UniformLine>(solved.line->withLength(layout.lineLength())),
            .near = {track.from},
            .far = {track.to},
            .layout = track.strip.side == Side::shielded ? std::nullopt : std::optional(layout),
            .face = int(track.strip.side)};
    });
    for (const Port& port : model.ports) {
        std::ranges::copy(terminations_.partsAt(port), std::back_inserter(network.parts));
    }
    return network;
}

std::vector<double> Ranking::curve(const RankedNet& net,
                                   const std::vector<double>& frequencies) const {
    const LineNetwork network = loadedNetwork(net.model);
    const BandPeak peak = net.peak.value();
    std::vector<double> values(frequencies.size());
    parallelFor(values.size(), [&](std::size_t i) {
        NetworkSolver solver(network);
        solver.solve(frequencies[i]);
        values[i] = worstCase(solver.receivingPattern({net.model.ports[peak.load].node}, peak.face),
                              Directions::all)
                        .greatest;
    });
    return values;
}

} // namespace fieldline
