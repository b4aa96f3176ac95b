#include "models/envelope/slow_model.hpp"

#include <algorithm>
#include <cmath>

namespace fieldline {

Propagator::Propagator(const Matrix& jacobian)
    : strides_{{jacobian, Matrix::Identity(jacobian.rows(), jacobian.cols())}} {}

const Propagator::Stride& Propagator::stride(int doublings) const {
    while (std::ssize(strides_) <= doublings) {
        const auto& [jacobian, sum] = strides_.back();
        Stride twice{2 * jacobian + jacobian * jacobian, 2 * sum + jacobian * sum};
        strides_.push_back(std::move(twice));
    }
    return strides_[static_cast<std::size_t>(doublings)];
}

Vector Propagator::changeAfter(const Vector& rates, double slots) const {
    Vector change = Vector::Zero(rates.size());
    Vector present = rates;
    for (double left = std::round(slots); left >= 1; left -= std::ldexp(1.0, std::ilogb(left))) {
        const Stride& step = stride(std::ilogb(left));
        change += step.sum * present;
        present += step.jacobian * present;
    }
    return change;
}

Matrix Propagator::jacobianOver(double slots) const {
    Matrix whole = 0 * strides_.front().jacobian;
    for (double left = std::round(slots); left >= 1; left -= std::ldexp(1.0, std::ilogb(left))) {
        const Matrix& part = stride(std::ilogb(left)).jacobian;
        whole += part + part * whole;
    }
    return whole;
}

std::vector<Propagator::Point> Propagator::course(const Vector& rates, double first,
                                                  double last) const {
    constexpr double unbounded = 1e12;
    std::vector<Point> points{{first, changeAfter(rates, first)}};
    Vector present = rates + strides_.front().jacobian * points.back().change;
    while (points.back().slots < last && points.back().change.cwiseAbs().maxCoeff() < unbounded) {
        const int doublings = std::max(std::ilogb(points.back().slots) - 2, 0);
        const double slots = points.back().slots + std::ldexp(1.0, doublings);
        const Stride& step = stride(doublings);
        Vector change = slots > last ? changeAfter(rates, last)
                                     : Vector(points.back().change + step.sum * present);
        if (!change.allFinite()) {
            break;
        }
        present += step.jacobian * present;
        points.push_back({std::min(slots, last), std::move(change)});
    }
    return points;
}

void updateBySecant(Matrix& jacobian, const Vector& step, const Vector& residual) {
    constexpr double leastFactor = 0.1; // a secant never turns a decay into a growth
    for (Index row = 0; row < jacobian.rows(); ++row) {
        const Vector parts = jacobian.row(row).transpose().cwiseProduct(step);
        const double whole = parts.squaredNorm();
        for (Index column = 0; whole > 0 && column < jacobian.cols(); ++column) {
            jacobian(row, column) *=
                std::max(1 + residual(row) * parts(column) / whole, leastFactor);
        }
    }
}

double slowestTimeConstant(const SlowModel& model) {
    const Index size = model.jacobian.rows() - 1;
    if (size == 0) {
        return 0;
    }
    const ComplexVector rates =
        complexEigen(model.jacobian.topLeftCorner(size, size).cast<Complex>()).values;
    const double retention = (rates.array() + 1.0).abs().maxCoeff();
    return retention < 1 ? -1 / std::log(retention) : HUGE_VAL;
}

} // namespace fieldline
