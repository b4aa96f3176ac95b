#include "cli/commands/board.hpp"

#include "cli/report/board_summary.hpp"
#include "cli/report/progress.hpp"

#include <fmt/format.h>

namespace fieldline {
namespace {

CsvWriter rankingCsv(const Board& board, const std::vector<RankedNet>& nets, double field) {
    CsvWriter csv(
        {"net", "length_m", "v_max", "f_hz", "status", "pad", "side", "theta", "phi", "psi"});
    for (const RankedNet& ranked : nets) {
        const Net& net = board.nets[ranked.model.net];
        csv << net.name << net.length << (ranked.peak ? field * ranked.perVoltPerMetre() : NAN);
        if (ranked.peak && ranked.perVoltPerMetre() > 0) {
            const BandPeak& peak = *ranked.peak;
            csv << peak.frequency << statusOf(ranked, 20) << ranked.model.ports[peak.load].pad
                << sideName(Side(peak.face));
            for (const double angle : {peak.worst.theta, peak.worst.phi, peak.worst.psi}) {
                csv << std::round(100 * angle) / 100 + 0.0; // adding 0 turns -0 into 0
            }
        } else {
            csv << "" << statusOf(ranked, 20) << ""
                << ""
                << ""
                << ""
                << "";
        }
    }
    return csv;
}

CsvWriter padsCsv(const BoardResult& result) {
    CsvWriter csv({"net", "pad", "v_max", "f_hz", "load"});
    for (const RankedPin& pin : result.pins) {
        if (pin.against.empty()) {
            csv << result.board.nets[pin.net].name << pin.pad
                << result.bench.field * pin.peak.worst.greatest << pin.peak.frequency << pin.load;
        }
    }
    return csv;
}

} // namespace

void boardCommand(const BoardCall& call) {
    constexpr std::size_t netsWithCurves = 6;
    Job job(titleFor("Exposed nets", call.file), call.outputs, {call.file, call.overrides});
    job.claim(call.spice);
    job.claim(call.pads);
    BoardOptions options = call;
    options.exportsNets = !call.spice.empty();
    options.curves = job.wantsFigures() ? netsWithCurves : 0;
    const BoardResult result = rankBoard(options, progressBar("board"));
    summariseBoard(job, result);
    if (const std::optional<Subcircuit>& circuit = result.subcircuit) {
        job.say(fmt::format("Subcircuit {} has the pins field {}. Its worst pin is {}.",
                            circuit->name, fmt::join(circuit->pins, " "), circuit->worstPin));
        deliver(call.spice, circuit->text);
    }
    if (!call.pads.empty()) {
        deliver(call.pads, padsCsv(result).text(call.outputs.spreadsheet));
    }
    job.finish(rankingCsv(result.board, result.nets, call.field));
}

} // namespace fieldline
