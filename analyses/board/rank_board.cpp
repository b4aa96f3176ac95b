#include "analyses/board/rank_board.hpp"

#include "analyses/board/advice.hpp"
#include "analyses/board/endless_planes.hpp"
#include "analyses/board/finite_board.hpp"
#include "analyses/board/finite_subcircuit.hpp"
#include "analyses/board/spice_pin.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "formats/kicad/kicad_reader.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <memory>
#include <numeric>

namespace fieldline {
namespace {

constexpr std::size_t mostBoardMegabytes = 500;

std::vector<std::size_t> chosenNets(const Board& board, const BoardOptions& options) {
    std::vector<std::string> names;
    for (std::size_t i = 1; i < board.nets.size(); ++i) {
        names.push_back(board.nets[i].name);
    }
    if (names.empty() && board.footprints.empty()) {
        throw InputError(options.file + " has no nets");
    }
    std::vector<std::size_t> chosen(options.nets.empty() ? names.size() : 0);
    std::iota(chosen.begin(), chosen.end(), 1);
    for (const std::string& name : options.nets) {
        const auto found = std::ranges::find(names, name);
        if (found == names.end()) {
            throw InputError(
                fmt::format("{} has no net \"{}\"{}", options.file, name, suggestion(name, names)));
        }
        if (std::ranges::count(options.nets, name) > 1) {
            throw UsageError("--net " + name + " is given twice");
        }
        chosen.push_back(found - names.begin() + 1);
    }
    return chosen;
}

/// Nobody means nano-ohms by 10n.
bool namesFarads(std::string_view text) {
    const std::string value = lowered(trimmed(text));
    return value.ends_with('f') || value.ends_with('p') || value.ends_with('n') ||
           value.ends_with('u') || value.ends_with("\u00b5");
}

Terminations terminationsOf(const Board& board, const BoardOptions& options, Remarks& remarks) {
    Terminations terminations{options.resistance, options.capacitance};
    std::vector<std::string> pads;
    for (const Net& net : board.nets) {
        for (const Land& land : net.lands) {
            pads.push_back(land.name);
        }
    }
    std::erase(pads, "");
    for (const std::string& load : options.padLoads) {
        const std::size_t equals = load.rfind('=');
        const std::string pad = load.substr(0, equals);
        const std::string text = load.substr(equals + 1);
        const bool isCapacitor = namesFarads(text);
        const std::optional<double> value = quantity(text, isCapacitor ? "F" : "ohm");
        if (equals == std::string::npos || !value || *value <= 0) {
            throw UsageError("--pad " + load +
                             " is not PAD=OHMS or PAD=FARADS, such as U1.3=10k or U1.3=10nF");
        }
        if (std::ranges::find(pads, pad) == pads.end()) {
            throw InputError(
                fmt::format("{} has no pad \"{}\"{}", options.file, pad, suggestion(pad, pads)));
        }
        if (contains(text, "M") && *value < 1) {
            remarks.warnings.push_back(
                fmt::format("--pad {} is {}, as in SPICE; mega is meg", load,
                            showWithUnit(*value, isCapacitor ? "F" : "ohm")));
        }
        terminations.padCapacitances.erase(pad);
        (isCapacitor ? terminations.padCapacitances : terminations.padResistances)[pad] = *value;
    }
    return terminations;
}

std::vector<std::string> limitsOf(const Board& board, const Ranking& ranking, double top) {
    std::vector<std::string> warnings;
    const auto unfilled = std::ranges::count(board.pours, false, &Pour::isFilled);
    if (unfilled > 0) {
        warnings.push_back(
            fmt::format("zones without a fill: {}. Fill all zones in KiCad and save", unfilled));
    } else if (board.pours.empty()) {
        warnings.emplace_back(
            "the board has no filled copper zone, so no track has a reference plane");
    }
    if (!board.nets.front().tracks.empty()) {
        warnings.push_back(fmt::format("{} of track belongs to no net and is left out, as at {}",
                                       showWithUnit(board.nets.front().length, "m"),
                                       kicadCoordinates(board.nets.front().tracks.front().start)));
    }
    double limit = HUGE_VAL;
    for (const RankedNet& net : ranking.nets()) {
        for (const TrackTube& tube : net.model.tubes) {
            const Strip& strip = tube.strip;
            const Microstrip plain{strip.width, strip.height, 0, strip.permittivity};
            limit = net.peak ? std::min(limit, quasiTemLimit(plain)) : limit;
        }
    }
    if (top > limit) {
        warnings.push_back(fmt::format(
            "some tracks are quasi-TEM lines only up to {}; results above that are rough",
            showWithUnit(limit, "Hz")));
    }
    return warnings;
}

BoardOverrides overridesOf(const BoardOptions& options) {
    constexpr std::size_t mostMegabytes = 1;
    if (options.overrides.empty()) {
        return {};
    }
    BoardOverrides overrides =
        readOverrides(readText(options.overrides, mostMegabytes), options.overrides);
    for (const PinOverride& pin : overrides.pins) {
        if (pin.model) {
            noteFilesOf(*pin.model, pin.pads.place);
        }
    }
    return overrides;
}

void warnOfModelPaths(Subcircuit& circuit, const BoardOverrides& overrides) {
    for (const PinOverride& pin : overrides.pins) {
        const auto warning = pin.model ? warningOnPathOf(*pin.model) : std::nullopt;
        if (warning && contains(circuit.text, includeCardOf(*pin.model))) {
            circuit.remarks.warnings.push_back(*warning);
        }
    }
}

std::unique_ptr<FieldModel> fieldModelFor(const Assembly& assembly, const CopperMap& copper,
                                          const BoardOptions& options, Remarks& remarks) {
    if (options.hasEndlessPlanes) {
        if (!options.cables.empty()) {
            throw UsageError("--cable needs the planes' real outline, so not --endless");
        }
        return std::make_unique<EndlessPlanes>(assembly.board().stackup, !options.usesParts);
    }
    auto finite = std::make_unique<FiniteBoard>(assembly, copper, options.cables, options.fineness);
    std::ranges::copy(finite->warningsFor({options.from, options.to}),
                      std::back_inserter(remarks.warnings));
    return finite;
}

/// The first pins, then the worst pad of each net that gets a curve.
std::vector<AdviceRequest> requestsOf(const BoardResult& result, const BoardOptions& options) {
    std::vector<AdviceRequest> requests;
    for (const RankedPin& pin : result.pins) {
        if (requests.size() < options.advisedPins && pin.peak.worst.greatest > 0) {
            requests.push_back({pin});
        }
    }
    const std::vector<const RankedNet*> nets = result.exposedNets();
    for (std::size_t i = 0; i < std::min(nets.size(), options.curves) && options.to > options.from;
         ++i) {
        const NetModel& model = nets[i]->model;
        const std::string& pad = model.ports[nets[i]->peak.value_or(BandPeak{}).load].pad;
        const auto isWorst = [&](const RankedPin& pin) {
            return pin.net == model.net && pin.pad == pad && pin.against.empty();
        };
        requests.push_back({*std::ranges::find_if(result.pins, isWorst), false});
    }
    return requests;
}

void addAdvice(BoardResult& result, const CopperMap& copper, const Ranking& ranking,
               const FieldModel& field, const BoardOptions& options) {
    const std::vector<AdviceRequest> requests = requestsOf(result, options);
    if (requests.empty()) {
        return;
    }
    const std::vector<PinAdvice> advice =
        advise(result.board, copper, ranking, requests, field, {});
    for (std::size_t i = 0; i < requests.size(); ++i) {
        if (requests[i].wantsRemedies) {
            result.advice.push_back(advice[i]);
        } else {
            result.curves.push_back({advice[i].pin.net, advice[i].frequencies, advice[i].volts});
        }
    }
}

/// In the order in which they were named. A ground or a supply is exported as any other net.
std::vector<RankedNet> netsToExport(const BoardResult& result, const CopperMap& copper,
                                    const std::vector<std::size_t>& nets) {
    std::vector<RankedNet> asGiven = result.nets;
    if (asGiven.front().model.net != nets.front()) {
        std::ranges::reverse(asGiven);
    }
    for (RankedNet& net : asGiven) {
        if (net.isTakenAsGround) {
            net.model = modelNet(result.board, net.model.net, copper);
        }
    }
    return asGiven;
}

} // namespace

std::vector<const RankedNet*> BoardResult::exposedNets() const {
    std::vector<const RankedNet*> exposed;
    for (const RankedNet& net : nets) {
        if (net.perVoltPerMetre() > 0) {
            exposed.push_back(&net);
        }
    }
    std::ranges::stable_sort(exposed, std::greater{}, &RankedNet::perVoltPerMetre);
    return exposed;
}

BoardResult rankBoard(const BoardOptions& options, const OnProgress& progress,
                      const std::function<void(const RankedBoard&)>& onRanked) {
    requireRising(options.from, options.to);
    if (options.exportsNets && (options.nets.empty() || options.nets.size() > 2)) {
        throw UsageError("--spice takes one net, or the two of a pair");
    }
    if (!options.direction.empty()) {
        incidenceFrom(options.direction); // refused before any work is done
    }
    BoardResult result{
        readBoard(readText(options.file, mostBoardMegabytes), options.file, options.stackup)};
    const Board& board = result.board;
    const std::vector<std::size_t> nets = chosenNets(board, options);
    const Band band{options.from, options.to};
    result.bench = {terminationsOf(board, options, result.remarks), band, options.field};
    const BoardOverrides overrides = overridesOf(options);
    const Assembly assembly(board, overrides, result.bench.terminations, options.usesParts, band);
    const CopperMap copper(board);
    const std::unique_ptr<FieldModel> field =
        fieldModelFor(assembly, copper, options, result.remarks);
    const bool ranksGround = !options.usesParts && options.hasEndlessPlanes;
    const Ranking ranking(assembly, copper, nets,
                          {band, options.field, overrides.limits, ranksGround}, *field, progress);
    result.nets = ranking.nets();
    result.pins = ranking.pins();
    result.unreadParts = assembly.unreadParts();
    std::ranges::copy(limitsOf(board, ranking, options.to),
                      std::back_inserter(result.remarks.warnings));
    std::ranges::copy(assembly.remarks().warnings, std::back_inserter(result.remarks.warnings));
    std::ranges::copy(board.warnings, std::back_inserter(result.remarks.warnings));
    std::ranges::copy(copper.warnings(), std::back_inserter(result.remarks.warnings));
    addAdvice(result, copper, ranking, *field, options);
    if (options.exportsNets) {
        result.subcircuit =
            exportNets({ranking, copper, *field, netsToExport(result, copper, nets)}, result.bench,
                       options.direction);
        if (options.usesParts) {
            warnOfModelPaths(*result.subcircuit, overrides);
        }
    }
    if (onRanked) {
        onRanked({ranking, copper, *field, netsToExport(result, copper, nets)});
    }
    return result;
}

std::string statusOf(const RankedNet& net, std::size_t mostOfAKind) {
    if (net.isTakenAsGround) {
        return net.role == NetRole::ground ? "ground" : "supply";
    }
    if (net.model.isFlagged()) {
        return describe(net.model.findings, mostOfAKind);
    }
    if (!net.peak) {
        return "no line";
    }
    if (net.perVoltPerMetre() == 0) {
        return "shielded";
    }
    return net.tiedTo.empty() ? "ok" : "ok; tied to " + net.tiedTo;
}

} // namespace fieldline
