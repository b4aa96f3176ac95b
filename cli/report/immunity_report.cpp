#include "cli/report/immunity_report.hpp"

#include "cli/report/result_views.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fieldline {
namespace {

using Status = ImmunityPoint::Status;

/// Such as "3 of 254 frequencies (80 MHz, 80.8 MHz, 81.6 MHz)"; empty if there are none.
std::string frequenciesWith(const std::vector<ImmunityPoint>& points,
                            const std::function<bool(const ImmunityPoint&)>& has) {
    constexpr int mostListed = 4;
    if (points.size() == 1 && points.front().isPulse()) {
        return has(points.front()) ? "the pulse's peak" : "";
    }
    std::string list;
    int count = 0;
    for (const ImmunityPoint& point : points) {
        if (has(point) && ++count <= mostListed) {
            list += (count > 1 ? ", " : "") + showWithUnit(point.frequency, "Hz");
        }
    }
    return count == 0 ? ""
                      : fmt::format("{} of {} frequencies ({}{})", count, points.size(), list,
                                    count > mostListed ? ", ..." : "");
}

/// From the first frequency to the last, with the corners between.
Series levelSeries(const TestLevel& level, const LevelUnit& unit, double first, double last) {
    Series series{"test level",
                  {first},
                  {unit.onAxis(level.at(first))},
                  first == last ? Series::Style::points : Series::Style::dashed};
    for (const auto& [frequency, value] : level.corners()) {
        if (frequency >= first && frequency <= last) {
            series.x.push_back(frequency);
            series.y.push_back(unit.onAxis(value));
        }
    }
    series.x.push_back(last);
    series.y.push_back(unit.onAxis(level.at(last)));
    // Lone points are not drawn, but keep the level off the frame.
    for (const double factor : {1 / 1.2, 1.2}) {
        if (first != last) {
            series.x.insert(series.x.end(), 2, first);
            series.y.insert(series.y.end(), {NAN, unit.onAxis(factor * level.at(first))});
        }
    }
    return series;
}

Plot thresholdPlot(const ImmunityOptions& options, const ImmunityResult& result) {
    const LevelUnit& unit = result.unit;
    Series found{"least level that fails"};
    Series immune{"no failure up to here", {}, {}, Series::Style::dashed};
    Series unknown{"passes up to here, unknown above", {}, {}, Series::Style::points};
    for (const ImmunityPoint& point : result.points) {
        found.x.push_back(point.frequency);
        found.y.push_back(unit.onAxis(point.failing));
        immune.y.push_back(point.status == Status::noFailure ? unit.onAxis(point.passed) : NAN);
        unknown.y.push_back(point.status == Status::noConvergence ? unit.onAxis(point.passed)
                                                                  : NAN);
    }
    immune.x = unknown.x = found.x;
    const Axis levels{(options.source.empty() ? "field" : options.source) + ", RMS of the carrier",
                      unit.axisName(), !unit.axisName().starts_with("dB")};
    Plot plot{"Immunity", frequencyAxis(found.x), levels, {found}};
    if (options.level) {
        plot.series.push_back(levelSeries(*options.level, unit, found.x.front(), found.x.back()));
    }
    plot.series.insert(plot.series.end(), {immune, unknown});
    return plot;
}

std::string inWords(const FailureCriterion& criterion, const std::string& unit,
                    std::optional<double> undisturbed) {
    using Kind = FailureCriterion::Kind;
    if (criterion.kind == Kind::states) {
        return fmt::format("the digital node {} goes through other states", criterion.name);
    }
    if (criterion.kind == Kind::measure) {
        return fmt::format("the measurement {} moves by {} from {}", criterion.name,
                           criterion.relative ? show(100 * criterion.limit) + " %"
                                              : show(criterion.limit),
                           show(undisturbed.value_or(NAN), 5));
    }
    return fmt::format("the {} of {} moves by {}", criterion.kind == Kind::peak ? "peak" : "mean",
                       criterion.name, showWithUnit(criterion.limit, unit));
}

std::string disturbanceOf(const ImmunityOptions& options) {
    if (options.pulse) {
        return "pulse";
    }
    return options.source.empty() ? "field" : "carrier";
}

std::string modulationInWords(const ImmunityOptions& options) {
    if (options.pulseWidth > 0) {
        return fmt::format(", with the carrier on for {} in every {}",
                           showWithUnit(options.pulseWidth, "s"),
                           showWithUnit(options.pulsePeriod, "s"));
    }
    if (options.modulationDepth == 0) {
        return {};
    }
    return fmt::format(", under {:g} % AM at {}{}", 100 * options.modulationDepth,
                       showWithUnit(options.modulationRate, "Hz"),
                       options.keepsPeak ? " with the peak of the unmodulated carrier" : "");
}

void describeCriteria(Job& job, const ImmunityOptions& options, const ImmunityResult& result) {
    const Undisturbed& undisturbed = result.undisturbed;
    std::vector<std::string> ways;
    for (std::size_t i = 0; i < result.monitors.size(); ++i) {
        ways.push_back(
            inWords(result.monitors[i].criterion, result.monitors[i].unit,
                    undisturbed.measurements.empty() ? std::nullopt : undisturbed.measurements[i]));
    }
    job.say(fmt::format("Fails if {}{}.", fmt::join(ways, ", or "), modulationInWords(options)));
    if (!undisturbed.comparedOver) {
        job.say(
            "The circuit is at rest, so its steady state is compared with its operating point.");
        return;
    }
    const bool moves = !undisturbed.moving.empty() && !options.pulse;
    job.say(fmt::format(
        "The circuit {}is compared with its own run without the {}, over the deck's .tran of {}.",
        moves ? "moves (" + undisturbed.moving + "), so it " : "", disturbanceOf(options),
        showWithUnit(undisturbed.comparedOver->stop, "s")));
    if (!undisturbed.charged.empty()) {
        job.say(fmt::format("Since {} needs longer than that to charge, each run starts with it as "
                            "charged as the running circuit has it.",
                            undisturbed.charged));
    }
    const double period = options.pulseWidth > 0 ? options.pulsePeriod : 1 / options.modulationRate;
    if (!modulationInWords(options).empty() && undisturbed.comparedOver->stop < period) {
        job.say("That is shorter than the modulation's period, so the carrier stays at its crest.");
    }
}

void describeField(Job& job, const ImmunityOptions& options, const ImmunityResult& result) {
    const std::vector<PlacedLine>& lines = result.lines;
    if (!options.source.empty()) {
        const bool isPower = result.unit.axisName() == "dBm" || result.unit.axisName() == "W";
        const char* const amounts = options.pulse ? "the peaks" : "RMS values";
        const bool isCharge = result.amperesPerVolt > 0 && result.unit.base() == "V";
        job.say(fmt::format(
            "Levels are {} of {}{}.", isCharge ? "the charging voltages" : amounts, options.source,
            isPower ? ", as the forward power of a 50 ohm generator with that open-circuit voltage"
                    : ""));
        return;
    }
    const auto hasDirection = [](const PlacedLine& line) {
        return line.isExposed() && !line.card.text("source").ends_with("dipole");
    };
    if (!options.worstAngle && std::ranges::any_of(lines, hasDirection)) {
        job.say("Only the cards' own direction is tested; --worst-angle takes the worst.");
    }
    for (const PlacedLine& line : lines) {
        if (line.isExposed() && line.card.text("source") != "plane") {
            if (options.pulse) {
                job.say(
                    "Each level is the peak on the field node, in the unit of the cards' source.");
                return;
            }
            job.say(line.card.text("source") == "tem"
                        ? "The field is the cell's own: its voltage over the septum's distance."
                        : "Under a probe, each level is the dipole's moment rather than a field.");
            return;
        }
    }
}

std::string weakestInWords(const ImmunityResult& result) {
    const std::optional<ImmunityPoint>& weakest = result.weakest;
    if (!weakest) {
        return {};
    }
    const std::string from = std::isnan(weakest->theta)
                                 ? ""
                                 : fmt::format(", from theta={:.1f} phi={:.1f} psi={:.1f}",
                                               weakest->theta, weakest->phi, weakest->psi);
    std::string decider = weakest->timing.inWords();
    if (!decider.empty()) {
        decider = (weakest->isPulse() ? ", if it " : ", if the carrier ") + decider;
    }
    decider += result.monitors.size() > 1 ? "; " + weakest->criterion + " fails first" : "";
    if (weakest->isPulse()) {
        return fmt::format("Fails from {} times the deck's pulse, a {} of {}{}{}.",
                           show(weakest->failing / result.pulsePeak, 3),
                           result.amperesPerVolt > 0 && result.unit.base() == "V" ? "charge"
                                                                                  : "peak",
                           result.unit.show(weakest->failing), from, decider);
    }
    return fmt::format("Weakest of {} frequencies: {} at {}{}{}.", result.points.size(),
                       result.unit.show(weakest->failing), showWithUnit(weakest->frequency, "Hz"),
                       from, decider);
}

void describeUnfinishedPoints(Job& job, const ImmunityOptions& options,
                              const ImmunityResult& result) {
    const auto isAtTheEnd = [&](const ImmunityPoint& point) {
        return point.status == Status::noFailure && point.passed > 0.999 * result.greatestLevel;
    };
    const auto endedEarly = [&](const ImmunityPoint& point) {
        return point.status == Status::noFailure && !isAtTheEnd(point);
    };
    const auto stalledAbove = [&](const ImmunityPoint& point) {
        return point.status == Status::noConvergence && options.level &&
               point.sureUpTo >= options.level->at(point.frequency);
    };
    const auto stalled = [&](const ImmunityPoint& point) {
        return point.status == Status::noConvergence && !stalledAbove(point);
    };
    const auto crashed = [](const ImmunityPoint& point) {
        return point.status == Status::crashed;
    };
    if (const std::string list = frequenciesWith(result.points, isAtTheEnd); !list.empty()) {
        job.say(fmt::format("No failure up to {} at {}.", result.unit.show(result.greatestLevel),
                            list));
    }
    if (const std::string list = frequenciesWith(result.points, endedEarly); !list.empty()) {
        job.say("To save time, the search ended above the test level with no failure at " + list +
                "; --max-level makes it go on to that level.");
    }
    if (const std::string list = frequenciesWith(result.points, stalledAbove); !list.empty()) {
        job.say("Above the test level, the simulation does not converge at " + list + ".");
    }
    if (const std::string list = frequenciesWith(result.points, stalled); !list.empty()) {
        job.warn("no convergence at " + list +
                 "; --max-cycles allows longer runs, and --max-level ends the search sooner");
    }
    if (const std::string list = frequenciesWith(result.points, crashed); !list.empty()) {
        job.warn("a worker crashed and lost " + list + "; --resume tries again");
    }
}

void describePoints(Job& job, const ImmunityOptions& options, const ImmunityResult& result) {
    const std::vector<ImmunityPoint>& points = result.points;
    if (options.resume) {
        job.say(
            fmt::format("Resumed with {} of {} frequencies done.", result.resumed, points.size()));
    }
    if (const std::string weakest = weakestInWords(result); !weakest.empty()) {
        job.say(weakest);
    }
    if (result.resonances > 0) {
        job.say(fmt::format("Resonances between the steps are tested too: {} of them.",
                            result.resonances));
    }
    describeUnfinishedPoints(job, options, result);
    if (!result.macromodels.empty()) {
        job.say(fmt::format("Made of controlled sources: {}. Such macromodels seldom rectify RF as "
                            "the real part does, so the real circuit may fail sooner; put a limit "
                            "on the RF at their pins too.",
                            fmt::join(result.macromodels, ", ")));
    }
}

void showVerdict(Job& job, const ImmunityOptions& options, const ImmunityResult& result) {
    using Tone = Report::Tone;
    const std::string weakest = weakestInWords(result);
    if (!result.verdict) {
        job.report().banner(Tone::neutral, weakest.empty() ? "No threshold found" : weakest,
                            "There is no verdict, since no --level was given.");
        return;
    }
    const Verdict& verdict = *result.verdict;
    constexpr std::array names{"PASS", "FAIL", "INCONCLUSIVE"};
    constexpr std::array tones{Tone::good, Tone::bad, Tone::doubtful};
    const auto outcome = static_cast<std::size_t>(verdict.outcome);
    const std::string headline =
        fmt::format("{} at {}", names[outcome], levelInWords(*options.level, result.unit));
    std::string line = headline + (verdict.reason.empty() ? "" : ": " + verdict.reason);
    if (verdict.margin) {
        line += fmt::format("; the margin is {:+.1f} dB", *verdict.margin);
    } else if (verdict.leastMargin.value_or(0) >= 0.1) {
        line += fmt::format("; the margin is at least {:+.1f} dB", *verdict.leastMargin);
    }
    line += ".";
    job.say(line);
    job.report().banner(tones[outcome], headline,
                        line.size() > headline.size() + 1 ? line.substr(headline.size() + 2)
                                                          : "nothing fails.");
}

Waveform partOf(const Waveform& whole, double from, double to) {
    const auto first = std::ranges::lower_bound(whole.times, from) - whole.times.begin();
    const auto last = std::ranges::upper_bound(whole.times, to) - whole.times.begin();
    return {{whole.times.begin() + first, whole.times.begin() + last},
            {whole.values.begin() + first, whole.values.begin() + last}};
}

void showWaveforms(Report& report, const ImmunityOptions& options, const ImmunityResult& result) {
    const auto& [index, level, disturbed, undisturbed] = *result.waveform;
    const Monitor& monitor = result.monitors[index];
    const bool isDigital = monitor.criterion.kind == FailureCriterion::Kind::states;
    const double frequency = result.weakest->frequency;
    const auto plotOf = [&](std::string title, const Waveform& with, const Waveform& without) {
        return Plot{std::move(title),
                    {"time", "s"},
                    {isDigital                      ? "state of " + monitor.criterion.name
                     : monitor.criterion.isAnalog() ? monitor.criterion.name
                                                    : monitor.probe.name(),
                     monitor.unit},
                    {{"with the " + disturbanceOf(options), with.times, with.values},
                     {"without", without.times, without.values, Series::Style::dashed}}};
    };
    report.plot(plotOf("The weakest point, 5 % over its threshold: " + result.unit.show(level) +
                           (options.pulse ? "" : " at " + showWithUnit(frequency, "Hz")),
                       disturbed, undisturbed));
    if (!isDigital && !result.undisturbed.comparedOver) {
        Waveform tail = partOf(disturbed, disturbed.times.back() - 3 / frequency, HUGE_VAL);
        const double start = tail.times.front();
        std::ranges::transform(tail.times, tail.times.begin(), [&](double t) { return t - start; });
        report.plot(
            plotOf("Its last three periods", tail, {{0, tail.times.back()}, undisturbed.values}));
    }
}

} // namespace

std::string levelInWords(const TestLevel& level, const LevelUnit& unit) {
    return level.isCurve()
               ? "the levels of " + std::filesystem::path(level.file()).filename().string()
               : unit.show(level.at(0));
}

void reportImmunity(Job& job, const ImmunityOptions& options, const ImmunityResult& result) {
    job.relay(result.remarks);
    describeCriteria(job, options, result);
    describeField(job, options, result);
    describePoints(job, options, result);
    showVerdict(job, options, result);
    if (!result.points.empty() && !options.pulse) {
        job.report().plot(thresholdPlot(options, result));
    }
    if (result.waveform) {
        showWaveforms(job.report(), options, result);
    }
}

} // namespace fieldline
