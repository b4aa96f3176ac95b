#include "cli/report/board/board_summary.hpp"

#include "cli/report/board/board_report.hpp"
#include "cli/report/board/board_tables.hpp"
#include "cli/report/board/board_words.hpp"
#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace fieldline {
namespace {

void sayStackup(Job& job, const Board& board) {
    const Stackup& stackup = board.stackup;
    std::string layers = stackup.layers.front().name;
    for (int layer = 1; layer < stackup.size(); ++layer) {
        const Dielectric between = stackup.between(layer - 1, layer);
        layers +=
            fmt::format(" | {}, er {:.3g}, tand {:.2g} | {}", showWithUnit(between.thickness, "m"),
                        between.permittivity, between.lossTangent, stackup.layers[layer].name);
    }
    if (stackup.isFromFile) {
        job.say("Stack-up: " + layers);
    } else {
        job.warn(
            fmt::format("the board has no stack-up, so this is assumed: {}, with {} of copper. "
                        "--thickness, --height, --copper, --er and --tand change it",
                        layers, showWithUnit(stackup.layers.front().thickness, "m")));
    }
}

void sayConditions(Job& job, const BoardOptions& options) {
    std::string loads = "Loads are the board's parts";
    if (!options.usesParts) {
        loads = fmt::format(
            "Each pad has {}{} to its plane", showWithUnit(options.resistance, "ohm"),
            options.capacitance > 0 ? " and " + showWithUnit(options.capacitance, "F") : "");
    }
    job.say(fmt::format(
        "{} from any direction, {} to {}. {}{}. Planes {}{}{}.", showWithUnit(options.field, "V/m"),
        showWithUnit(options.from, "Hz"), showWithUnit(options.to, "Hz"), loads,
        options.padLoads.empty() ? "" : ", but for those given by --pad",
        options.hasEndlessPlanes ? "are endless" : "have their real outline",
        options.cables.empty() ? "" : ", with cables ", fmt::join(options.cables, ", ")));
}

void printLeadingPins(const BoardResult& result) {
    const Table pins = leadingPinsTable(result, true);
    if (pins.rows.empty()) {
        Job::print("No pin has a pickup to rank.");
        return;
    }
    Job::print("The most exposed pins. " + orderOfPins(result) +
               "; ? marks a figure that may be too low:");
    Job::print(pins);
}

void printFlags(const BoardResult& result) {
    constexpr std::size_t netsShown = 3;
    const Table flags = flagsTable(result, false);
    if (flags.rows.empty()) {
        return;
    }
    Job::print(fmt::format(
        "Not fully modelled, and so not known to be safe: {} of {}. Places are KiCad's, in mm.{}",
        flags.rows.size(),
        counted(std::ranges::count(result.nets, NetRole::signal, &RankedNet::role), "signal net"),
        flags.rows.size() > netsShown ? " The gravest:" : ""));
    Job::print(flags.part(0, netsShown));
}

void printUnreadParts(const std::vector<UnreadPart>& parts) {
    constexpr std::size_t partsShown = 4;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min(parts.size(), partsShown); ++i) {
        names.push_back(oneLine(
            fmt::format("{} \"{}\" as {}", parts[i].reference, parts[i].value, parts[i].assumed)));
    }
    if (parts.size() > partsShown) {
        names.push_back(
            fmt::format("and {} more, which --report lists", parts.size() - partsShown));
    }
    if (!names.empty()) {
        Job::print(
            fmt::format("Values not read, and what is assumed: {}.", fmt::join(names, "; ")));
    }
}

std::string changesInWords(const Revision& revision) {
    std::map<NetChange::Kind, std::size_t> counts;
    for (const NetChange& change : revision.changes) {
        ++counts[change.kind];
    }
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [kind, count] : counts) {
        const std::string within = fmt::format("within {} dB", Revision::leastChange);
        parts.push_back(
            fmt::format("{} {}", count, kind == NetChange::Kind::same ? within : changeName(kind)));
    }
    return fmt::format("Nets against {}: {}.", revision.oldFile, fmt::join(parts, ", "));
}

void sayRevision(Job& job, const Board& board, const Revision& revision) {
    constexpr std::size_t netsOfAKind = 4;
    job.report().heading("What the revision changed");
    job.say(changesInWords(revision));
    Revision leading;
    std::map<NetChange::Kind, std::size_t> counts;
    for (const NetChange& change : revision.changes) {
        if (change.isNotable() && ++counts[change.kind] <= netsOfAKind) {
            leading.changes.push_back(change);
        }
    }
    const Table all = revisionTable(board, revision);
    if (!leading.changes.empty()) {
        job.say(revisionTable(board, leading));
    }
    if (all.rows.size() > leading.changes.size()) {
        job.report().folded("All " + counted(all.rows.size(), "change"), all);
    }
    job.relay(revision.remarks);
}

/// Nothing without limits.
void sayVerdict(Job& job, const BoardResult& result) {
    constexpr std::size_t failuresShown = 5;
    if (!hasLimits(result)) {
        return;
    }
    const BoardVerdict verdict = result.verdict();
    const std::string level = " at " + showWithUnit(result.bench.field, "V/m");
    const std::string pins = counted(verdict.limitedPins, "pin") + " with a limit";
    const std::string measure = "Figures and limits are RMS, if the field is.";
    if (verdict.passes()) {
        const std::string detail = "Checked: " + pins + ". " + measure;
        Job::print("PASS" + level + ". " + detail);
        job.report().banner(Report::Tone::good, "PASS" + level, detail);
        return;
    }
    const bool exceeds = verdict.outcome == Verdict::Outcome::fail;
    const std::string headline = (exceeds ? "FAIL" : "INCONCLUSIVE") + level;
    const std::string detail =
        fmt::format("Not shown to pass: {} of {}. {}", verdict.failures.size(), pins, measure);
    Job::print(headline + ". " + detail);
    job.report().banner(exceeds ? Report::Tone::bad : Report::Tone::doubtful, headline, detail);
    Table failures{{"Pin and reason"}};
    for (const std::string& failure : verdict.failures) {
        failures.rows.push_back({failure});
        if (failures.rows.size() <= failuresShown) {
            Job::print("  " + failure);
        }
    }
    if (failures.rows.size() > failuresShown) {
        Job::print(fmt::format("  and {} more", failures.rows.size() - failuresShown));
    }
    job.report().folded("Why these are not shown to pass: " + counted(failures.rows.size(), "pin"),
                        failures);
}

} // namespace

void summariseBoard(Job& job, const BoardOptions& options, const BoardResult& result,
                    const std::optional<Revision>& revision) {
    printLeadingPins(result);
    if (job.wantsFigures()) {
        openBoardReport(job.report(), result);
    }
    sayConditions(job, options);
    sayStackup(job, result.board);
    job.relay(result.remarks);
    printUnreadParts(result.unreadParts);
    printFlags(result);
    if (revision) {
        sayRevision(job, result.board, *revision);
    }
    sayVerdict(job, result);
    if (!job.outputs().report.empty()) {
        completeBoardReport(job.report(), result);
    }
}

} // namespace fieldline
