#include "cli/commands/immunity.hpp"

#include "cli/commands/immunity_sweep.hpp"
#include "cli/report/deck_notes.hpp"
#include "cli/report/immunity_report.hpp"
#include "cli/report/result_views.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

void describeTest(Job& job, const ImmunityOptions& options) {
    const std::string modulation =
        options.modulationDepth == 0
            ? ""
            : fmt::format(", at the crest of {:g} % AM", 100 * options.modulationDepth);
    job.say(fmt::format(
        "Fails if the {} of {} moves by {}{}.", options.peak ? "peak" : "mean", options.probe,
        showWithUnit(options.peak.value_or(options.shift.value_or(0)), "V"), modulation));
    const std::vector<PlacedLine> lines = Session::get().lines();
    const auto hasDirection = [](const PlacedLine& line) {
        return line.isLit() && !line.card.text("source").ends_with("dipole");
    };
    if (!options.worstAngle && std::ranges::any_of(lines, hasDirection)) {
        job.say("Only the cards' own direction is tested; --worst-angle takes the worst.");
    }
    for (const PlacedLine& line : lines) {
        if (line.isLit() && line.card.text("source") != "plane") {
            job.say(line.card.text("source") == "tem"
                        ? "The field is the cell's own: its voltage over the septum's distance."
                        : "Under a probe, each level is the dipole's moment rather than a field.");
            return;
        }
    }
}

} // namespace

void immunityCommand(const ImmunityOptions& options) {
    const Deck deck = Deck::read(options.deck);
    std::vector<std::string> inputs = options.parts;
    inputs.push_back(options.deck);
    Job job(titleFor("Immunity", deck), options.outputs, inputs);
    ImmunitySweep sweep(options, deck, job);
    warnOfSkippedChanges(job, deck);
    describeTest(job, options);
    std::optional<Journal> journal;
    if (options.parts.empty()) {
        journal = sweep.simulate();
    } else {
        sweep.merge();
    }
    const std::vector<ImmunityPoint> points = sweep.known();
    const bool passes =
        points.empty() || reportImmunity(job, points, options.greatestField, options.level);
    const ImmunityPoint* const weakest = weakestPoint(points);
    if (weakest != nullptr && !options.outputs.report.empty()) {
        const Result wave = Exposure(Session::get(), sweep.settings(), weakest->frequency)
                                .waveform(weakest->failing);
        Plot plot = plotsOf(wave, {&wave.traces[1], &wave.traces[2]}).front();
        plot.title = "The weakest point: " + showWithUnit(weakest->failing, "V/m") + " at " +
                     showWithUnit(weakest->frequency, "Hz");
        plot.series.back().style = Series::Style::dashed;
        job.report().plot(plot);
    }
    job.finish(immunityCsv(points, sweep.name(), options.level));
    if (journal) {
        journal->remove();
    }
    if (options.strict && !passes) {
        throw InputError("the circuit is not shown to pass at " +
                         showWithUnit(options.level.value_or(0), "V/m"));
    }
}

} // namespace fieldline
