#include "analyses/immunity/detail/compared_run.hpp"

#include "analyses/immunity/undisturbed.hpp"
#include "models/analysis/steady_state.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace fieldline {
namespace {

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
        // A run that starts late has a departure at once. So short a step marks that as a corner.
        const double instant = 1e-6 * (times[1] - times[0]);
        const auto cycle = meter_.add(std::max(time - times.front(), instant), departure);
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

double severityOf(const FailureCriterion& criterion, std::optional<double> value,
                  std::optional<double> undisturbed) {
    if (!undisturbed) {
        throw InputError(fmt::format(
            "--measure {} cannot be evaluated with no field at this time step", criterion.name));
    }
    const double limit = criterion.limit * (criterion.relative ? std::abs(*undisturbed) : 1);
    return value ? std::abs(*value - *undisturbed) / limit : Trial::upset;
}

/// The means of all stores, nodes and probes over blocks of equal length.
class BlockMeans {
public:
    explicit BlockMeans(const ComparedRun::Plan& plan)
        : block_(plan.block), time_(plan.card.start), start_(plan.card.start),
          count_(static_cast<Index>((plan.card.stop - plan.card.start) / plan.block + 1e-6)) {}

    void add(const CircuitUnderTest::Sample& sample) {
        values_.resize(Index(sample.stores.size() + sample.nodes.size() + sample.probes.size()));
        auto next = values_.begin();
        for (const auto* part : {&sample.stores, &sample.nodes, &sample.probes}) {
            next = std::copy(part->begin(), part->end(), next);
        }
        if (means_.size() == 0) {
            means_.setZero(values_.size(), count_);
            last_ = values_;
        }
        // A step across the end of a block is cut there, so that no carrier leaks into the mean.
        while (current_ < count_ && time_ < sample.time) {
            const double boundary = start_ + static_cast<double>(current_ + 1) * block_;
            const double end = std::min(boundary, sample.time);
            const double part = (end - time_) / (sample.time - time_);
            const double weight = (end - time_) / block_;
            means_.col(current_) += weight * (last_ + part / 2 * (values_ - last_));
            last_ += part * (values_ - last_);
            time_ = end;
            current_ += end == boundary ? 1 : 0;
        }
    }

    [[nodiscard]] const Matrix& means() const { return means_; }

private:
    double block_;
    double time_;
    double start_;
    Index count_;
    Index current_ = 0;
    Vector values_;
    Vector last_; ///< at `time_`
    Matrix means_;
};

void appendProbes(const CircuitUnderTest::Sample& sample, std::vector<Waveform>& waveforms) {
    for (std::size_t i = 0; i < waveforms.size(); ++i) {
        waveforms[i].times.push_back(sample.time);
        waveforms[i].values.push_back(sample.probes[i]);
    }
}

} // namespace

ComparedRun::ComparedRun(CircuitUnderTest& circuit, Plan plan)
    : circuit_(circuit), plan_(std::move(plan)), waveforms_(circuit.monitors().size()) {
    BlockMeans blocks(plan_);
    const auto observer = [&](const CircuitUnderTest::Sample& sample) {
        appendProbes(sample, waveforms_);
        blocks.add(sample);
        return true;
    };
    record_ = runWithoutField(circuit, plan_.card, observer, {.longestStep = plan_.longestStep});
    means_ = blocks.means();
}

std::string ComparedRun::nameOfOutput(Index output) const {
    const std::vector<std::string>& nodes = circuit_.nodeNames();
    const auto i = static_cast<std::size_t>(output);
    return i < nodes.size() ? nodes[i] : circuit_.monitors()[i - nodes.size()].criterion.name;
}

std::optional<ComparedRun::Outcome> ComparedRun::run(Stimulus stimulus, bool keepWaveforms) const {
    constexpr double roundOff = 0.01; // of a limit
    const std::vector<Monitor>& monitors = circuit_.monitors();
    std::map<std::size_t, Departure> departures;
    for (std::size_t i = 0; i < monitors.size(); ++i) {
        if (monitors[i].criterion.isAnalog()) {
            departures.try_emplace(i, monitors[i].criterion, waveforms_[i], stimulus.period,
                                   stimulus.risenAt);
        }
    }
    Outcome outcome{{std::vector<double>(monitors.size())}};
    Trial& trial = outcome.trial;
    trial.disturbed.resize(keepWaveforms ? monitors.size() : 0);
    BlockMeans blocks(plan_);
    bool cutShort = false;
    const auto observer = [&](const CircuitUnderTest::Sample& sample) {
        appendProbes(sample, trial.disturbed);
        blocks.add(sample);
        for (auto& [i, departure] : departures) {
            departure.add(sample.time, sample.probes[i]);
            trial.severities[i] = departure.severity();
            cutShort = cutShort || (!keepWaveforms && trial.severities[i] >= Trial::upset);
        }
        return !cutShort;
    };
    stimulus.controls.longestStep = plan_.longestStep;
    const auto record = circuit_.run(plan_.card, stimulus.drive, observer, stimulus.controls);
    if (!record || cutShort) {
        return std::ranges::max(trial.severities) >= 1 ? std::optional(outcome) : std::nullopt;
    }
    for (const auto& [i, departure] : departures) {
        if (departure.stillGrows() && trial.severities[i] > roundOff) {
            outcome.growingProbe = i;
        }
    }
    if (keepWaveforms) {
        trial.undisturbed = waveforms_;
    }
    judgeRecord(*record, trial);
    outcome.departures = blocks.means() - means_;
    return outcome;
}

void ComparedRun::judgeRecord(const CircuitUnderTest::Record& record, Trial& trial) const {
    const double stop = plan_.card.stop;
    for (std::size_t i = 0; i < trial.severities.size(); ++i) {
        const FailureCriterion& criterion = circuit_.monitors()[i].criterion;
        if (criterion.kind == FailureCriterion::Kind::measure) {
            trial.severities[i] =
                severityOf(criterion, record.measurements[i], record_.measurements[i]);
        } else if (criterion.kind == FailureCriterion::Kind::states) {
            const std::vector<Event> states = stateSequence(record.states[i]);
            const std::vector<Event> expected = stateSequence(record_.states[i]);
            trial.severities[i] = isSameSequence(states, expected, stop) ? 0 : Trial::upset;
            if (!trial.disturbed.empty()) {
                trial.disturbed[i] = waveformOf(states, stop);
                trial.undisturbed[i] = waveformOf(expected, stop);
            }
        }
    }
}

} // namespace fieldline
