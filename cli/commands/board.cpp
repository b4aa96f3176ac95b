#include "cli/commands/board.hpp"

#include "cli/report/board/board_csv.hpp"
#include "cli/report/board/board_summary.hpp"
#include "cli/report/board/board_words.hpp"
#include "cli/report/progress.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

namespace fieldline {

void boardCommand(const BoardCall& call) {
    Job job(titleFor("Exposed pins", call.file), call.outputs,
            {call.file, call.overrides, call.against});
    Job::claim(call.spice);
    Job::claim(call.pads);
    // Before the long work, so that a fault in it is told at once.
    const auto old = call.against.empty() ? std::nullopt : std::optional(readRanking(call.against));
    BoardOptions options = call;
    options.exportsNets = !call.spice.empty();
    options.advisedPins = call.outputs.report.empty() ? 0 : mostLeadingPins;
    const BoardResult result = rankBoard(options, progressBar("board"));
    const auto revision =
        old ? std::optional(compareRankings(*old, options, result)) : std::nullopt;
    summariseBoard(job, options, result, revision);
    if (const std::optional<Subcircuit>& circuit = result.subcircuit) {
        Job::print(fmt::format("Subcircuit {} has the pins field {}. Its worst pin is {}.",
                               circuit->name, fmt::join(circuit->pins, " "), circuit->worstPin));
        job.relay(circuit->remarks);
        deliver(call.spice, circuit->text);
    }
    if (!call.pads.empty()) {
        deliver(call.pads, padsCsv(result).text(call.outputs.spreadsheet));
    }
    job.finish(rankingCsv(result, conditionsOf(options), revision));
    if (call.strict && !result.verdict().passes()) {
        throw InputError("the board is not shown to pass at " + showWithUnit(call.field, "V/m"));
    }
}

} // namespace fieldline
