#pragma once

#include "models/algebra.hpp"

#include <deque>

// Envelope following. Under a fast carrier, time is cut into slots of a few cycles, and the means
// x of the slow states over a slot change little from one slot to the next. Near a known point,
//     x(k + 1) - x(k) = r + A dx,        dy = C dx,
// where dx is the distance from that point, r its rates, and y the means of all nodes and probes.
// The last entry of x is the carrier's power, so the last column of A is what the circuit
// rectifies.
namespace fieldline {

struct SlowModel {
    Matrix jacobian; ///< A
    Matrix outputs;  ///< C
    Vector nudges;   ///< for each state, a change so small that the circuit is linear over it
};

/// The linear model's answer over any number of slots. It keeps A apart from the identity, so that
/// a rate of 1e-12 a slot is not lost in round-off.
class Propagator {
public:
    struct Point {
        double slots = 0;
        Vector change;
    };

    explicit Propagator(const Matrix& jacobian);

    /// dx after a whole number of slots.
    [[nodiscard]] Vector changeAfter(const Vector& rates, double slots) const;

    /// The same at four times in each doubling, from `first` to `last`. It ends early if it grows
    /// without bound.
    [[nodiscard]] std::vector<Point> course(const Vector& rates, double first, double last) const;

    /// (I + A)^slots - I.
    [[nodiscard]] Matrix jacobianOver(double slots) const;

private:
    /// Over 2^k slots: dx = sum r, and the rates change by jacobian r.
    struct Stride {
        Matrix jacobian;
        Matrix sum;
    };

    [[nodiscard]] const Stride& stride(int doublings) const;

    mutable std::deque<Stride> strides_; ///< a deque, so that references outlast its growth
};

/// The secant update of A after a step whose rates came out `residual` off the prediction. Each
/// entry takes a share by its part in the step, so that states which do not interact stay apart.
void updateBySecant(Matrix& jacobian, const Vector& step, const Vector& residual);

/// The time constant of the slowest mode in slots; infinite for one that does not decay.
double slowestTimeConstant(const SlowModel& model);

} // namespace fieldline
