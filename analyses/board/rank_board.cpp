#include "analyses/board/rank_board.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "formats/kicad/kicad_reader.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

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

Terminations terminationsOf(const Board& board, const BoardOptions& options) {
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
        const std::optional<double> ohms = quantity(load.substr(equals + 1), "ohm");
        if (equals == std::string::npos || !ohms || *ohms <= 0) {
            throw UsageError("--pad " + load + " is not PAD=OHMS, such as U1.3=10k");
        }
        if (std::ranges::find(pads, pad) == pads.end()) {
            throw InputError(
                fmt::format("{} has no pad \"{}\"{}", options.file, pad, suggestion(pad, pads)));
        }
        terminations.padResistances[pad] = *ohms;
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

NetCurve curveOf(const Ranking& ranking, const RankedNet& net, const BenchSettings& bench) {
    std::vector<double> frequencies = logSpaced(bench.band.from, bench.band.to, 120);
    const double atPeak = net.peak.value().frequency;
    frequencies.insert(std::ranges::lower_bound(frequencies, atPeak), atPeak);
    std::vector<double> volts = ranking.curve(net, frequencies);
    for (double& value : volts) {
        value *= bench.field;
    }
    return {net.model.net, frequencies, volts};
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

BoardResult rankBoard(const BoardOptions& options, const OnProgress& progress) {
    requireRising(options.from, options.to);
    if (options.exportsNets && (options.nets.empty() || options.nets.size() > 2)) {
        throw UsageError("--spice takes one net, or the two of a pair");
    }
    BoardResult result{
        readBoard(readText(options.file, mostBoardMegabytes), options.file, options.stackup)};
    const Board& board = result.board;
    const std::vector<std::size_t> nets = chosenNets(board, options);
    result.bench = {terminationsOf(board, options), {options.from, options.to}, options.field};
    const CopperMap copper(board);
    const Ranking ranking(board, copper, nets, result.bench.terminations, result.bench.band,
                          progress);
    result.nets = ranking.nets();
    result.remarks.warnings = limitsOf(board, ranking, options.to);
    std::ranges::copy(board.warnings, std::back_inserter(result.remarks.warnings));
    std::ranges::copy(copper.warnings(), std::back_inserter(result.remarks.warnings));
    for (const RankedNet* net : result.exposedNets()) {
        if (result.curves.size() < options.curves && options.to > options.from) {
            result.curves.push_back(curveOf(ranking, *net, result.bench));
        }
    }
    if (options.exportsNets) {
        std::vector<RankedNet> asGiven = result.nets;
        if (asGiven.front().model.net != nets.front()) {
            std::ranges::reverse(asGiven);
        }
        result.subcircuit = exportNets(board, copper, asGiven, result.bench);
    }
    return result;
}

std::string statusOf(const RankedNet& net, std::size_t mostOfAKind) {
    if (net.model.isFlagged()) {
        return describe(net.model.findings, mostOfAKind);
    }
    if (!net.peak) {
        return "no line";
    }
    return net.perVoltPerMetre() > 0 ? "ok" : "shielded";
}

} // namespace fieldline
