#include "analyses/board/board_immunity.hpp"

#include "analyses/board/finite_subcircuit.hpp"
#include "analyses/board/pickup_curve.hpp"
#include "analyses/board/solved_sections.hpp"
#include "analyses/immunity/immunity_sweep.hpp"
#include "formats/files/text.hpp"
#include "formats/kicad/names.hpp"
#include "models/analysis/port_search.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

namespace fieldline {
namespace {

void requireTestOfBoard(const BoardOptions& board, const ImmunityOptions& options) {
    if (board.nets.size() != 1) {
        throw UsageError("give one --net of the board to test");
    }
    const auto isOtherwise = [&](const FailureCriterion& criterion) {
        return !criterion.isAnalog() ||
               lowered(criterion.name) != lowered(options.criteria.front().name);
    };
    if (options.criteria.empty() || std::ranges::any_of(options.criteria, isOtherwise)) {
        throw UsageError("a board is tested at one pad, against --peak or --shift");
    }
    if (options.pulse || options.grazing || !options.source.empty()) {
        throw UsageError("--pulse, --grazing and --source need a deck; fieldline board --spice "
                         "writes the net for one");
    }
    if (!(options.from > 0 && options.to > 0)) {
        throw UsageError("give --from and --to");
    }
}

std::size_t probedPad(const ExportedCircuit& exported, const std::string& probe) {
    if (probe.empty()) {
        return exported.ranked.port;
    }
    std::vector<std::string> names;
    for (const std::size_t pad : exported.pinOrder) {
        names.push_back(exported.circuit.pads[pad].name);
        if (lowered(spiceName(names.back())) == lowered(spiceName(probe))) {
            return pad;
        }
    }
    throw InputError(fmt::format("--probe {} is no pad of the net's circuit, which has {}", probe,
                                 fmt::join(names, ", ")));
}

/// Per V/m at each frequency: the pad's worst case, and what the deck's subcircuit gives it.
struct Responses {
    LoadedSubcircuit subcircuit;
    std::vector<double> worst;
    std::vector<double> inDeck;
    bool turnsItself = true; ///< to the worst direction
};

/// The deck turns its field by itself, but has one side and one case of loads.
Responses onEndlessPlanes(const Board& board, const ExportedCircuit& exported, Band band,
                          const std::vector<double>& frequencies) {
    Responses responses{endlessSubcircuit(board, exported, band, "net"),
                        std::vector<double>(frequencies.size())};
    const Victim victim = exported.watchedVictim();
    LineNetwork copper = SolvedSections(board.stackup, {&victim.copper}).network(victim.copper);
    const auto curveWith = [&](const LoadCase& loads) {
        return worstAtEach(withLoads(copper, loads), loads.ports.front(), frequencies);
    };
    for (const LoadCase& loads : victim.cases) {
        std::ranges::transform(responses.worst, curveWith(loads), responses.worst.begin(),
                               std::ranges::max);
    }
    const WorstLoading& chosen = responses.subcircuit.worst;
    for (Tube& tube : copper.tubes) {
        if (tube.face != chosen.peak.face) {
            tube.layout.reset();
        }
    }
    responses.inDeck = curveWith(victim.cases[chosen.loadCase]);
    return responses;
}

/// Where the fit cannot cover the band, the endless subcircuit stands in for it in the deck.
Responses onFiniteBoard(const FiniteBoard& field, const Board& board,
                        const ExportedCircuit& exported, const VictimExposure& exposure, Band band,
                        const std::vector<double>& frequencies) {
    Responses responses;
    const std::optional<Band> fitted = bandToFit(field, band);
    if (fitted && fitted->from <= band.from && fitted->to >= band.to) {
        const WorstLoading worst = exported.worstOf(exposure);
        const FiniteSubcircuit finite =
            finiteSubcircuit(field, board, exported, worst, std::nullopt, *fitted, "net");
        const LoadCase loads = exported.watchedVictim().cases[worst.loadCase];
        responses.subcircuit = static_cast<const LoadedSubcircuit&>(finite);
        responses.inDeck = finite.fit.response(loads, loads.ports.front(), frequencies);
        responses.turnsItself = false;
    } else {
        responses = onEndlessPlanes(board, exported, band, frequencies);
    }
    const PickupCurve curve(exposure);
    responses.worst.clear();
    for (const double frequency : frequencies) {
        responses.worst.push_back(curve.at(frequency));
    }
    return responses;
}

/// With its curves. Throws InputError if the watched pad picks up nothing that could be tested.
VictimExposure exposureOfPad(const RankedBoard& ranked, const ExportedCircuit& exported, Band band,
                             const std::string& netName) {
    std::array victims{exported.watchedVictim()};
    victims[0].wantsDetail = true;
    VictimExposure exposure = ranked.field.expose(victims, bandsOf(band), {}).front();
    if (exposure.empty()) {
        throw InputError("net " + netName + " has too much track without a plane");
    }
    if (!(exported.worstOf(exposure).peak.worst.greatest > 0)) {
        throw InputError(fmt::format("net {} has no pickup to test at {}: {}", netName,
                                     exported.circuit.pads[exported.watched.front()].name,
                                     statusOf(ranked.nets.front(), 1)));
    }
    return exposure;
}

/// All pins of a circuit have the same.
void takeDoubts(const Ranking& ranking, ImmunityOptions& options) {
    const RankedPin& pin = ranking.pins().front();
    options.worthOfFlags = pin.worthOfFlags;
    options.unreadPart = oneLine(pin.unreadPart);
}

// A wave from another direction changes only the open-circuit voltage that the pad sees. So a
// stronger wave from this one does the same, if nothing else in the circuit is nonlinear.
void raiseCarrier(const Responses& responses, const std::vector<double>& frequencies,
                  ImmunityOptions& options) {
    for (std::size_t i = 0; i < frequencies.size(); ++i) {
        if (responses.inDeck[i] == 0 && responses.worst[i] > 0) {
            throw InputError("no subcircuit carries the net's pickup at " +
                             showWithUnit(frequencies[i], "Hz") + "; try a lower --to");
        }
        options.carrierGains[frequencies[i]] =
            responses.inDeck[i] > 0 ? responses.worst[i] / responses.inDeck[i] : 1;
    }
}

void warnOfOtherModels(const ExportedCircuit& exported, const ImmunityOptions& options,
                       Remarks& remarks) {
    constexpr double harmlessGain = 1.12;
    double gain = 1;
    for (const auto& entry : options.carrierGains) {
        gain = std::max(gain, entry.second);
    }
    for (std::size_t i = 0; i < exported.circuit.pads.size() && gain > harmlessGain; ++i) {
        const CircuitPad& pad = exported.circuit.pads[i];
        if (i != exported.watched.front() && pad.loads.front().model) {
            remarks.warnings.push_back(fmt::format(
                "the model of {} may see another level than it would: the carrier is raised by up "
                "to {:.0f} dB to give the probed pad its worst case",
                pad.name, 20 * std::log10(gain)));
        }
    }
}

/// Completes the options, and returns the deck's text.
std::string deckForPad(const RankedBoard& ranked, ImmunityOptions& options, Remarks& remarks) {
    const Board& board = ranked.ranking.assembly().board();
    const RankedNet& net = ranked.nets.front();
    const std::string name = oneLine(board.nets[net.model.net].name);
    std::optional<ExportedCircuit> exported = exportedCircuit(ranked.ranking, ranked.nets);
    if (!exported || !net.peak) {
        throw InputError(fmt::format("net {} has no figure to test: {}", name, statusOf(net, 1)));
    }
    if (net.model.isFlagged()) {
        remarks.warnings.push_back(fmt::format("net {}: {}", name, statusOf(net, 1)));
    }
    const std::size_t pad = probedPad(*exported, options.criteria.front().name);
    exported->watched = {pad};
    takeDoubts(ranked.ranking, options);

    const Band band{options.from, options.to};
    const VictimExposure exposure = exposureOfPad(ranked, *exported, band, name);
    options.resonances = PickupCurve(exposure).resonances();
    ImmunityOptions whole = options;
    whole.shard.clear();
    const std::vector<double> frequencies = testFrequencies(whole);
    const auto* const finite = dynamic_cast<const FiniteBoard*>(&ranked.field);
    const Responses responses =
        finite != nullptr ? onFiniteBoard(*finite, board, *exported, exposure, band, frequencies)
                          : onEndlessPlanes(board, *exported, band, frequencies);
    options.worstAngle = responses.turnsItself;
    raiseCarrier(responses, frequencies, options);
    warnOfOtherModels(*exported, options, remarks);

    const LoadedSubcircuit& subcircuit = responses.subcircuit;
    for (FailureCriterion& criterion : options.criteria) {
        criterion.name = subcircuit.pinOf(*exported, pad);
    }
    const CircuitPad& probed = exported->circuit.pads[pad];
    const PinLoad& load = probed.loads[exported->circuit.cases[subcircuit.worst.loadCase][pad]];
    remarks.notes.push_back(fmt::format(
        "Only {} is watched ({}), with the worst direction and loads at each frequency.",
        probed.name, load.text));
    if (!options.resonances.empty()) {
        remarks.notes.push_back(
            fmt::format("Its resonances in the band are tested besides the steps: {} of them.",
                        options.resonances.size()));
    }
    return fmt::format("Net {}\n{}{}Vfield field 0 dc 0 ac 1\n{}.end\n", name,
                       modelIncludes(exported->circuit), subcircuit.text,
                       cardWithPins("Xnet field", subcircuit.pins, subcircuit.name));
}

} // namespace

BoardImmunityTest boardImmunityTest(BoardOptions board, ImmunityOptions options,
                                    const OnProgress& progress) {
    requireTestOfBoard(board, options);
    board.from = options.from;
    board.to = options.to;
    std::string text;
    Remarks own;
    Remarks remarks = rankBoard(board, progress, [&](const RankedBoard& ranked) {
                          text = deckForPad(ranked, options, own);
                      }).remarks;
    std::ranges::copy(own.warnings, std::back_inserter(remarks.warnings));
    std::ranges::copy(own.notes, std::back_inserter(remarks.notes));
    return {Deck::fromText(text, board.file), std::move(options), std::move(remarks)};
}

} // namespace fieldline
