#include "analyses/immunity/running_comparison.hpp"

#include "analyses/immunity/detail/carrier_comparison.hpp"
#include "analyses/immunity/envelope/charged_runs.hpp"
#include "analyses/immunity/envelope/envelope_comparison.hpp"
#include "models/envelope/slow_circuit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace fieldline {
namespace {

// The carrier rises over this share of the run, within these numbers of cycles.
constexpr double risingShare = 0.05;
constexpr double quickestRise = 4;
constexpr double slowestRise = 40;
constexpr double suddenRise = 1;
/// How many times the deck's .tran a run may last.
constexpr double longestStretch = 16;

class CarrierComparison : public Comparison {
public:
    CarrierComparison(CircuitUnderTest& circuit, const Carrier& carrier, const TransientCard& card,
                      const RunningSettings& settings)
        : circuit_(circuit), carrier_(carrier), card_(card), settings_(settings) {}

    // A real carrier is there before the circuit's first event, and is not locked to its clock.
    [[nodiscard]] TimingPlan timingPlan() const override {
        constexpr int phases = 16;
        TimingPlan plan{.coarse = {{.isSudden = true}}, .step = {.phase = 360.0 / phases}};
        for (int i = 1; i < phases; ++i) {
            (i % 2 == 0 ? plan.coarse : plan.fine).push_back({.phase = i * plan.step.phase});
        }
        plan.halvings = 2;
        return plan;
    }

    void takeTiming(const Timing& timing) override { timing_ = timing; }

    std::optional<Trial> run(double level, int refinement, bool keepWaveforms) override {
        while (true) {
            const ComparedRun& compared = comparedAt(refinement);
            const ComparedRun::Stimulus stimulus = stimulusAt(level);
            std::optional<ComparedRun::Outcome> outcome = compared.run(stimulus, keepWaveforms);
            if (!outcome) {
                return std::nullopt;
            }
            if (std::ranges::max(outcome->trial.severities) < clearFailure) {
                chargeSlowStates(compared, stimulus, *outcome);
            }
            const std::string growing = firstToGrow(compared, *outcome);
            if (growing.empty() || std::ranges::max(outcome->trial.severities) >= clearFailure) {
                return outcome->trial;
            }
            if (!tryToRunLonger()) {
                outcome->trial.doubt = doubtOf(growing);
                return outcome->trial;
            }
        }
    }

private:
    const ComparedRun& comparedAt(int refinement) {
        constexpr double mostBlocks = 64;
        if (!compared_.contains(refinement)) {
            TransientCard card = card_;
            card.stop *= stretch_;
            card.longestStep =
                std::ldexp(std::min(card.longestStep, carrier_.timeStep(0)), -refinement);
            const double cycles = (card.stop - card.start) * carrier_.frequency;
            const double block = std::ceil(cycles / mostBlocks) / carrier_.frequency;
            compared_.try_emplace(refinement, circuit_, ComparedRun::Plan{card, {}, block});
        }
        return compared_.at(refinement);
    }

    /// A run that is shorter than the modulation's period has the carrier at its crest.
    [[nodiscard]] ComparedRun::Stimulus stimulusAt(double level) const {
        const double usualRise =
            std::clamp(risingShare * card_.stop * carrier_.frequency, quickestRise, slowestRise);
        const double cycles = timing_.isSudden ? suddenRise : usualRise;
        CircuitUnderTest::Drive drive = carrier_.at(level, cycles, radians(timing_.phase));
        const Modulation& modulation = settings_.modulation;
        if (modulation.isOn() && card_.stop >= modulation.period) {
            // The carrier's phase stands for that of the modulation too, since neither is known.
            drive = [plain = drive, &modulation, offset = timing_.phase / 360](int line,
                                                                               double time) {
                return plain(line, time) * modulation.envelope(time / modulation.period + offset);
            };
        }
        return {drive,
                {},
                1 / carrier_.frequency,
                (cycles + 1) / carrier_.frequency + carrier_.crossingTime};
    }

    void chargeSlowStates(const ComparedRun& compared, const ComparedRun::Stimulus& stimulus,
                          ComparedRun::Outcome& outcome) {
        constexpr Index leastBlocks = 4;
        if (outcome.departures.cols() < leastBlocks) {
            return;
        }
        const std::size_t known = candidates_.size();
        for (const Index store : driftingStores(circuit_, outcome.departures)) {
            if (std::ranges::count(candidates_, store) == 0) {
                candidates_.push_back(store);
            }
        }
        try {
            if (candidates_.size() > known) {
                slow_ = slowStatesOfRun(circuit_, compared, candidates_);
            }
            if (!slow_.stores.empty()) {
                outcome = withStatesCharged(circuit_, compared, stimulus, slow_, outcome,
                                            std::max(usualDwellTime, settings_.patience.leastTime));
            }
        } catch (const EnvelopeLost&) {
            slow_ = {}; // their drift then makes the run longer, or is a doubt
        }
    }

    /// A node or probe that has not reached its greatest departure; empty if there is none.
    [[nodiscard]] std::string firstToGrow(const ComparedRun& compared,
                                          const ComparedRun::Outcome& outcome) const {
        constexpr double leastShare = 0.1;
        if (outcome.growingProbe) {
            return circuit_.monitors()[*outcome.growingProbe].criterion.name;
        }
        const Index stores = std::ssize(circuit_.stores());
        for (Index i = stores; i < outcome.departures.rows(); ++i) {
            if (keepsDrifting(outcome.departures.row(i), leastShare)) {
                return compared.nameOfOutput(i - stores);
            }
        }
        return {};
    }

    /// A measurement's times are the deck's, and an oscillator drifts for ever.
    bool tryToRunLonger() {
        const double cycles = 2 * stretch_ * card_.stop * carrier_.frequency;
        if (circuit_.hasMeasurements() || settings_.runsFreely || stretch_ >= longestStretch ||
            cycles > settings_.patience.mostCycles) {
            return false;
        }
        stretch_ *= 2;
        compared_.clear();
        candidates_.clear();
        slow_ = {};
        return true;
    }

    [[nodiscard]] std::string doubtOf(const std::string& growing) const {
        const char* advice = "make the .tran longer";
        if (circuit_.hasMeasurements()) {
            advice = "make the .tran longer, and measure near its end";
        } else if (settings_.runsFreely) {
            advice = "if it is an oscillator that drifts in phase, judge it with --measure";
        }
        return fmt::format("{} departs further until the run ends, so a longer one may give a "
                           "lower threshold; {}",
                           growing, advice);
    }

    CircuitUnderTest& circuit_;
    const Carrier& carrier_;
    TransientCard card_;
    RunningSettings settings_;
    Timing timing_;
    double stretch_ = 1;
    std::map<int, ComparedRun> compared_; ///< by refinement
    std::vector<Index> candidates_;       ///< the stores that have been seen to drift
    SlowStates slow_;
};

} // namespace

std::unique_ptr<Comparison> withUndisturbedRun(CircuitUnderTest& circuit, const Carrier& carrier,
                                               const TransientCard& card,
                                               const RunningSettings& settings) {
    return std::make_unique<CarrierComparison>(circuit, carrier, card, settings);
}

std::unique_ptr<Comparison> withUndisturbedRun(CircuitUnderTest& circuit, const Carrier& carrier,
                                               const TransientCard& card) {
    return withUndisturbedRun(circuit, carrier, card, {});
}

double shortestRun(const Carrier& carrier) {
    return 2 * quickestRise / carrier.frequency + carrier.crossingTime;
}

} // namespace fieldline
