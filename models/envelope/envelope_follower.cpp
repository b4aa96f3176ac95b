#include "models/envelope/envelope_follower.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fieldline {
namespace {

/// An overshoot of fewer floors than this is not visited.
constexpr double leastOvershoot = 50;
/// The error that a jump may have, as a share of its size. The next jump makes up for it.
constexpr double jumpPrecision = 0.25;
/// In tolerances. What is left of it after the next jump has made up for it is far less.
constexpr double errorUnderModulation = 10;
/// For one call of follow() or approach().
constexpr int mostJumps = 150;
constexpr int mostWaits = 24;

SlowReading required(std::optional<SlowReading> reading) {
    if (!reading) {
        throw EnvelopeLost{};
    }
    return std::move(*reading);
}

double greatestRatio(const Vector& values, const Vector& scales) {
    return values.cwiseAbs().cwiseQuotient(scales).maxCoeff();
}

} // namespace

bool EnvelopeFollower::Accuracy::isAcceptable() const {
    const bool isClose = error <= std::max(jumpPrecision * size, allowedError);
    return error <= 1 || isNegligible || (isClose && !overshoots);
}

EnvelopeFollower::EnvelopeFollower(SlowCircuit& circuit, SlowModel model, SlowReading start,
                                   Vector floors, Observer observer)
    : circuit_(&circuit), model_(std::move(model)), propagator_(model_.jacobian),
      now_(std::move(start)), floors_(std::move(floors)), observer_(std::move(observer)),
      highs_(now_.outputs.cwiseMax(0)), lows_(now_.outputs.cwiseMin(0)),
      owed_(Vector::Zero(now_.states.size())), courseJacobian_(0 * model_.jacobian) {
    model_.outputs.conservativeResizeLike(Matrix::Zero(floors_.size(), now_.states.size()));
}

Vector EnvelopeFollower::tolerances(const SlowReading& reading) const {
    Vector range = ranges().cwiseMax(reading.outputs.cwiseAbs());
    if (reading.swings.size() > 0) {
        range = range.cwiseMax(reading.swings);
    }
    return circuit_->precision() * range + floors_;
}

double EnvelopeFollower::inTolerances(const Vector& change) const {
    return greatestRatio(model_.outputs * change, tolerances(now_));
}

void EnvelopeFollower::setJacobian(const Matrix& jacobian) {
    model_.jacobian = jacobian;
    propagator_ = Propagator(jacobian);
}

void EnvelopeFollower::accept(SlowReading reading, double slots) {
    now_ = std::move(reading);
    highs_ = highs_.cwiseMax(now_.outputs);
    lows_ = lows_.cwiseMin(now_.outputs);
    slots_ += slots;
    const Matrix part = propagator_.jacobianOver(slots);
    courseJacobian_ += part + part * courseJacobian_;
    observer_(slots_, now_);
}

Matrix EnvelopeFollower::takeJacobianOfCourse() {
    return std::exchange(courseJacobian_, 0 * model_.jacobian);
}

void EnvelopeFollower::switchTo(double power, const Vector& change) {
    const SlowReading before = now_;
    const Vector added = change.size() > 0 ? Vector(change + owed_) : owed_;
    owed_.setZero();
    accept(required(circuit_->jump(added, power)), circuit_->lag() + circuit_->lead());
    isFresh_ = false;
    waitForFastStates();
    const Vector step = now_.states - before.states;
    if (const double powerStep = step(powerIndex()); powerStep != 0) {
        Matrix jacobian = model_.jacobian;
        jacobian.col(powerIndex()) += (now_.rates - before.rates - jacobian * step) / powerStep;
        setJacobian(jacobian);
    }
}

// A fast state that still decays shows in the rates, which a long jump would multiply.
void EnvelopeFollower::waitForFastStates() {
    constexpr double longJump = 1e9; // slots
    for (int waits = 0; waits < mostWaits && circuit_->isExact(); ++waits) {
        const Vector expected = now_.rates + model_.jacobian * now_.rates;
        accept(required(circuit_->wait()), 1);
        const Course course = propagator_.course(now_.rates, 1, longJump);
        const double surprise =
            inTolerances(propagator_.changeAfter(now_.rates - expected, course.back().slots));
        if (!(surprise > std::max(0.5, 0.05 * inTolerances(course.back().change)))) {
            return;
        }
    }
}

EnvelopeFollower::Course EnvelopeFollower::predict(double slots, double powerRate) const {
    Vector rates = now_.rates + model_.jacobian * owed_;
    rates(powerIndex()) = powerRate;
    const double least = std::max(circuit_->lag(), 1.0);
    return propagator_.course(rates, least, std::max(std::round(slots - circuit_->lead()), least));
}

/// The first point at which an output goes further than ever before, and then turns back.
std::size_t EnvelopeFollower::firstTurn(const Course& course) const {
    const Vector tolerance = tolerances(now_);
    const Vector margin = tolerance.cwiseMax(leastOvershoot * floors_);
    Matrix outputs(floors_.size(), std::ssize(course));
    for (Index k = 0; k < outputs.cols(); ++k) {
        outputs.col(k) = now_.outputs + model_.outputs * course[static_cast<std::size_t>(k)].change;
    }
    Index first = outputs.cols() - 1;
    for (Index i = 0; i < outputs.rows(); ++i) {
        for (const auto& [sign, record] : {std::pair{1.0, highs_(i)}, {-1.0, -lows_(i)}}) {
            Index top = 0;
            for (Index k = 1; k < outputs.cols() && top < first; ++k) {
                const double fall = sign * (outputs(i, top) - outputs(i, k));
                if (fall < 0) {
                    top = k;
                } else if (fall > margin(i) && sign * outputs(i, top) > record + margin(i)) {
                    first = top;
                }
            }
        }
    }
    return static_cast<std::size_t>(first);
}

/// What a jump must add to the change that comes by itself until its kick.
Vector EnvelopeFollower::beyondPlainRun(const Course& course, std::size_t stop) const {
    const Vector& change = course[stop].change;
    return circuit_->lag() > 0 ? Vector(change - course.front().change) : change;
}

std::size_t EnvelopeFollower::farthestSafePoint(const Course& course) const {
    const std::size_t turn = firstTurn(course);
    std::size_t stop = 0;
    while (stop < turn && course[stop + 1].slots <= longestJump_ &&
           (model_.outputs * beyondPlainRun(course, stop + 1)).cwiseAbs().maxCoeff() <= reach_) {
        ++stop;
    }
    return stop;
}

// The residual grew from nothing over the jump, so it has acted for about half of it.
EnvelopeFollower::Accuracy EnvelopeFollower::accuracyOf(const SlowReading& next,
                                                        const Course& course,
                                                        std::size_t stop) const {
    const auto& [slots, change] = course[stop];
    Accuracy accuracy;
    accuracy.residual = next.rates - now_.rates - model_.jacobian * (next.states - now_.states);
    accuracy.correction = propagator_.changeAfter(accuracy.residual, slots / 2);
    const Vector tolerance = tolerances(next);
    const Vector step = model_.outputs * beyondPlainRun(course, stop);
    const Vector error = model_.outputs * accuracy.correction;
    const Vector ahead = model_.outputs * (course.back().change - change);
    accuracy.size = greatestRatio(step, tolerance);
    accuracy.error = error.allFinite() ? greatestRatio(error, tolerance) : HUGE_VAL;
    // Under modulation, the power may move the states where the model has them stand still.
    accuracy.isNegligible = isModulated_ ? stop == 0 : accuracy.size <= 1;
    accuracy.allowedError = isModulated_ ? errorUnderModulation : 0;
    for (Index i = 0; i < step.size(); ++i) {
        if (isModulated_ && next.outputs(i) <= highs_(i) && next.outputs(i) >= lows_(i)) {
            continue; // the circuit has been further than that before
        }
        const double sign = std::copysign(1.0, step(i));
        const double room = tolerance(i) + std::max(sign * ahead(i), 0.0) / 2;
        accuracy.overshoots = accuracy.overshoots || -sign * error(i) > room;
    }
    return accuracy;
}

/// Returns the slots that have passed: none if the jump was taken back.
double EnvelopeFollower::tryJump(const Course& course, std::size_t stop) {
    if (--jumpsLeft_ < 0) {
        throw EnvelopeLost{};
    }
    const auto& [slots, change] = course[stop];
    const Vector beyondPlain = beyondPlainRun(course, stop);
    const double power = std::max(now_.states(powerIndex()) + change(powerIndex()), 0.0);
    circuit_->mark();
    std::optional<SlowReading> next = circuit_->jump(owed_ + beyondPlain, power);
    Accuracy accuracy = next ? accuracyOf(*next, course, stop) : Accuracy{};
    // The jump may have stirred fast states, whose decay then looks like an error.
    for (int waits = 0; next && !accuracy.isAcceptable() && circuit_->isExact(); ++waits) {
        next = circuit_->wait();
        const double before = accuracy.error;
        accuracy = next ? accuracyOf(*next, course, stop) : accuracy;
        if (waits == mostWaits || accuracy.error > 0.8 * before) {
            break;
        }
    }
    const double volts = (model_.outputs * beyondPlain).cwiseAbs().maxCoeff();
    if (!next || !accuracy.isAcceptable()) {
        circuit_->rollBack();
        if (stop == 0) {
            throw EnvelopeLost{};
        }
        recover(next, accuracy, volts, slots);
        return 0;
    }
    circuit_->dropMark();
    const Vector step = next->states - now_.states;
    const bool isSmooth = accuracy.error <= jumpPrecision * accuracy.size;
    const bool isCorrected = isSmooth || accuracy.error <= std::max(accuracy.allowedError, 1.0);
    owed_ = isCorrected ? accuracy.correction : 0 * owed_;
    longestJump_ = std::max(longestJump_, 3 * slots);
    accept(std::move(*next), slots + circuit_->lead());
    if (isCorrected && accuracy.error > 0.1 && (isSmooth || isModulated_)) {
        Matrix jacobian = model_.jacobian;
        updateBySecant(jacobian, step, accuracy.residual);
        setJacobian(jacobian);
    }
    isFresh_ = isFresh_ && accuracy.size <= 1 && accuracy.error <= 1;
    reach_ = std::max(reach_, volts * (accuracy.error < 0.1 * accuracy.size ? 4 : 1.5));
    if (accuracy.size <= 1) {
        reach_ *= 2;
    }
    return slots + circuit_->lead();
}

void EnvelopeFollower::recover(const std::optional<SlowReading>& next, const Accuracy& accuracy,
                               double volts, double slots) {
    const bool isClose = next && accuracy.error <= jumpPrecision * accuracy.size;
    if (circuit_->isExact() && !isFresh_ && !isClose) {
        refreshModel();
        return;
    }
    if (next && !circuit_->isExact()) {
        Matrix jacobian = model_.jacobian;
        updateBySecant(jacobian, next->states - now_.states, accuracy.residual);
        setJacobian(jacobian);
    }
    if (isModulated_) {
        longestJump_ = slots * (isClose ? 0.6 : 0.35);
    } else {
        reach_ = volts * (isClose ? 0.7 : 0.35);
    }
}

SlowReading EnvelopeFollower::branch(const Vector& change, double power) {
    circuit_->mark();
    std::optional<SlowReading> reading = circuit_->jump(change, power);
    circuit_->rollBack();
    return required(std::move(reading));
}

void EnvelopeFollower::refreshModel() {
    constexpr double forgotten = 1e-4; // of a nudge, in a state that the carrier has made fast
    const Index size = powerIndex();
    const double power = now_.states(size);
    const SlowReading plain = branch(0 * owed_, power);
    Matrix states(size, size);
    Matrix rates(size, size);
    Matrix outputs(floors_.size(), size);
    for (Index j = 0; j < size; ++j) {
        const Vector nudge = model_.nudges(j) * Vector::Unit(size + 1, j);
        const SlowReading nudged = branch(nudge, power);
        states.col(j) = (nudged.states - plain.states).head(size);
        rates.col(j) = (nudged.rates - plain.rates).head(size);
        outputs.col(j) = nudged.outputs - plain.outputs;
        if (std::abs(states(j, j)) < forgotten * nudge(j)) {
            states.col(j) = nudge.head(size);
            rates.col(j) = -nudge.head(size);
            outputs.col(j).setZero();
        }
    }
    Matrix jacobian = model_.jacobian;
    if (size > 0) {
        const Matrix perState = inverse(states);
        jacobian.topLeftCorner(size, size) = rates * perState;
        model_.outputs.leftCols(size) = outputs * perState;
    }
    if (isModulated_) {
        const double powerStep = 0.01 * std::max(power, 0.1);
        const SlowReading raised = branch(0 * owed_, power + powerStep);
        jacobian.col(size).setZero();
        jacobian.col(size) =
            (raised.rates - plain.rates - jacobian * (raised.states - plain.states)) / powerStep;
    }
    if (!jacobian.allFinite()) {
        throw EnvelopeLost{};
    }
    setJacobian(jacobian);
    isFresh_ = true;
}

void EnvelopeFollower::follow(double slots, double power) {
    isModulated_ = true;
    jumpsLeft_ = mostJumps;
    const double least = circuit_->lag() + circuit_->lead();
    for (double left = slots; left >= least / 2;) {
        const double ramp = std::max(std::round(left - circuit_->lead()), circuit_->lag());
        const Course course = predict(left, (power - now_.states(powerIndex())) / ramp);
        left -= tryJump(course, farthestSafePoint(course));
    }
}

bool EnvelopeFollower::staysFor(double slots) const {
    return std::ranges::all_of(predict(slots, 0), [&](const Propagator::Point& point) {
        return inTolerances(point.change) <= 1;
    });
}

bool EnvelopeFollower::approach(double slots) {
    jumpsLeft_ = mostJumps;
    for (double left = slots; left > circuit_->lead();) {
        owed_.setZero(); // only the end counts, and not when it is reached
        if (staysFor(left)) {
            return true;
        }
        Course course = predict(left, 0);
        const Vector end = course.back().change;
        while (course.size() > 1 && inTolerances(course[course.size() - 2].change - end) <= 0.1) {
            course.pop_back();
        }
        const Vector before = now_.states;
        const std::size_t stop = farthestSafePoint(course);
        const double passed = tryJump(course, stop);
        left -= passed;
        // The rates of a circuit that is not exact have an error, which no jump takes away.
        if (!circuit_->isExact() && passed > 0 && stop + 1 == course.size() &&
            inTolerances(now_.states - before) < 0.3) {
            return true;
        }
    }
    return false;
}

// The carrier may have opened a switch that held a state at rest. A model that still has it closed
// would see a state that is nearly there, where in truth it has only begun to drift.
bool EnvelopeFollower::modelHolds() {
    const double power = now_.states(powerIndex());
    const SlowReading nudged = branch(model_.nudges, power);
    accept(required(circuit_->jump(0 * owed_, power)), circuit_->lag() + circuit_->lead());
    const Vector step = nudged.states - now_.states;
    const Vector residual = nudged.rates - now_.rates - model_.jacobian * step;
    const Vector expected = model_.jacobian.cwiseAbs() * step.cwiseAbs();
    const Vector roundOff = 1e-10 * model_.nudges;
    return (residual.cwiseAbs().array() <= (0.3 * expected + roundOff).array()).all();
}

// Two stretches of a plain run. An output that moves alike in both, and not by the known states,
// follows a slow state that was missed.
void EnvelopeFollower::requireNoHiddenDrift() {
    constexpr int stretch = 2;           // slots
    constexpr double leastDrift = 0.005; // tolerances
    const auto unexplainedDrift = [&] {
        const SlowReading before = now_;
        for (int slot = 0; slot < stretch; ++slot) {
            accept(required(circuit_->wait()), 1);
        }
        const Vector explained = model_.outputs * (now_.states - before.states);
        const Vector drift = now_.outputs - before.outputs - explained;
        const auto isClear = drift.cwiseAbs().array() > explained.cwiseAbs().array() / 2;
        return Vector(isClear.select(drift.cwiseQuotient(tolerances(now_)), 0));
    };
    Vector earlier = unexplainedDrift();
    for (int waits = 0; earlier.cwiseAbs().maxCoeff() > leastDrift; ++waits) {
        const Vector later = unexplainedDrift();
        const auto ratio = later.array() / earlier.array();
        if (!(later.cwiseAbs().array() > leastDrift && ratio > 0.5 && ratio < 2).any()) {
            return;
        }
        if (waits == mostWaits) {
            throw EnvelopeLost{};
        }
        earlier = later;
    }
}

bool EnvelopeFollower::settle(double slots) {
    constexpr int mostChecks = 8;
    const double end = slots_ + slots;
    for (int check = 0; check < mostChecks; ++check) {
        if (!approach(end - slots_)) {
            return false;
        }
        if (!isFresh_ && !modelHolds()) {
            refreshModel();
        }
        requireNoHiddenDrift();
        owed_.setZero();
        if (inTolerances(predict(end - slots_, 0).back().change) <= 2) {
            return slots_ < end;
        }
    }
    throw EnvelopeLost{};
}

} // namespace fieldline
