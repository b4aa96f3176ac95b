#include "analyses/immunity/steady_comparison.hpp"

#include "analyses/immunity/undisturbed.hpp"
#include "models/analysis/amplitude_sweep.hpp"
#include "models/analysis/drift.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

constexpr double longestRise = 60; // cycles
/// Cycles that an inner node which still drifts is given at least.
constexpr double cyclesForDrift = 2000;
/// The same at each level of the search, where it is paid many times over.
constexpr double cyclesForDriftInSearch = 120;
/// Below this severity a probe tells nothing of what goes on before it.
constexpr double unmoved = 1e-6;
/// The refinement of the time step that is enough for a hint.
constexpr int roughStep = -1;

Criterion limitOf(const FailureCriterion& criterion) {
    const bool isPeak = criterion.kind == FailureCriterion::Kind::peak;
    return {isPeak ? Criterion::Kind::peak : Criterion::Kind::shift, criterion.limit};
}

/// When one transient may end.
struct Schedule {
    double period = 0;
    double waiting = 0;     ///< cycles until the carrier has risen and crossed the lines
    double leastCycles = 0; ///< after that
    double driftCycles = 0; ///< how long to wait for inner nodes
    double driftCyclesIfUnmoved = 0;
    double clearFailure = 1.5; ///< a severity that ends the run at once
    double precision = 0.01;   ///< of a probe, as a share of its limit
};

/// Follows one transient until the probes have settled. A probe can look settled while a filter
/// before a comparator still charges, so the inner nodes must come to rest too.
class SettlingWatch {
public:
    SettlingWatch(const std::vector<Monitor>& monitors, Schedule schedule)
        : schedule_(schedule), severities_(monitors.size()) {
        for (std::size_t i = 0; i < monitors.size(); ++i) {
            const FailureCriterion& criterion = monitors[i].criterion;
            if (criterion.isAnalog()) {
                probes_.push_back({i, limitOf(criterion), CycleMeter(schedule.period),
                                   SteadyState(limitOf(criterion), schedule.precision)});
            }
        }
    }

    /// False once the answer is known.
    bool add(const CircuitUnderTest::Sample& sample) {
        nodes_.resize(sample.nodes.size(), {CycleMeter(schedule_.period), {}});
        cycles_ = sample.time / schedule_.period - schedule_.waiting;
        for (std::size_t i = 0; i < nodes_.size(); ++i) {
            const auto cycle = nodes_[i].meter.add(sample.time, sample.nodes[i]);
            if (cycle && cycles_ > 1) {
                nodes_[i].drift.add(*cycle);
            }
        }
        if (!probesHaveSettled(sample)) {
            return true;
        }
        const double worst = std::ranges::max(severities_);
        const bool isUnmoved =
            probes_.size() < severities_.size() || std::ranges::min(severities_) < unmoved;
        const double patience = isUnmoved ? schedule_.driftCyclesIfUnmoved : schedule_.driftCycles;
        const auto drifts = [](const InnerNode& node) {
            return node.drift.continues();
        };
        const auto node = std::ranges::find_if(nodes_, drifts);
        drifting_.reset();
        if (worst < schedule_.clearFailure && node != nodes_.end()) {
            drifting_ = node - nodes_.begin();
        }
        done_ = worst >= schedule_.clearFailure ||
                (cycles_ >= schedule_.leastCycles && (!drifting_ || cycles_ >= patience));
        return !done_;
    }

    [[nodiscard]] bool isDone() const { return done_; }

    [[nodiscard]] const std::vector<double>& severities() const { return severities_; }

    /// True if some node has been on its way for more than this many cycles.
    [[nodiscard]] bool driftsPast(double cycles) const {
        return cycles_ > cycles && std::ranges::any_of(nodes_, [](const InnerNode& node) {
                   return node.drift.continues();
               });
    }

    /// Since the wait.
    [[nodiscard]] double cycles() const { return cycles_; }

    /// A node that had not come to rest when the run ended.
    [[nodiscard]] std::optional<std::size_t> drifting() const { return drifting_; }

    /// After the wait, until the probes first looked settled.
    [[nodiscard]] double settlingCycles() const { return settlingCycles_.value_or(cycles_); }

private:
    struct WatchedProbe {
        std::size_t monitor;
        Criterion criterion;
        CycleMeter meter;
        SteadyState steady;
        RecurringExcursion recurring{criterion};
    };

    struct InnerNode {
        CycleMeter meter;
        Drift drift;
    };

    /// All SteadyStates look at the same cycles, so their answers come together.
    bool probesHaveSettled(const CircuitUnderTest::Sample& sample) {
        bool all = !probes_.empty() || cycles_ > Drift::leastCycles + 2;
        for (WatchedProbe& probe : probes_) {
            const auto cycle = probe.meter.add(sample.time, sample.probes[probe.monitor]);
            std::optional<double> value;
            if (cycle && cycles_ > 1) {
                const std::optional<double> recurring = probe.recurring.add(*cycle);
                value = probe.steady.add(*cycle);
                value = value ? value : recurring;
            }
            if (value) {
                severities_[probe.monitor] = *value / probe.criterion.limit;
            }
            all = all && value;
        }
        if (all && !settlingCycles_) {
            settlingCycles_ = cycles_;
        }
        return all || std::ranges::max(severities_) >= schedule_.clearFailure;
    }

    Schedule schedule_;
    std::vector<WatchedProbe> probes_;
    std::vector<InnerNode> nodes_;
    std::vector<double> severities_;
    std::optional<std::size_t> drifting_;
    std::optional<double> settlingCycles_;
    double cycles_ = 0;
    bool done_ = false;
};

class SteadyComparison : public Comparison {
public:
    SteadyComparison(CircuitUnderTest& circuit, const Carrier& carrier, Patience patience)
        : circuit_(circuit), carrier_(carrier), patience_(patience) {}

    std::optional<Trial> run(double level, int refinement, bool keepWaveforms) override {
        const Schedule schedule = scheduleFor(refinement);
        SettlingWatch watch(circuit_.monitors(), schedule);
        Trial trial;
        trial.disturbed.resize(keepWaveforms ? circuit_.monitors().size() : 0);
        double end = 0;
        const auto observer = [&](const CircuitUnderTest::Sample& sample) {
            for (std::size_t i = 0; i < trial.disturbed.size(); ++i) {
                trial.disturbed[i].times.push_back(sample.time);
                trial.disturbed[i].values.push_back(sample.probes[i]);
            }
            end = sample.time;
            return watch.add(sample);
        };
        const auto record =
            transient(schedule, refinement, carrier_.at(level, risingCycles_), observer);
        if (!record) {
            return std::nullopt;
        }
        trial.severities = watch.severities();
        const bool upset = judgeStates(*record, end, trial);
        if (!watch.isDone() && !upset) {
            return std::nullopt;
        }
        for (const Waveform& wave : trial.disturbed) {
            trial.undisturbed.push_back({{0, end}, {wave.values.front(), wave.values.front()}});
        }
        // Under a probe that moves, the coarsest step does not wait long enough to tell.
        if (watch.drifting() && !upset && watch.cycles() >= schedule.driftCyclesIfUnmoved) {
            trial.doubt =
                fmt::format("{} still drifts when the probes have settled, and may trip "
                            "the circuit later; give the time that it needs with --settle",
                            circuit_.nodeNames()[*watch.drifting()]);
        }
        slowTheRise(watch);
        return trial;
    }

    // The sweep tells nothing of a circuit that lags it by much, or that stores bits.
    SearchHint survey(double start, double greatest) override {
        constexpr double quickCycles = 46;
        isQuick_ = false;
        if (!circuit_.eventNodes().empty() || patience_.leastTime > 0 ||
            carrier_.crossingTime * carrier_.frequency > quickCycles / 2) {
            return {};
        }
        SearchHint hint = sweepAmplitude(start, greatest);
        if (hint.level == 0 || hint.exponent < flattestLaw) {
            return {.suspects = hint.suspects};
        }
        Schedule schedule = scheduleFor(roughStep);
        schedule.driftCycles = schedule.driftCyclesIfUnmoved = 2 * quickCycles;
        schedule.precision = 0.05;
        schedule.clearFailure = HUGE_VAL;
        SettlingWatch watch(circuit_.monitors(), schedule);
        const auto observer = [&](const CircuitUnderTest::Sample& sample) {
            return watch.add(sample) && !watch.driftsPast(quickCycles);
        };
        const auto record =
            transient(schedule, roughStep, carrier_.at(hint.level, risingCycles_), observer);
        const double settled = std::ranges::max(watch.severities());
        if (!record || !watch.isDone() || watch.drifting()) {
            return {};
        }
        if (hint.level < greatest && settled < 0.5) {
            return {.suspects = hint.suspects};
        }
        isQuick_ = true;
        hint.severity = settled;
        return hint;
    }

private:
    SearchHint sweepAmplitude(double start, double greatest) {
        std::vector<Criterion> limits;
        for (const Monitor& monitor : circuit_.monitors()) {
            limits.push_back(limitOf(monitor.criterion));
        }
        const Schedule schedule = scheduleFor(roughStep);
        AmplitudeSweep sweep(limits, schedule.period, start, risingCycles_, greatest);
        const CircuitUnderTest::Drive unit = carrier_.at(1, risingCycles_);
        const auto drive = [&](int line, double time) {
            return sweep.levelAt(time) * unit(line, time);
        };
        const auto observer = [&](const CircuitUnderTest::Sample& sample) {
            return sweep.add(sample.time, sample.probes);
        };
        return transient(schedule, roughStep, drive, observer) ? sweep.hint() : SearchHint{};
    }

    // Near the limit, where precision counts, a circuit that rings settles sooner under a slow
    // rise.
    void slowTheRise(const SettlingWatch& watch) {
        if (!isQuick_ && std::ranges::max(watch.severities()) > 0.2) {
            risingCycles_ =
                std::max(risingCycles_, std::min(watch.settlingCycles() / 2, longestRise));
        }
    }

    // The search runs at the coarsest step, and waits little for inner nodes if the probe moves.
    // The finer steps check its result, and wait longer.
    [[nodiscard]] Schedule scheduleFor(int refinement) const {
        const double frequency = carrier_.frequency;
        const std::optional<TransientCard>& own = circuit_.netlist().transient();
        const double ownCycles = own ? own->stop * frequency : 0;
        const double forDrift =
            std::min(std::max(ownCycles, cyclesForDrift), patience_.mostCycles / 2);
        return {.period = 1 / frequency,
                .waiting = risingCycles_ +
                           std::max(carrier_.crossingTime, patience_.leastTime) * frequency,
                // The delays of digital parts show on no node.
                .leastCycles = circuit_.eventNodes().empty() ? 0 : std::min(ownCycles, forDrift),
                .driftCycles =
                    refinement > 0 ? forDrift : std::min(forDrift, cyclesForDriftInSearch),
                .driftCyclesIfUnmoved = forDrift};
    }

    std::optional<CircuitUnderTest::Record> transient(const Schedule& schedule, int refinement,
                                                      const CircuitUnderTest::Drive& drive,
                                                      const CircuitUnderTest::Observer& observer) {
        // Left to itself, a line would shorten the rough steps to what a result needs.
        circuit_.session().overrides().toleranceFactor = refinement == roughStep ? 64 : 1;
        const std::optional<TransientCard>& own = circuit_.netlist().transient();
        // Where ngspice must reject steps, their grid slips against the carrier, and a slow node
        // wanders with it for thousands of cycles. So only a quick circuit gets longer ones.
        const double stretch = isQuick_ || refinement == roughStep ? 1.25 : 1;
        const double step = stretch * carrier_.timeStep(refinement);
        const double stop = (schedule.waiting + patience_.mostCycles) * schedule.period;
        constexpr double mostPointsPerStep = 30;
        constexpr double stepsOfStart = 100;
        double points = 0;
        bool crawls = false;
        const auto whileItAdvances = [&](const CircuitUnderTest::Sample& sample) {
            points += sample.effort;
            crawls = points > mostPointsPerStep * (stepsOfStart + sample.time / step);
            return !crawls && observer(sample);
        };
        // The print step is long only because ngspice reserves memory by it.
        auto record =
            circuit_.run({std::max(step, stop / 1e4), stop, 0, step, own && own->initialConditions},
                         drive, whileItAdvances);
        return crawls ? std::nullopt : record;
    }

    /// True if a digital node has left its state.
    static bool judgeStates(const CircuitUnderTest::Record& record, double end, Trial& trial) {
        bool upset = false;
        for (std::size_t i = 0; i < record.states.size(); ++i) {
            const std::vector<Event> states = stateSequence(record.states[i]);
            if (states.size() > 1) {
                trial.severities[i] = Trial::upset;
                upset = true;
            }
            if (!states.empty() && !trial.disturbed.empty()) {
                trial.disturbed[i] = waveformOf(states, end);
            }
        }
        return upset;
    }

    CircuitUnderTest& circuit_;
    const Carrier& carrier_;
    Patience patience_;
    double risingCycles_ = 4;
    bool isQuick_ = false; ///< all nodes have been seen to settle within some dozen cycles
};

} // namespace

std::unique_ptr<Comparison> withOperatingPoint(CircuitUnderTest& circuit, const Carrier& carrier,
                                               Patience patience) {
    return std::make_unique<SteadyComparison>(circuit, carrier, patience);
}

} // namespace fieldline
