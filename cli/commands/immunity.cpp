#include "cli/commands/immunity.hpp"

#include "analyses/board/board_immunity.hpp"
#include "analyses/immunity/immunity.hpp"
#include "cli/commands/criteria.hpp"
#include "cli/report/immunity_report.hpp"
#include "cli/report/progress.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "models/input_error.hpp"

namespace fieldline {
namespace {

std::optional<TestLevel> levelOf(const std::string& option, const std::string& text,
                                 bool mayBeFile) {
    if (std::optional<TestLevel> level = TestLevel::parse(text); level || text.empty()) {
        return level;
    }
    if (!mayBeFile || !std::filesystem::exists(text)) {
        throw UsageError(option + " " + text +
                         " is no positive level such as 10V/m, 3V, 100mA, 106dBuA or 20dBm" +
                         (mayBeFile ? ", and no file" : ""));
    }
    return TestLevel::parseTable(readText(text, 10), text);
}

void takePulseModulation(const std::string& text, ImmunityOptions& options) {
    const std::vector<std::string_view> times = split(text, '/');
    options.pulseWidth = quantity(times.front(), "s").value_or(0);
    options.pulsePeriod = times.size() == 2 ? quantity(times.back(), "s").value_or(0) : 0;
    if (!(options.pulseWidth > 0 && options.pulsePeriod > 0)) {
        throw UsageError("--pm " + text + " is no width and period, such as 577us/4.6ms");
    }
}

CsvWriter csvOf(const ImmunityOptions& options, const ImmunityResult& result) {
    if (!options.pulse) {
        return immunityCsv(result.points, result.sweep, options.level);
    }
    if (result.amperesPerVolt == 0) {
        return pulseCsv(result.points.front(), result.pulsePeak, options.level);
    }
    return dischargeCsv(result.points.front(), result.pulsePeak, options.level,
                        result.amperesPerVolt, result.unit.base() == "V");
}

bool isBoard(const ImmunityCall& call) {
    return !call.board.nets.empty() || call.deck.ends_with(".kicad_pcb");
}

/// Completes `options` for it.
Deck deckOfBoard(const ImmunityCall& call, ImmunityOptions& options, Job& job) {
    BoardOptions board = call.board;
    board.file = call.deck;
    BoardImmunityTest test = boardImmunityTest(board, options, progressBar("board"));
    options = std::move(test.options);
    job.relay(test.remarks);
    return std::move(test.deck);
}

ImmunityOptions optionsOf(const ImmunityCall& call) {
    ImmunityOptions options = call;
    using Argument = std::pair<std::string, std::string>;
    std::vector<Argument> arguments = call.criterionArguments;
    if (isBoard(call) && std::ranges::count(arguments, "--probe", &Argument::first) == 0) {
        arguments.emplace(arguments.begin(), "--probe", ""); // the most exposed pin
    }
    options.criteria = criteriaOf(arguments);
    options.level = levelOf("--level", call.levelArgument, true);
    options.greatest = levelOf("--max-field", call.greatestArgument, false);
    if (!call.pulseModulation.empty()) {
        takePulseModulation(call.pulseModulation, options);
    }
    options.keepWaveform =
        !call.outputs.report.empty() || (options.pulse && !call.outputs.plot.empty());
    const std::string& result = call.outputs.csv.empty() ? call.outputs.report : call.outputs.csv;
    options.journal =
        options.pulse || result.empty() || result.starts_with("/dev/") ? "" : result + ".partial";
    options.resumeFrom = call.outputs.csv;
    if (options.resume && options.journal.empty()) {
        throw UsageError("--resume needs the --csv or --report of the run that it continues");
    }
    return options;
}

} // namespace

void immunityCommand(const ImmunityCall& call) {
    ImmunityOptions options = optionsOf(call);
    const std::optional<Deck> given =
        isBoard(call) ? std::nullopt : std::optional(Deck::read(call.deck));
    std::vector<std::string> inputs = options.parts;
    inputs.insert(inputs.end(),
                  {call.deck, call.board.overrides, options.level ? options.level->file() : ""});
    Job job(titleFor("Immunity", call.deck), call.outputs, inputs);
    if (options.parts.empty()) {
        Job::claim(options.journal);
    }
    const Deck deck = given ? *given : deckOfBoard(call, options, job);
    const ImmunityResult result = immunity(deck, options, progressBar("immunity"));
    reportImmunity(job, options, result);
    job.finish(csvOf(options, result));
    if (options.parts.empty() && !options.journal.empty()) {
        std::filesystem::remove(options.journal);
    }
    if (call.strict && result.verdict->outcome != Verdict::Outcome::pass) {
        throw InputError("the circuit is not shown to pass at " +
                         levelInWords(*options.level, result.unit));
    }
}

} // namespace fieldline
