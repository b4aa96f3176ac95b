#include "analyses/immunity/running_comparison.hpp"

#include "analyses/immunity/undisturbed.hpp"
#include "models/analysis/steady_state.hpp"
#include "models/input_error.hpp"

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

/// One probe's departure from its undisturbed waveform.
class Departure {
public:
    Departure(const FailureCriterion& criterion, const Waveform& undisturbed, double period,
              double risenAt)
        : criterion_(criterion), undisturbed_(undisturbed), meter_(period), risenAt_(risenAt) {
        meter_.add(0, 0);
    }

    void add(double time, double value) {
        const std::vector<double>& times = undisturbed_.times;
        while (next_ + 1 < times.size() && times[next_] < time) {
            ++next_;
        }
        const double part = (time - times[next_ - 1]) / (times[next_] - times[next_ - 1]);
        const double departure =
            value - std::lerp(undisturbed_.values[next_ - 1], undisturbed_.values[next_],
                              std::clamp(part, 0.0, 1.0));
        const auto cycle = meter_.add(time - times.front(), departure);
        double size = 0;
        if (criterion_.kind == FailureCriterion::Kind::peak) {
            size = cycle ? std::max(cycle->high, -cycle->low) : std::abs(departure);
        } else if (cycle && time > risenAt_) { // a sine that grows has a mean of its own
            size = std::abs(cycle->mean);
        }
        const double share = (time - times.front()) / (times.back() - times.front());
        double& quarter = quarters_[static_cast<std::size_t>(std::clamp(4 * share, 0.0, 3.0))];
        quarter = std::max(quarter, size);
    }

    [[nodiscard]] double severity() const { return std::ranges::max(quarters_) / criterion_.limit; }

    [[nodiscard]] bool stillGrows() const {
        constexpr double growth = 1.05;
        return quarters_[3] > growth * quarters_[2] && quarters_[2] > growth * quarters_[1] &&
               quarters_[1] > growth * quarters_[0];
    }

private:
    const FailureCriterion& criterion_;
    const Waveform& undisturbed_;
    CycleMeter meter_;
    double risenAt_;
    std::size_t next_ = 1;
    std::array<double, 4> quarters_{}; ///< the greatest departure in each quarter of the run
};

/// An edge at the very end may fall on either side of it, by a slight delay alone.
bool isSameSequence(const std::vector<Event>& one, const std::vector<Event>& other, double end) {
    constexpr double lastShare = 0.005;
    const auto [first, second] =
        std::ranges::mismatch(one, other, {}, &Event::value, &Event::value);
    const auto left = (one.end() - first) + (other.end() - second);
    return left == 0 ||
           (left == 1 && (first != one.end() ? first : second)->time > end * (1 - lastShare));
}

/// A carrier or a pulse.
struct Stimulus {
    std::function<CircuitUnderTest::Drive(double level)> drive;
    double period = 0;  ///< s over which a mean is taken
    double risenAt = 0; ///< s from which a mean counts
    std::string timing; ///< in words; empty for the usual one
};

class RunningComparison : public Comparison {
public:
    /// The first stimulus is the usual one.
    RunningComparison(CircuitUnderTest& circuit, std::vector<Stimulus> stimuli,
                      const TransientCard& card)
        : circuit_(circuit), monitors_(circuit.monitors()), stimuli_(std::move(stimuli)),
          stimulus_(stimuli_.front()), card_(card) {}

    [[nodiscard]] std::vector<std::string> otherTimings() const override {
        std::vector<std::string> timings(stimuli_.size() - 1);
        std::transform(stimuli_.begin() + 1, stimuli_.end(), timings.begin(),
                       [](const Stimulus& stimulus) { return stimulus.timing; });
        return timings;
    }

    void setTiming(std::optional<std::size_t> timing) override {
        stimulus_ = stimuli_.at(timing ? *timing + 1 : 0);
    }

    std::optional<Trial> run(double level, int refinement, bool keepWaveforms) override {
        const Reference& reference = referenceAt(refinement);
        std::map<std::size_t, Departure> departures;
        for (std::size_t i = 0; i < monitors_.size(); ++i) {
            if (monitors_[i].criterion.isAnalog()) {
                departures.try_emplace(i, monitors_[i].criterion, reference.waveforms[i],
                                       stimulus_.period, stimulus_.risenAt);
            }
        }
        Trial trial{std::vector<double>(monitors_.size())};
        trial.disturbed.resize(keepWaveforms ? monitors_.size() : 0);
        bool cutShort = false;
        const auto observer = [&](const CircuitUnderTest::Sample& sample) {
            append(sample, trial.disturbed);
            for (auto& [i, departure] : departures) {
                departure.add(sample.time, sample.probes[i]);
                trial.severities[i] = departure.severity();
                cutShort = cutShort || (!keepWaveforms && trial.severities[i] >= Trial::upset);
            }
            return !cutShort;
        };
        const auto record = circuit_.run(cardAt(refinement), stimulus_.drive(level), observer);
        if (!record || cutShort) {
            return std::ranges::max(trial.severities) >= 1 ? std::optional(trial) : std::nullopt;
        }
        for (const auto& [i, departure] : departures) {
            if (departure.stillGrows() && trial.severities[i] > 0.1) {
                trial.doubt = fmt::format(
                    "{} departs further until the .tran ends, so a longer one gives a lower "
                    "threshold; if it is an oscillator that drifts in phase, use --measure",
                    monitors_[i].criterion.name);
            }
        }
        if (keepWaveforms) {
            trial.undisturbed = reference.waveforms;
        }
        judgeRecord(*record, reference.record, trial);
        return trial;
    }

private:
    /// The run with no field. It takes the same steps, so that their errors cancel.
    struct Reference {
        std::vector<Waveform> waveforms;
        CircuitUnderTest::Record record;
    };

    static void append(const CircuitUnderTest::Sample& sample, std::vector<Waveform>& waveforms) {
        for (std::size_t i = 0; i < waveforms.size(); ++i) {
            waveforms[i].times.push_back(sample.time);
            waveforms[i].values.push_back(sample.probes[i]);
        }
    }

    [[nodiscard]] TransientCard cardAt(int refinement) const {
        TransientCard card = card_;
        card.longestStep = std::ldexp(card_.longestStep, -refinement);
        return card;
    }

    const Reference& referenceAt(int refinement) {
        if (!references_.contains(refinement)) {
            std::vector<Waveform> waveforms(monitors_.size());
            const auto record =
                runWithoutField(circuit_, cardAt(refinement), [&](const auto& sample) {
                    append(sample, waveforms);
                    return true;
                });
            references_[refinement] = {std::move(waveforms), record};
        }
        return references_[refinement];
    }

    void judgeRecord(const CircuitUnderTest::Record& record,
                     const CircuitUnderTest::Record& undisturbed, Trial& trial) const {
        for (std::size_t i = 0; i < monitors_.size(); ++i) {
            const FailureCriterion& criterion = monitors_[i].criterion;
            if (criterion.kind == FailureCriterion::Kind::measure) {
                trial.severities[i] =
                    severityOf(criterion, record.measurements[i], undisturbed.measurements[i]);
            } else if (criterion.kind == FailureCriterion::Kind::states) {
                const std::vector<Event> states = stateSequence(record.states[i]);
                const std::vector<Event> expected = stateSequence(undisturbed.states[i]);
                trial.severities[i] =
                    isSameSequence(states, expected, card_.stop) ? 0 : Trial::upset;
                if (!trial.disturbed.empty()) {
                    trial.disturbed[i] = waveformOf(states, card_.stop);
                    trial.undisturbed[i] = waveformOf(expected, card_.stop);
                }
            }
        }
    }

    static double severityOf(const FailureCriterion& criterion, std::optional<double> value,
                             std::optional<double> undisturbed) {
        if (!undisturbed) {
            throw InputError(
                fmt::format("--measure {} cannot be evaluated with no field at this time step",
                            criterion.name));
        }
        const double limit = criterion.limit * (criterion.relative ? std::abs(*undisturbed) : 1);
        return value ? std::abs(*value - *undisturbed) / limit : Trial::upset;
    }

    CircuitUnderTest& circuit_;
    const std::vector<Monitor>& monitors_;
    std::vector<Stimulus> stimuli_;
    Stimulus stimulus_;
    TransientCard card_;
    std::map<int, Reference> references_;
};

} // namespace

std::unique_ptr<Comparison> withUndisturbedRun(CircuitUnderTest& circuit, const Carrier& carrier,
                                               const TransientCard& card) {
    const double rising =
        std::clamp(risingShare * card.stop * carrier.frequency, quickestRise, slowestRise);
    const auto timed = [&carrier](double cycles, double phase, std::string inWords) {
        const auto drive = [&carrier, cycles, phase](double level) {
            return carrier.at(level, cycles, radians(phase));
        };
        return Stimulus{drive, 1 / carrier.frequency,
                        (cycles + 1) / carrier.frequency + carrier.crossingTime,
                        std::move(inWords)};
    };
    // A real carrier is there before the circuit's first event, and is not locked to its clock.
    std::vector<Stimulus> stimuli{timed(rising, 0, ""),
                                  timed(suddenRise, 0, "rises within one cycle")};
    for (const int phase : {90, 180, 270}) {
        stimuli.push_back(timed(rising, phase, fmt::format("has a phase of {} degrees", phase)));
    }
    TransientCard fine = card;
    fine.longestStep = std::min(card.longestStep, carrier.timeStep(0));
    return std::make_unique<RunningComparison>(circuit, stimuli, fine);
}

std::unique_ptr<Comparison> pulseWithUndisturbedRun(CircuitUnderTest& circuit,
                                                    const TransientCard& card) {
    const auto drive = [peak = circuit.pulsePeak()](double level) -> CircuitUnderTest::Drive {
        return [scale = level / peak](int /*line*/, double /*time*/) {
            return scale;
        };
    };
    return std::make_unique<RunningComparison>(circuit, std::vector{Stimulus{drive, card.stop}},
                                               card);
}

double shortestRun(const Carrier& carrier) {
    return 2 * quickestRise / carrier.frequency + carrier.crossingTime;
}

} // namespace fieldline
