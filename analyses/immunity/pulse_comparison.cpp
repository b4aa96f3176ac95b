#include "analyses/immunity/detail/circuit_edges.hpp"
#include "analyses/immunity/detail/compared_run.hpp"
#include "analyses/immunity/detail/pulse_shape.hpp"
#include "analyses/immunity/running_comparison.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

namespace fieldline {
namespace {

constexpr double blocksOfPulse = 64;
/// Each is tried with both polarities, and with the pulse's slope and its peak upon it.
constexpr std::size_t mostEdges = 64;

/// True if the greatest of these block means is the last, and they still rise.
bool risesAtEnd(const Vector& means) {
    constexpr double roundOff = 1e-7; // V
    constexpr double leastRise = 1.005;
    const Vector sizes = means.cwiseAbs();
    const Index last = sizes.size() - 1;
    const Index eighth = sizes.size() / 8;
    return sizes(last) > roundOff && sizes(last) == sizes.maxCoeff() &&
           sizes(last) > leastRise * sizes(last - eighth) && sizes(last) > sizes(last - 1);
}

class PulseComparison : public Comparison {
public:
    PulseComparison(CircuitUnderTest& circuit, const TransientCard& card)
        : circuit_(circuit), card_(card), times_(timesOf(circuit.pulse())) {
        while (!hasArrived(circuit.crossingTime()) && !circuit.hasMeasurements()) {
            stretch_ *= 2;
        }
    }

    // A pulse does most harm at an edge, as when a clock samples what it has disturbed.
    [[nodiscard]] TimingPlan timingPlan() const override {
        constexpr int evenShifts = 8;
        std::vector<double> shifts;
        for (const double edge : std::span(edges()).first(std::min(edges().size(), mostEdges))) {
            shifts.insert(shifts.end(), {edge - times_.peak, edge - times_.steepest});
        }
        for (int i = 0; i < evenShifts && !edges().empty(); ++i) {
            const double share = (i + 0.5) / evenShifts;
            shifts.push_back(std::lerp(card_.start, card_.stop, share) - times_.peak);
        }
        TimingPlan plan{.coarse = {{.isReversed = true}}, .earliestShift = -times_.onset};
        for (const double shift : shifts) {
            for (const bool isReversed : {false, true}) {
                plan.coarse.push_back(
                    {.shift = std::max(shift, plan.earliestShift), .isReversed = isReversed});
            }
        }
        plan.step.shift = times_.peak - times_.onset;
        plan.halvings = shifts.empty() ? 0 : 5;
        return plan;
    }

    void takeTiming(const Timing& timing) override {
        if (timing.shift != timing_.shift) {
            compared_.clear();
        }
        timing_ = timing;
    }

    std::optional<Trial> run(double level, int refinement, bool keepWaveforms) override {
        while (true) {
            const ComparedRun& compared = comparedAt(refinement);
            std::optional<ComparedRun::Outcome> outcome =
                compared.run(stimulusAt(level), keepWaveforms);
            if (!outcome) {
                return std::nullopt;
            }
            // A shifted run lasts as long after its pulse as the deck's own.
            const std::string doubt = timing_.shift == 0 ? doubtOf(compared, *outcome) : "";
            if (doubt.empty() || !tryToRunLonger()) {
                outcome->trial.doubt = doubt.empty() ? doubtOfEdges() : doubt;
                return outcome->trial;
            }
        }
    }

private:
    [[nodiscard]] const std::vector<double>& edges() const {
        if (!edges_) {
            edges_ = distinctEdges(circuit_, card_, (times_.peak - times_.onset) / 2);
        }
        return *edges_;
    }

    [[nodiscard]] bool hasArrived(double delay) const {
        return stretch_ * card_.stop >= times_.peak + delay;
    }

    const ComparedRun& comparedAt(int refinement) {
        if (compared_.contains(refinement)) {
            return compared_.at(refinement);
        }
        TransientCard card = card_;
        card.stop *= stretch_;
        card.stop += circuit_.hasMeasurements() ? 0 : std::max(timing_.shift, 0.0);
        // Long after the pulse, a circuit that does not move by itself needs no short steps.
        const double step = std::ldexp(card_.longestStep, -refinement);
        const double growth = edges().empty() ? stretch_ : 1;
        card.longestStep = growth * step;
        card.printStep *= stretch_;
        const auto longestStep = [this, step, refinement](double time) {
            return std::min(stepAmong(circuit_.pulseInstants(), time - timing_.shift, refinement),
                            step * std::max(time / (card_.stop + circuit_.crossingTime()), 1.0));
        };
        const ComparedRun::Plan plan{card, longestStep, (card.stop - card.start) / blocksOfPulse};
        return compared_.try_emplace(refinement, circuit_, plan).first->second;
    }

    [[nodiscard]] ComparedRun::Stimulus stimulusAt(double level) const {
        const double scale = (timing_.isReversed ? -level : level) / circuit_.pulsePeak();
        ComparedRun::Stimulus stimulus{.period = stretch_ * card_.stop};
        if (timing_.shift == 0) {
            stimulus.drive = [scale](int /*line*/, double /*time*/) {
                return scale;
            };
        } else {
            stimulus.controls.replay = [this, scale](int line, double time) {
                const Waveform& pulse = circuit_.pulses()[static_cast<std::size_t>(line)];
                return scale * departureAt(pulse, time - timing_.shift);
            };
        }
        return stimulus;
    }

    [[nodiscard]] std::string doubtOf(const ComparedRun& compared,
                                      const ComparedRun::Outcome& outcome) const {
        const std::string run = showWithUnit(stretch_ * card_.stop, "s");
        if (!hasArrived(circuit_.crossingTime() / 2)) {
            return fmt::format("the pulse has not crossed the lines when the run ends at {}; make "
                               "the .tran longer, and measure up to its end",
                               run);
        }
        if (std::ranges::max(outcome.trial.severities) >= Trial::upset) {
            return {};
        }
        std::string growing =
            outcome.growingProbe ? circuit_.monitors()[*outcome.growingProbe].criterion.name : "";
        const Index stores = std::ssize(circuit_.stores());
        for (Index i = outcome.departures.rows() - 1; i >= stores && growing.empty(); --i) {
            growing =
                risesAtEnd(outcome.departures.row(i)) ? compared.nameOfOutput(i - stores) : "";
        }
        return growing.empty()
                   ? ""
                   : fmt::format("{} departs further until the run ends at {}, so a "
                                 "longer one may give a lower threshold; make the .tran "
                                 "longer",
                                 growing, run);
    }

    [[nodiscard]] std::string doubtOfEdges() const {
        return edges().size() <= mostEdges
                   ? ""
                   : fmt::format("the pulse was tried on {} of the circuit's {} different edges; "
                                 "shorten the .tran to one cycle of the circuit",
                                 mostEdges, edges().size());
    }

    /// A measurement's times are the deck's.
    bool tryToRunLonger() {
        constexpr double longestAtRest = 1e6; // times the deck's .tran
        constexpr double mostSteps = 2e5;
        const bool isAffordable = edges().empty()
                                      ? stretch_ < longestAtRest
                                      : 2 * stretch_ * card_.stop / card_.longestStep <= mostSteps;
        if (circuit_.hasMeasurements() || !isAffordable) {
            return false;
        }
        stretch_ *= edges().empty() ? 4 : 2;
        compared_.clear();
        return true;
    }

    CircuitUnderTest& circuit_;
    TransientCard card_;
    PulseTimes times_;
    Timing timing_;
    double stretch_ = 1;
    mutable std::optional<std::vector<double>> edges_;
    std::map<int, ComparedRun> compared_; ///< by refinement
};

} // namespace

std::unique_ptr<Comparison> pulseWithUndisturbedRun(CircuitUnderTest& circuit,
                                                    const TransientCard& card) {
    return std::make_unique<PulseComparison>(circuit, card);
}

} // namespace fieldline
