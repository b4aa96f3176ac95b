#include "cli/commands/run.hpp"

#include "analyses/deck_run.hpp"
#include "cli/report/progress.hpp"
#include "cli/report/result_views.hpp"
#include "cli/report/summary_stream.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

constexpr std::size_t mostShownTraces = 8;
constexpr std::size_t mostShownResults = 12;

/// The ends of our lines come first, then other nodes outside subcircuits; fields and currents
/// last.
std::vector<const Trace*> tracesToShow(const Result& result, const std::vector<PlacedLine>& lines,
                                       bool all) {
    const auto rank = [&](const Trace* trace) {
        int value =
            trace->unit == "A" || trace->name.find_first_of(".#") != std::string::npos ? 4 : 1;
        for (const PlacedLine& line : lines) {
            if (trace == result.find(line.field.positive)) {
                return 3;
            }
            value = value == 1 && std::ranges::count(line.terminals, trace->name) > 0 ? 0 : value;
        }
        return value;
    };
    std::vector<const Trace*> traces;
    for (const Trace& trace : result.traces) {
        if (&trace != result.axis()) {
            traces.push_back(&trace);
        }
    }
    if (!all && !traces.empty()) {
        std::ranges::stable_sort(traces, {}, rank);
        const int worstShown = std::max(rank(traces.front()), 1);
        std::erase_if(traces, [&](const Trace* trace) { return rank(trace) > worstShown; });
        traces.resize(std::min(traces.size(), mostShownTraces));
    }
    return traces;
}

void present(Job& job, const Result& result, const std::vector<PlacedLine>& lines, bool all) {
    const std::vector<const Trace*> traces =
        tracesToShow(result, lines, all || result.axis() == nullptr);
    job.say(describe(result));
    job.say(summary(result, traces));
    for (Plot& plot : plotsOf(result, traces)) {
        job.report().plot(std::move(plot));
    }
    const auto exposed = std::ranges::find_if(lines, &PlacedLine::isExposed);
    if (exposed != lines.end() && result.name.starts_with("tran")) {
        if (const Trace* const field = result.find(exposed->field.positive)) {
            Plot plot = plotsOf(result, {field}).front();
            plot.title = "The field node";
            job.report().plot(std::move(plot));
        }
    }
}

/// The last sweep goes into the file that was asked for; any other analysis gets a file beside it.
void finish(Job& job, const std::vector<Result>& results) {
    const auto swept =
        std::find_if(results.rbegin(), results.rend(), [](const Result& r) { return r.axis(); });
    const Result& main = swept != results.rend() ? *swept : results.back();
    // Only the run tells their names, so all are checked here, before the first is written.
    std::vector<std::pair<std::string, const Result*>> others;
    for (const Result& result : results) {
        const std::string beside = fileBeside(job.outputs().csv, result.name);
        if (&result != &main && !beside.empty()) {
            Job::claim(beside);
            others.emplace_back(beside, &result);
        }
    }
    job.finish(csvOf(main));
    for (const auto& [file, result] : others) {
        deliver(file, csvOf(*result).text(job.outputs().spreadsheet));
    }
}

} // namespace

void runCommand(const RunCall& call) {
    const Deck deck = Deck::read(call.deck);
    Job job(deck.title().empty() ? call.deck : deck.title(), call.outputs, {call.deck});
    const DeckRun run = [&] {
        Progress progress;
        return runDeck(deck, call.probes,
                       [&](std::string_view what, double share) { progress.update(what, share); });
    }();
    const std::vector<Result>& results = run.results;
    const std::vector<PlacedLine>& lines = run.lines;
    job.relay({run.transcript.warnings(), run.transcript.notes()});
    for (std::size_t i = 0; i < std::min(results.size(), mostShownResults); ++i) {
        present(job, results[i], lines, !call.probes.empty());
    }
    if (results.size() > mostShownResults) {
        job.say(fmt::format("{} more analyses are in the CSV files only.",
                            results.size() - mostShownResults));
    }
    std::string printed;
    for (const std::string& line : run.transcript.printed()) {
        printed += line + "\n";
    }
    if (!printed.empty()) {
        printSummary(printed);
        job.report().heading("Printed by the deck");
        job.report().preformatted(printed);
    }
    if (!lines.empty()) {
        job.report().plot(routePlot(lines));
    }
    if (results.empty() && !call.outputs.csv.empty()) {
        throw InputError("the deck's control block left no vectors for " + call.outputs.csv);
    }
    finish(job, results.empty() ? std::vector<Result>(1) : results);
    if (!run.failure.empty()) {
        throw InputError(run.failure + "\nThe results above are those from before this error.");
    }
}

} // namespace fieldline
