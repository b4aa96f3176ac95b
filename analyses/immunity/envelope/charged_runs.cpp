#include "analyses/immunity/envelope/charged_runs.hpp"

#include "analyses/immunity/detail/circuit_connection.hpp"
#include "analyses/immunity/envelope/carrier_slots.hpp"
#include "models/envelope/envelope_follower.hpp"

namespace fieldline {
namespace {

Vector meanOfQuarter(const Matrix& departures, Index quarter) {
    const Index length = std::max<Index>(departures.cols() / 4, 1);
    const Index first = std::max<Index>(departures.cols() - (4 - quarter) * length, 0);
    return departures.middleCols(first, length).rowwise().mean();
}

double kickTimeOf(const ComparedRun& run) {
    constexpr double leastShare = 1.0 / 64;
    const ComparedRun::Plan& plan = run.plan();
    return std::max(plan.block, leastShare * (plan.card.stop - plan.card.start));
}

/// Changes each store by its entry of `kick` at the start of the run.
CircuitUnderTest::Controls kickAtStart(const CircuitUnderTest& circuit, const ComparedRun& run,
                                       Vector kick) {
    const double duration = kickTimeOf(run);
    return {.kick = [&circuit, duration, kick = std::move(kick)](std::size_t store, double time) {
        return kickCurrent(circuit.stores()[store], kick(static_cast<Index>(store)), time,
                           duration);
    }};
}

/// The stores' rows, with the current that flows beside each inductor.
Matrix storeDepartures(const CircuitUnderTest& circuit, const Matrix& departures,
                       const Vector& kick) {
    Matrix stores = departures.topRows(kick.size());
    for (Index i = 0; i < kick.size(); ++i) {
        const bool isInductor = circuit.stores()[static_cast<std::size_t>(i)].kind == 'l';
        stores.row(i).array() += isInductor ? kick(i) : 0;
    }
    return stores;
}

/// The blocks between which the states' rates are taken.
struct Span {
    Index first;
    Index last;
    double perRun; ///< how many such spans a run holds
};

Span spanOf(const ComparedRun& run, const ComparedRun::Stimulus& stimulus, Index blocks) {
    const double risen =
        (std::max(stimulus.risenAt, 0.999 * kickTimeOf(run)) - run.plan().card.start) /
        run.plan().block;
    const Index first = std::clamp<Index>(std::lround(std::ceil(risen)), 1, blocks - 2);
    return {first, blocks - 1,
            static_cast<double>(blocks) / static_cast<double>(blocks - 1 - first)};
}

/// What a kick alone does to the run: the stores' rows, and then those of the outputs.
Matrix departuresAfterKick(const CircuitUnderTest& circuit, const ComparedRun& run,
                           const Vector& kick) {
    std::optional<ComparedRun::Outcome> outcome = run.run(
        {.controls = kickAtStart(circuit, run, kick), .period = run.plan().card.stop}, true);
    if (!outcome || outcome->departures.size() == 0) {
        throw EnvelopeLost{};
    }
    Matrix departures = std::move(outcome->departures);
    departures.topRows(kick.size()) = storeDepartures(circuit, departures, kick);
    return departures;
}

// A circuit that switches has other time constants in each part of its cycle, so only the whole run
// tells what is left of a kick.
void measureOverWholeRun(const CircuitUnderTest& circuit, const ComparedRun& run,
                         SlowStates& slow) {
    const Index size = slow.kicks.cols();
    const Index stores = slow.kicks.rows();
    const Matrix kicks = slow.kicks * slow.model.nudges.head(size).asDiagonal();
    Matrix states(size, size);
    Matrix rates(size, size);
    Matrix outputs(slow.model.outputs.rows(), size);
    for (Index j = 0; j < size; ++j) {
        const Matrix departures = departuresAfterKick(circuit, run, kicks.col(j));
        const auto [first, last, perRun] = spanOf(run, {}, departures.cols());
        states.col(j) = departures(slow.stores, first);
        rates.col(j) = (departures(slow.stores, last) - states.col(j)) * perRun;
        outputs.col(j) = departures.col(first).tail(departures.rows() - stores);
    }
    if (size > 0) {
        const Matrix perState = inverse(states);
        slow.kicks = kicks * perState;
        slow.model.jacobian.topLeftCorner(size, size) = rates * perState;
        slow.model.outputs.leftCols(size) = outputs * perState;
    }
}

/// The run as a slot: its states are those just after the carrier has risen.
class ChargedRuns : public SlowCircuit {
public:
    ChargedRuns(const CircuitUnderTest& circuit, const ComparedRun& run,
                ComparedRun::Stimulus stimulus, const SlowStates& slow, ComparedRun::Outcome first)
        : circuit_(circuit), run_(run), stimulus_(std::move(stimulus)), slow_(slow),
          kick_(Vector::Zero(slow.kicks.rows())), outcome_(std::move(first)) {}

    std::optional<SlowReading> jump(const Vector& change, double /*power*/) override {
        kick_ += slow_.kicks * change.head(slow_.kicks.cols());
        stimulus_.controls = kickAtStart(circuit_, run_, kick_);
        // With its waveforms, a run goes to its end whatever fails.
        std::optional<ComparedRun::Outcome> outcome = run_.run(stimulus_, true);
        if (!outcome || outcome->departures.size() == 0) {
            return std::nullopt;
        }
        outcome_ = std::move(*outcome);
        return reading();
    }

    [[nodiscard]] SlowReading reading() const {
        const Matrix& departures = outcome_.departures;
        const Matrix states =
            storeDepartures(circuit_, departures, kick_)(slow_.stores, Eigen::all);
        const auto outputs = departures.bottomRows(departures.rows() - kick_.size());
        const auto [first, last, runsPerSpan] = spanOf(run_, stimulus_, departures.cols());
        SlowReading reading{Vector::Ones(states.rows() + 1), Vector::Zero(states.rows() + 1),
                            outputs.col(first), outputs.cwiseAbs().rowwise().maxCoeff(),
                            outcome_.trial.severities};
        reading.states.head(states.rows()) = states.col(first);
        reading.rates.head(states.rows()) = (states.col(last) - states.col(first)) * runsPerSpan;
        return reading;
    }

    [[nodiscard]] double lag() const override { return 0; }

    /// Each jump costs a whole run.
    [[nodiscard]] double precision() const override { return 0.015; }

    void mark() override { marked_ = kick_; }

    void rollBack() override { kick_ = marked_; }

    void dropMark() override {}

    [[nodiscard]] const ComparedRun::Outcome& outcome() const { return outcome_; }

private:
    const CircuitUnderTest& circuit_;
    const ComparedRun& run_;
    ComparedRun::Stimulus stimulus_;
    const SlowStates& slow_;
    Vector kick_;
    Vector marked_;
    ComparedRun::Outcome outcome_;
};

/// What is left of their drift lies within the follower's tolerance, and is no reason for doubt.
void removeDriftOfStates(ComparedRun::Outcome& outcome, const SlowStates& slow,
                         const SlowModel& model, Index stores) {
    Matrix& departures = outcome.departures;
    const Matrix states = departures(slow.stores, Eigen::all);
    const Matrix drift = states.colwise() - states.rightCols(1).col(0);
    const Matrix explained = model.outputs.leftCols(states.rows()) * drift;
    for (Index i = 0; i < explained.rows(); ++i) {
        auto output = departures.row(stores + i);
        const double moved = output.maxCoeff() - output.minCoeff();
        if (explained.row(i).cwiseAbs().maxCoeff() > moved / 2) {
            output.setZero();
        }
    }
}

} // namespace

bool keepsDrifting(const Vector& means, double leastShare) {
    constexpr double roundOff = 1e-9; // V
    std::array<double, 4> quarters{};
    for (std::size_t i = 0; i < quarters.size(); ++i) {
        quarters[i] = meanOfQuarter(means.transpose(), static_cast<Index>(i))(0);
    }
    const double sign = std::copysign(1.0, quarters[3] - quarters[2]);
    const double late = sign * (quarters[3] - quarters[2]);
    const double early = sign * (quarters[2] - quarters[1]);
    return early > 0 && late > early / 10 &&
           early + late > leastShare * means.cwiseAbs().maxCoeff() + roundOff &&
           means.tail(means.size() / 2).maxCoeff() - means.tail(means.size() / 2).minCoeff() <
               10 * (early + late);
}

std::vector<Index> driftingStores(const CircuitUnderTest& circuit, const Matrix& departures) {
    constexpr double leastShare = 0.02;
    std::vector<Index> drifting;
    for (Index i = 0; i < std::ssize(circuit.stores()); ++i) {
        if (circuit.stores()[static_cast<std::size_t>(i)].kind != 'n' &&
            keepsDrifting(departures.row(i), leastShare)) {
            drifting.push_back(i);
        }
    }
    return drifting;
}

SlowStates slowStatesOfRun(const CircuitUnderTest& circuit, const ComparedRun& run,
                           const std::vector<Index>& candidates) {
    constexpr double leastNudge = 1e-3; // V; a kick changes the time steps, whose errors then show
    const Index all = std::ssize(circuit.stores());
    std::vector<FlatNetlist::Store> stores;
    stores.reserve(candidates.size());
    for (const Index i : candidates) {
        stores.push_back(circuit.stores()[static_cast<std::size_t>(i)]);
    }
    const auto test = [&](const Vector& onCandidates) {
        Vector kick = Vector::Zero(all);
        kick(candidates) = onCandidates;
        const Matrix departures = departuresAfterKick(circuit, run, kick);
        const Matrix own = departures(candidates, Eigen::all);
        return KickResponse{meanOfQuarter(own, 2), meanOfQuarter(own, 3),
                            meanOfQuarter(departures.bottomRows(departures.rows() - all), 2)};
    };
    SlowStates slow = findSlowStates(energyStoresOf(stores), test, leastNudge);
    const Matrix kicks = std::exchange(slow.kicks, Matrix::Zero(all, slow.kicks.cols()));
    slow.kicks(candidates, Eigen::all) = kicks;
    for (Index& store : slow.stores) {
        store = candidates[static_cast<std::size_t>(store)];
    }
    measureOverWholeRun(circuit, run, slow);
    return slow;
}

ComparedRun::Outcome withStatesCharged(const CircuitUnderTest& circuit, const ComparedRun& run,
                                       const ComparedRun::Stimulus& stimulus,
                                       const SlowStates& slow, ComparedRun::Outcome first,
                                       double dwellTime) {
    ComparedRun::Outcome last = first;
    Trial worst = first.trial;
    ChargedRuns runs(circuit, run, stimulus, slow, std::move(first));
    const auto observer = [&](double /*runs*/, const SlowReading& reading) {
        last = runs.outcome();
        std::vector<double> severities = worst.severities;
        std::ranges::transform(severities, reading.severities, severities.begin(),
                               std::ranges::max);
        if (std::ranges::max(reading.severities) >= std::ranges::max(worst.severities)) {
            worst = last.trial;
        }
        worst.severities = severities;
        if (std::ranges::max(severities) >= clearFailure) {
            throw EnvelopeLost{}; // the rest cannot undo it
        }
    };
    const SlowReading start = runs.reading();
    EnvelopeFollower follower(runs, slow.model, start,
                              outputFloors(start.outputs.size(), circuit.monitors()), observer);
    try {
        if (follower.approach(dwellTime / run.plan().card.stop)) {
            removeDriftOfStates(last, slow, follower.model(), std::ssize(circuit.stores()));
        }
    } catch (const EnvelopeLost&) {
        if (std::ranges::max(worst.severities) < 1) {
            throw;
        }
    }
    last.trial = worst;
    return last;
}

} // namespace fieldline
