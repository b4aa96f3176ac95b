#include "analyses/immunity/immunity.hpp"

#include "analyses/common.hpp"
#include "analyses/immunity/detail/floating_parts.hpp"
#include "analyses/immunity/detail/model_range.hpp"
#include "analyses/immunity/detail/resonances.hpp"
#include "analyses/immunity/exposure.hpp"
#include "analyses/immunity/immunity_sweep.hpp"
#include "analyses/platform.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace fieldline {
namespace {

void requireSound(const ImmunityOptions& options) {
    if (options.criteria.empty()) {
        throw UsageError("give a criterion: --probe with --peak or --shift, or --measure");
    }
    for (const FailureCriterion& criterion : options.criteria) {
        if (criterion.kind != FailureCriterion::Kind::states && !(criterion.limit > 0)) {
            throw UsageError(
                fmt::format("the limit {} of {} is not positive", criterion.limit, criterion.name));
        }
    }
    if (options.modulationDepth > 1) {
        throw UsageError(
            fmt::format("--am {} is above 1; write 0.8 for 80 %", options.modulationDepth));
    }
    if (options.pulseWidth > 0 && options.modulationDepth > 0) {
        throw UsageError("give --am or --pm, and not both");
    }
    if (options.pulseWidth > 0 && !(options.pulsePeriod > options.pulseWidth)) {
        throw UsageError(fmt::format("--pm: the period {} is not longer than the width {}",
                                     showWithUnit(options.pulsePeriod, "s"),
                                     showWithUnit(options.pulseWidth, "s")));
    }
    if (!options.source.empty() && options.worstAngle) {
        throw UsageError("--worst-angle turns a field, and --source has no direction");
    }
    const auto isShift = [](const FailureCriterion& criterion) {
        return criterion.kind == FailureCriterion::Kind::shift;
    };
    if (options.pulse && std::ranges::any_of(options.criteria, isShift)) {
        throw UsageError("--shift needs a carrier; under --pulse, use --peak or --measure");
    }
    if (options.pulse && options.level && options.level->isCurve()) {
        throw UsageError("--pulse takes one --level, its peak");
    }
    if (!options.pulse && !(options.from > 0 && options.to > 0)) {
        throw UsageError("give --from and --to, or --pulse");
    }
}

/// The unit of --level, or else of --max-field, or else the disturbance's own.
LevelUnit unitToShow(const ImmunityOptions& options, const CircuitUnderTest& circuit) {
    LevelUnit shown = LevelUnit::named(circuit.unit()).value();
    for (const auto& level : {options.greatest, options.level}) {
        if (!level || !level->unit()) {
            continue;
        }
        shown = *level->unit();
        if (shown.base() != circuit.unit()) {
            throw UsageError(
                fmt::format("a level in {} does not fit {}, which is in {}", shown.axisName(),
                            options.source.empty() ? "a field" : options.source, circuit.unit()));
        }
    }
    return shown;
}

void requireWithinSearch(const TestLevel& level, const ImmunityOptions& options, double greatest) {
    double highest = std::max(level.at(options.from), level.at(options.to));
    for (const TestLevel::Corner& corner : level.corners()) {
        const bool inBand = corner.frequency > options.from && corner.frequency < options.to;
        highest = inBand ? std::max(highest, corner.level) : highest;
    }
    if (highest > greatest) {
        throw UsageError(fmt::format(
            "--level lies above {}, where the search ends; raise --max-level", show(greatest)));
    }
}

void warnOfProbes(const std::vector<FailureCriterion>& asked, ImmunityResult& result) {
    for (std::size_t i = 0; i < result.monitors.size(); ++i) {
        const Monitor& monitor = result.monitors[i];
        const std::string& name = monitor.criterion.name;
        const auto isUnmoved = [&](const ImmunityPoint& point) {
            return std::ranges::count(point.unmoved, i) > 0;
        };
        if (!monitor.reachable) {
            result.remarks.warnings.push_back(
                "the disturbance does not move " + name +
                " at all: no path leads there from where it enters, or "
                "an ideal source holds it");
        } else if (!result.points.empty() && std::ranges::all_of(result.points, isUnmoved)) {
            result.remarks.warnings.push_back(
                "the disturbance does not move " + name +
                " at all, at any level that was tried; check that it is the "
                "one to watch");
        }
        if (asked[i].kind != monitor.criterion.kind) {
            result.remarks.warnings.push_back(name +
                                              " is a digital node, so its limit has no effect");
        }
    }
    for (const std::size_t i : result.undisturbed.freeRunning) {
        result.remarks.warnings.push_back(
            result.monitors[i].criterion.name +
            " oscillates freely, so a drift in phase alone passes its limit, and the threshold "
            "falls as the .tran grows; judge its period or duty with --measure");
    }
}

void write(std::ostream& text, const Waveform& wave) {
    text << wave.times.size() << ' ';
    for (std::size_t i = 0; i < wave.times.size(); ++i) {
        text << show(wave.times[i], 15) << ' ' << show(wave.values[i], 10) << ' ';
    }
}

Waveform readWaveform(std::istream& text) {
    std::size_t count = 0;
    text >> count;
    Waveform wave{std::vector<double>(count), std::vector<double>(count)};
    for (std::size_t i = 0; i < count; ++i) {
        text >> wave.times[i] >> wave.values[i];
    }
    return wave;
}

/// In a worker too, since the run may be long, or crash.
std::optional<WeakestWaveform> recordWeakest(CircuitUnderTest& circuit,
                                             const ImmunityOptions& options,
                                             const ImmunityResult& result) {
    constexpr double justOver = 1.05;
    const std::optional<ImmunityPoint>& weakest = result.weakest;
    if (!weakest) {
        return std::nullopt;
    }
    const double level = justOver * weakest->failing;
    const auto work = [&](std::size_t /*task*/) {
        std::ostringstream text;
        try {
            circuit.discardPoints();
            Exposure exposure(circuit, result.undisturbed, options, weakest->frequency);
            if (const std::optional<Trial> trial = exposure.record(*weakest, level)) {
                const auto monitor =
                    std::ranges::max_element(trial->severities) - trial->severities.begin();
                text << monitor << ' ';
                write(text, trial->disturbed.at(monitor));
                write(text, trial->undisturbed.at(monitor));
            }
        } catch (const std::exception&) {
            return std::string();
        }
        return text.str();
    };
    std::optional<WeakestWaveform> waveform;
    const auto collect = [&](std::size_t /*task*/, const std::optional<std::string>& answer) {
        std::istringstream text(answer.value_or(""));
        if (std::size_t monitor = 0; text >> monitor) {
            waveform = {monitor, level, readWaveform(text), readWaveform(text)};
        }
    };
    runInWorkers({0}, 1, {work, collect});
    return waveform;
}

/// What the linearised circuit tells. A board's resonances are known already.
void lookAtLinearCircuit(CircuitUnderTest& circuit, const ImmunityOptions& options,
                         ImmunitySweep& sweep, ImmunityResult& result, Evidence& evidence) {
    const bool hasGaps =
        !options.pulse && options.to > options.from && options.carrierGains.empty();
    const double frequency = options.pulse ? frequencyOfPulse(circuit) : options.to;
    std::optional<Result> response;
    try {
        response = circuit.respondLinearly(hasGaps ? sweepForResonances(options.from, options.to)
                                                   : fmt::format("ac lin 1 {0} {0}", frequency));
    } catch (const InputError& error) {
        if (hasGaps) {
            evidence.doubtsOfModel.push_back(fmt::format(
                "resonances between the steps could not be looked for, since .ac fails ({}); help "
                "the operating point with .nodeset",
                error.what()));
        }
        return;
    }
    std::ranges::copy(warningsOfFloatingParts(circuit, *response),
                      std::back_inserter(result.remarks.warnings));
    if (hasGaps) {
        ImmunityOptions whole = options;
        whole.shard.clear();
        const std::size_t steps = sweep.size();
        sweep.addResonances(resonancesBetween(testFrequencies(whole), *response, circuit));
        result.resonances = sweep.size() - steps;
    }
}

/// Takes what an earlier run or the shards have found.
void takeStoredPoints(CircuitUnderTest& circuit, const ImmunityOptions& options,
                      ImmunitySweep& sweep, ImmunityResult& result, Evidence& evidence) {
    if (!options.parts.empty()) {
        sweep.merge();
    } else if (options.resume) {
        result.resumed = sweep.resume(evidence.trustsOlderPoints);
    }
    if (std::ranges::none_of(sweep.known(), &ImmunityPoint::predatesDoubts)) {
        return;
    }
    evidence.trustsPointsWithoutDoubts =
        options.carrierGains.empty() && options.modulationDepth == 0 &&
        !Exposure(circuit, result.undisturbed, options, options.to).mayBeSlow();
    if (options.resume && !evidence.trustsPointsWithoutDoubts) {
        result.resumed -= sweep.dropEarlierVersions();
    }
}

void warnOfDoubts(const Evidence& evidence, ImmunityResult& result) {
    std::vector<std::string>& warnings = result.remarks.warnings;
    if (!evidence.trustsOlderPoints &&
        std::ranges::any_of(result.points, &ImmunityPoint::isOlder)) {
        warnings.emplace_back("some points come from version 0.1.0, whose thresholds can be too "
                              "high on a circuit that moves or has digital parts");
    } else if (!evidence.trustsPointsWithoutDoubts &&
               std::ranges::any_of(result.points, &ImmunityPoint::predatesDoubts)) {
        warnings.emplace_back(
            "some points come from an earlier version, whose thresholds can be too "
            "high on a board, under modulation, or on a circuit that moves or is "
            "slow");
    }
    for (const ImmunityPoint& point : result.points) {
        if (!point.doubt.empty() && std::ranges::count(warnings, point.doubt) == 0) {
            warnings.push_back(point.doubt);
        }
    }
}

} // namespace

ImmunityResult immunity(const Deck& deck, const ImmunityOptions& options,
                        const OnProgress& progress) {
    requireSound(options);
    ImmunitySweep sweep(deck, options);
    Session& session = Session::get();
    // Threads would not survive the fork, and the workers use all cores already.
    session.command("set num_threads=1");
    CircuitUnderTest circuit(session, deck, options);
    if (circuit.hasFittedField() && options.worstAngle) {
        throw UsageError(
            "--worst-angle cannot turn a finite board's subcircuit, which holds for one "
            "direction; give immunity the board itself, with --net");
    }
    const LevelUnit unit = unitToShow(options, circuit);
    if (options.level) {
        requireWithinSearch(*options.level, options, circuit.greatestLevel());
    }
    ImmunityResult result{.monitors = circuit.monitors(),
                          .undisturbed = runUndisturbed(circuit),
                          .unit = unit,
                          .greatestLevel = circuit.greatestLevel(),
                          .pulsePeak = circuit.pulsePeak(),
                          .sweep = sweep.name(),
                          .amperesPerVolt = circuit.amperesPerVolt()};
    const std::set<std::string> macromodels = circuit.netlist().macromodels();
    result.macromodels.assign(macromodels.begin(), macromodels.end());
    Evidence evidence{.shard = options.shard,
                      .trustsOlderPoints =
                          !result.undisturbed.comparedOver && circuit.eventNodes().empty(),
                      .worthOfFlags = options.worthOfFlags,
                      .unreadPart = options.unreadPart,
                      .doubtsOfModel = doubtsOfModelRange(circuit, options)};
    if (const auto monitor = std::ranges::find(result.monitors, false, &Monitor::reachable);
        monitor != result.monitors.end()) {
        evidence.unreachableProbe = monitor->criterion.name;
    }
    if (!result.undisturbed.stillCharging.empty()) {
        evidence.doubtsOfModel.push_back(fmt::format(
            "{} still charges when the .tran ends, even with no disturbance; start it where it "
            "settles with .ic, or make the .tran longer",
            result.undisturbed.stillCharging));
    }
    // A fault in the deck, or a .tran that does not suit the band, shows here once.
    result.lines = session.lines();
    circuit.reload();
    for (const double frequency : std::set{options.from, options.to}) {
        const Exposure exposure(circuit, result.undisturbed, options, frequency);
        evidence.fieldCouples = evidence.fieldCouples || exposure.couples();
    }
    result.remarks = session.remarks();
    if (circuit.hasFittedField() && options.carrierGains.empty()) {
        result.remarks.warnings.emplace_back(
            "only the one direction of the finite board's subcircuit is tested, and at other "
            "frequencies others are worse; given the board itself, immunity takes the worst at "
            "each");
    }
    if (!result.undisturbed.stillCharging.empty()) {
        result.remarks.warnings.push_back(evidence.doubtsOfModel.back());
    }
    std::ranges::copy(circuit.warnings(), std::back_inserter(result.remarks.warnings));
    lookAtLinearCircuit(circuit, options, sweep, result, evidence);
    evidence.frequencies = sweep.size();

    takeStoredPoints(circuit, options, sweep, result, evidence);
    for (std::string& warning : sweep.simulate(circuit, result.undisturbed, progress)) {
        if (std::ranges::count(result.remarks.warnings, warning) == 0) {
            result.remarks.warnings.push_back(std::move(warning));
        }
    }
    result.points = sweep.known();
    warnOfDoubts(evidence, result);
    if (const ImmunityPoint* const weakest =
            weakestPoint(result.points, options.level.value_or(1))) {
        result.weakest = *weakest;
    }
    warnOfProbes(options.criteria, result);
    if (options.level) {
        result.verdict = verdictAt(*options.level, result.points, evidence);
    }
    if (options.keepWaveform) {
        result.waveform = recordWeakest(circuit, options, result);
    }
    return result;
}

} // namespace fieldline
