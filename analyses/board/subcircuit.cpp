#include "analyses/board/subcircuit.hpp"

#include "analyses/board/finite_subcircuit.hpp"
#include "formats/files/text.hpp"
#include "formats/kicad/names.hpp"
#include "formats/spice/bench_lines.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

namespace fieldline {
namespace {

/// The same whichever nets are exported, so that files of one board can be included together.
std::string subcircuitName(const Board& board, const std::vector<RankedNet>& nets) {
    std::set<std::string> used;
    std::vector<std::string> parts;
    for (std::size_t index = 1; index < board.nets.size(); ++index) {
        std::string name = unusedName("net_" + spiceName(board.nets[index].name), used);
        if (std::ranges::any_of(nets,
                                [&](const RankedNet& net) { return net.model.net == index; })) {
            parts.push_back(std::move(name));
        }
    }
    return fmt::format("{}", fmt::join(parts, "_"));
}

std::string headingOf(const Board& board, const std::vector<RankedNet>& nets) {
    std::string text;
    for (const RankedNet& net : nets) {
        text += spiceComment("Net " + board.nets[net.model.net].name +
                             " of a KiCad board, by fieldline board");
        for (const Finding& finding : net.model.findings) {
            text += spiceComment("Not modelled: " + finding.text);
        }
    }
    return text;
}

/// The lines of a pair are coupled where they run side by side.
SpiceWriter bareBody(const Board& board, const CopperMap& copper,
                     const std::vector<RankedNet>& nets) {
    std::vector<NetModel> models;
    std::ranges::transform(nets, std::back_inserter(models), &RankedNet::model);
    std::vector<CoupledTube> pairs;
    if (models.size() == 2) {
        pairs = takeCoupledTubes(models[0], models[1], Surroundings(board, models[0].net, copper));
    }
    SpiceWriter body(board);
    std::vector<std::vector<std::string>> nodes;
    nodes.reserve(models.size());
    for (const NetModel& model : models) {
        nodes.push_back(body.nameNodes(model, nodes.empty() ? 'a' : 'b'));
    }
    for (std::size_t i = 0; i < models.size(); ++i) {
        body.addNet(models[i], nodes[i]);
    }
    for (const CoupledTube& pair : pairs) {
        body.addPair(pair, nodes[0], nodes[1]);
    }
    return body;
}

std::string terminationCards(const std::vector<std::string>& pins,
                             const std::vector<RankedNet>& nets, const Terminations& terminations) {
    std::string cards;
    auto pin = pins.begin();
    for (const RankedNet& net : nets) {
        for (const Port& port : net.model.ports) {
            for (const LumpedPart& part : terminations.partsAt(port)) {
                cards += partCard(part, *pin, *pin, "0");
            }
            ++pin;
        }
    }
    return cards;
}

std::string benchFor(const std::string& circuit, const BenchSettings& bench, double frequency) {
    return asBenchLines(fmt::format(
        "Vfield field 0 dc 0 ac {0} sin(0 {0} {1})\n{2}.ac lin {3} {4} {5}\n", show(bench.field),
        show(frequency), circuit, bench.band.to > bench.band.from ? 600 : 1, show(bench.band.from),
        show(bench.band.to)));
}

/// The rest of the export is of use without it, so a board that cannot be solved gets a warning.
void addFiniteBoard(Subcircuit& circuit, const FiniteBoard& field, const Board& board,
                    const ExportedCircuit& exported, Band wanted, const std::string& direction) {
    constexpr double allowedError = 0.5; // dB
    const std::string name = circuit.name + "_finite";
    std::vector<std::string>& warnings = circuit.remarks.warnings;
    const std::optional<Band> band = bandToFit(field, wanted);
    if (!band) {
        warnings.push_back(name + " is left out, since the planes are endless in all of this band");
        return;
    }
    WorstLoading worst = exported.ranked;
    if (wanted.from < band->from || wanted.to > band->to) {
        warnings.push_back(fmt::format("{} holds only from {} to {}", name,
                                       showWithUnit(band->from, "Hz"),
                                       showWithUnit(band->to, "Hz")));
    }
    try {
        if (worst.peak.frequency < band->from || worst.peak.frequency > band->to) {
            const std::array victims{exported.watchedVictim()};
            const std::array bands{Band{std::max(wanted.from, band->from), band->to}};
            const VictimExposure exposure = field.expose(victims, bands, {}).front();
            worst = exposure.empty() ? worst : exported.worstOf(exposure);
        }
        const FiniteSubcircuit finite = finiteSubcircuit(
            field, board, exported, worst,
            direction.empty() ? std::nullopt : std::optional(incidenceFrom(direction)), *band,
            name);
        circuit.text += finite.text;
        circuit.remarks.notes.push_back(fmt::format(
            "{} has the loads and the finite planes, for {}, and the pins field {}. Its fit is "
            "within {:.2f} dB near the peak at {}.",
            name, direction.empty() ? "the worst direction" : direction,
            fmt::join(finite.pins, " "), finite.error, finite.pinOf(exported, worst.port)));
        if (!(finite.error <= allowedError)) {
            warnings.push_back(fmt::format("{} is up to {:.1f} dB off near its peak; a narrower "
                                           "band, by --from and --to, is fitted better",
                                           name, finite.error));
        }
    } catch (const InputError& error) {
        warnings.push_back(name + " is left out: " + error.what());
    }
}

} // namespace

void requireLines(const Board& board, const std::vector<RankedNet>& nets) {
    for (const RankedNet& net : nets) {
        if (net.model.tubes.empty()) {
            const std::string findings = describe(net.model.findings, 1);
            throw InputError(fmt::format("net {} has no line to export: {}",
                                         oneLine(board.nets[net.model.net].name),
                                         findings.empty() ? "it has no tracks" : findings));
        }
    }
}

Subcircuit exportNets(const RankedBoard& ranked, const BenchSettings& bench,
                      const std::string& direction) {
    const Assembly& assembly = ranked.ranking.assembly();
    const Board& board = assembly.board();
    const std::vector<RankedNet>& nets = ranked.nets;
    requireLines(board, nets);
    const SpiceWriter body = bareBody(board, ranked.copper, nets);
    const RankedNet& worst = *std::ranges::max_element(nets, {}, &RankedNet::perVoltPerMetre);
    const Side exposedSide = worst.model.isExposedFrom(Side::front) ? Side::front : Side::back;
    BandPeak peak = worst.peak.value_or(BandPeak{{}, bench.band.to, 0, int(exposedSide)});
    // A finite board can be worst from the side that an endless plane would shield.
    peak.face = worst.model.isExposedFrom(Side(peak.face)) ? peak.face : int(exposedSide);
    const std::size_t pinsBefore = &worst == nets.data() ? 0 : nets[0].model.ports.size();
    Subcircuit circuit{subcircuitName(board, nets), body.pins, body.pins[pinsBefore + peak.load]};
    circuit.text = headingOf(board, nets) + withFreeAngles(circuit.name, body, peak);
    std::string benched = cardWithPins("Xnet field", circuit.pins, circuit.name) +
                          terminationCards(circuit.pins, nets, bench.terminations);

    const std::optional<ExportedCircuit> exported = exportedCircuit(ranked.ranking, nets);
    if (exported) {
        circuit.text += modelIncludes(exported->circuit);
    }
    if (exported && assembly.usesParts()) {
        const LoadedSubcircuit loaded =
            endlessSubcircuit(board, *exported, bench.band, circuit.name + "_loaded");
        circuit.text += loaded.text;
        circuit.remarks.notes.push_back(fmt::format(
            "{} adds the parts and loads, over endless planes, and is on the file's bench. It has "
            "the pins field {}.",
            loaded.name, fmt::join(loaded.pins, " ")));
        benched = cardWithPins("Xnet field", loaded.pins, loaded.name);
        peak = loaded.worst.peak;
    }
    const auto* const finite = dynamic_cast<const FiniteBoard*>(&ranked.field);
    if (exported && finite != nullptr) {
        addFiniteBoard(circuit, *finite, board, *exported, bench.band, direction);
    }
    circuit.text += benchFor(benched, bench, peak.frequency > 0 ? peak.frequency : bench.band.to);
    return circuit;
}

} // namespace fieldline
