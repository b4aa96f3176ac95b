#pragma once

#include "models/envelope/slow_circuit.hpp"
#include "models/envelope/slow_model.hpp"

#include <functional>

namespace fieldline {

/// Takes a circuit along the course of its slow states, in jumps that the linear model predicts.
///
/// A jump whose end does not bear the prediction out is taken back, so a latch never trips on a
/// state that the circuit would not have reached. And a jump ends wherever a node turns back, so a
/// latch does trip on an overshoot. The functions throw EnvelopeLost.
class EnvelopeFollower {
public:
    /// Told each reading that stands, and its time in slots.
    using Observer = std::function<void(double slots, const SlowReading&)>;

    /// `floors` are the changes of the outputs that are too small to matter.
    EnvelopeFollower(SlowCircuit& circuit, SlowModel model, SlowReading start, Vector floors,
                     Observer observer);

    /// Steps the carrier's power, and adds `change` to the states if it is given.
    void switchTo(double power, const Vector& change = {});

    /// Lets these slots pass while the power goes evenly to this one.
    void follow(double slots, double power);

    /// Lets time pass until the outputs stand still, and then returns true; at most these slots.
    bool approach(double slots);

    /// True if the model has no output move further within these slots.
    [[nodiscard]] bool staysFor(double slots) const;

    /// Like approach(), but then checks the result against a plain run.
    bool settle(double slots);

    [[nodiscard]] const SlowReading& reading() const { return now_; }

    [[nodiscard]] const SlowModel& model() const { return model_; }

    /// How many have passed.
    [[nodiscard]] double slots() const { return slots_; }

    /// How a change of the states at the last call of this has changed since: A over that time.
    Matrix takeJacobianOfCourse();

    /// How far each output has been from rest.
    [[nodiscard]] Vector ranges() const { return highs_.cwiseMax(-lows_); }

private:
    using Course = std::vector<Propagator::Point>;

    /// How well a jump went, in tolerances.
    struct Accuracy {
        double size = 0;
        double error = 0;
        double allowedError = 0; ///< whatever the size
        bool isNegligible = false;
        bool overshoots = false;
        Vector residual;   ///< of the rates
        Vector correction; ///< of the states

        [[nodiscard]] bool isAcceptable() const;
    };

    [[nodiscard]] Index powerIndex() const { return now_.states.size() - 1; }

    [[nodiscard]] Vector tolerances(const SlowReading& reading) const;
    [[nodiscard]] double inTolerances(const Vector& change) const;
    [[nodiscard]] Course predict(double slots, double powerRate) const;
    [[nodiscard]] std::size_t firstTurn(const Course& course) const;
    [[nodiscard]] Vector beyondPlainRun(const Course& course, std::size_t stop) const;
    [[nodiscard]] std::size_t farthestSafePoint(const Course& course) const;
    [[nodiscard]] Accuracy accuracyOf(const SlowReading& next, const Course& course,
                                      std::size_t stop) const;
    double tryJump(const Course& course, std::size_t stop);
    void recover(const std::optional<SlowReading>& next, const Accuracy& accuracy, double volts,
                 double slots);
    void accept(SlowReading reading, double slots);
    void setJacobian(const Matrix& jacobian);
    SlowReading branch(const Vector& change, double power);
    void refreshModel();
    void waitForFastStates();
    bool modelHolds();
    void requireNoHiddenDrift();

    SlowCircuit* circuit_;
    SlowModel model_;
    Propagator propagator_;
    SlowReading now_;
    Vector floors_;
    Observer observer_;
    Vector highs_; ///< of each output so far
    Vector lows_;
    Vector owed_; ///< what the last jump fell short by, for the next one to add
    Matrix courseJacobian_;
    double slots_ = 0;
    double reach_ = 0.5;            ///< V by which a jump may move a node
    double longestJump_ = HUGE_VAL; ///< slots
    bool isFresh_ = false;          ///< the model was measured at the present state
    bool isModulated_ = false;
    int jumpsLeft_ = 0;
};

} // namespace fieldline
