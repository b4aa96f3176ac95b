#include "models/fit/vector_fit.hpp"

#include "models/fit/decompositions.hpp"

#include <algorithm>
#include <numeric>

namespace fieldline {
namespace {

/// A row for each frequency. A free DC point adds a last column of ones.
ComplexMatrix basisOf(const Poles& poles, const FitTarget& target) {
    ComplexMatrix basis =
        ComplexMatrix::Ones(std::ssize(target.omegas), poles.order() + (target.freeDc ? 1 : 0));
    for (Index k = 0; k < basis.rows(); ++k) {
        basis.row(k).head(poles.order()) = poles.departure(target.omegas[k]).transpose();
    }
    return basis;
}

ComplexVector departureOf(const FitEntry& entry, const FitTarget& target) {
    return entry.values.array() - target.atDc(entry.row, entry.column);
}

/// The R of the weighted [basis, others], with the cost of the residues.
Matrix weightedFactor(const ComplexMatrix& basis, const ComplexMatrix& others,
                      const Vector& weights, double residueCost) {
    const Index points = basis.rows();
    const Index columns = basis.cols() + others.cols();
    ComplexMatrix both(points, columns);
    both << basis, others;
    Matrix tall = Matrix::Zero(2 * points + columns, columns);
    tall.topRows(2 * points) = stackParts(weights.asDiagonal() * both);
    tall.block(2 * points, 0, basis.cols(), basis.cols())
        .diagonal()
        .setConstant(residueCost * std::sqrt(static_cast<double>(points)));
    return triangularFactor(tall);
}

/// Mirrored into the left half plane, and kept within reach of the band.
Poles stablePoles(const ComplexVector& zeros, const FitTarget& target) {
    constexpr double leastDamping = 1e-6;
    Poles poles;
    for (const Complex zero : zeros) {
        if (zero.imag() < 0) {
            continue;
        }
        const double size =
            std::clamp(std::abs(zero), 1e-6 * target.omegas.front(), 1e4 * target.omegas.back());
        const Complex direction = zero == 0.0 ? 1.0 : zero / std::abs(zero);
        poles.values.emplace_back(-size * std::max(std::abs(direction.real()), leastDamping),
                                  size * direction.imag());
    }
    return poles;
}

// Fits sigma f and sigma = d + c'x on the same poles, with the mean of Re sigma held at 1. The
// zeros of sigma, the eigenvalues of A - b c' / d, are better poles of f.
Poles relocated(const Poles& poles, const FitTarget& target) {
    const Index order = poles.order();
    const ComplexMatrix basis = basisOf(poles, target);
    ComplexMatrix sigma = ComplexMatrix::Ones(basis.rows(), order + 1);
    sigma.leftCols(order) =
        basis.leftCols(order).rowwise() + poles.statesAtDc().cast<Complex>().transpose();
    Matrix system(std::ssize(target.entries) * (order + 1) + 1, order + 1);
    Index row = 0;
    for (const FitEntry& entry : target.entries) {
        const ComplexMatrix product = departureOf(entry, target).asDiagonal() * sigma;
        system.middleRows(row, order + 1) =
            weightedFactor(basis, product, entry.weights, target.residueCost)
                .bottomRightCorner(order + 1, order + 1);
        row += order + 1;
    }
    const double scale = std::sqrt(static_cast<double>(basis.rows()));
    system.row(row) = scale * sigma.real().colwise().mean();
    const Vector solution = leastSquares(system, scale * Vector::Unit(row + 1, row), 1e-10);
    const double constant =
        std::copysign(std::max(std::abs(solution(order)), 1e-12), solution(order));
    const ComplexVector zeros = realEigenvalues(
        poles.stateMatrix() - poles.input() * solution.head(order).transpose() / constant);
    return zeros.size() == order ? stablePoles(zeros, target) : poles;
}

/// New poles share out the squared error evenly.
Poles withMorePoles(Poles poles, Index added, const FitTarget& target, const Vector& squares) {
    std::vector<double> sums(squares.size());
    std::partial_sum(squares.begin(), squares.end(), sums.begin());
    const auto quantile = [&](double share) {
        const auto place = std::lower_bound(sums.begin(), sums.end() - 1, share * sums.back());
        return target.omegas[place - sums.begin()];
    };
    const Index pairs = added / 2;
    for (Index k = 0; k < pairs; ++k) {
        const auto number = static_cast<double>(k);
        const double omega = quantile((number + 0.5) / static_cast<double>(pairs));
        poles.values.emplace_back(-omega * (0.05 + 0.01 * number), omega); // never two alike
    }
    if (added % 2 == 1) {
        poles.values.emplace_back(-quantile(0.5), 0);
    }
    return poles;
}

struct Trial {
    Poles poles;
    FitError error;
};

Trial converged(Poles poles, const FitTarget& target) {
    Trial best{poles, errorOf(fitResidues(poles, target).model, target)};
    int stalls = 0;
    for (int step = 0; step < 12 && stalls < 2; ++step) {
        poles = relocated(poles, target);
        const FitError error = errorOf(fitResidues(poles, target).model, target);
        stalls = error.rms < 0.98 * best.error.rms ? 0 : stalls + 1;
        if (error.rms < best.error.rms) {
            best = {poles, error};
        }
    }
    return best;
}

/// A long line gains nothing until there are poles for all its resonances, so a large error is
/// never taken for the noise.
bool hasLevelledOff(const std::vector<Trial>& trials) {
    constexpr std::size_t patience = 3;
    const double now = trials.back().error.rms;
    return trials.size() > patience + 1 && now < 0.03 &&
           now > 0.88 * trials[trials.size() - 1 - patience].error.rms;
}

} // namespace

FitTarget FitTarget::thinned(Index count) const {
    const Index size = std::ssize(omegas);
    if (size <= count) {
        return *this;
    }
    const double span = std::log(omegas.back() / omegas.front());
    std::vector<Index> kept;
    FitTarget result{{}, {}, atDc, freeDc, residueCost};
    double next = 0;
    for (Index k = 0; k < size; ++k) {
        const double place = 0.7 * static_cast<double>(k) / static_cast<double>(size - 1) +
                             0.3 * std::log(omegas[k] / omegas.front()) / span;
        if (place >= next || k == size - 1) {
            kept.push_back(k);
            result.omegas.push_back(omegas[k]);
            next = place + 1 / static_cast<double>(count);
        }
    }
    result.entries.reserve(entries.size());
    for (const FitEntry& entry : entries) {
        result.entries.push_back(
            {entry.row, entry.column, entry.values(kept), entry.weights(kept)});
    }
    return result;
}

FitError errorOf(const RationalModel& model, const FitTarget& target) {
    FitError error{0, 0, Vector::Zero(std::ssize(target.omegas))};
    for (Index k = 0; k < error.squares.size(); ++k) {
        const ComplexMatrix fitted = model.at(target.omegas[k]);
        for (const FitEntry& entry : target.entries) {
            const double miss =
                entry.weights(k) * std::abs(fitted(entry.row, entry.column) - entry.values(k));
            error.squares(k) += miss * miss;
            error.worst = std::max(error.worst, miss);
        }
    }
    error.rms = std::sqrt(error.squares.mean() / static_cast<double>(target.entries.size()));
    return error;
}

ResidueFit fitResidues(const Poles& poles, const FitTarget& target) {
    const ComplexMatrix basis = basisOf(poles, target);
    const Index unknowns = basis.cols();
    const Index ports = target.atDc.rows();
    ResidueFit fit{
        {poles, target.atDc, std::vector<Matrix>(poles.order(), Matrix::Zero(ports, ports))}, {}};
    for (const FitEntry& entry : target.entries) {
        const Matrix factor =
            weightedFactor(basis, departureOf(entry, target), entry.weights, target.residueCost);
        fit.factors.emplace_back(factor.topLeftCorner(unknowns, unknowns));
        const Vector right = factor.col(unknowns).head(unknowns);
        const Vector solution = fit.factors.back().triangularView<Eigen::Upper>().solve(right);
        for (Index k = 0; k < unknowns; ++k) {
            Matrix& matrix = k < poles.order() ? fit.model.residues[k] : fit.model.atDc;
            matrix(entry.row, entry.column) += solution(k);
            matrix(entry.column, entry.row) = matrix(entry.row, entry.column);
        }
    }
    return fit;
}

Poles improvedPoles(const Poles& poles, const FitTarget& target) {
    return converged(poles, target).poles;
}

Index supportedOrder(Index points) {
    return std::max({points / 2, std::min<Index>(points - 1, 6), Index{1}});
}

std::vector<Poles> findPoles(FitTarget target, Index mostPoles, double tolerance) {
    const Index points = std::ssize(target.omegas);
    const Index limit = std::min(supportedOrder(points), mostPoles);
    std::vector<Trial> trials;
    Trial last{{}, {0, 0, Vector::Ones(points)}};
    while (last.poles.order() < limit) {
        const Index order = last.poles.order();
        const Index added = std::min(order < 6 ? 1 : 2 * (1 + order / 10), limit - order);
        last = converged(withMorePoles(last.poles, added, target, last.error.squares), target);
        trials.push_back(last);
        target.expectError(order < 10 ? 0 : last.error.rms);
        if (last.error.worst < tolerance || hasLevelledOff(trials)) {
            break;
        }
    }
    // Poles that only follow the noise lower the error too, by their share of the points.
    const auto score = [points](const Trial& trial) {
        const auto order = static_cast<double>(trial.poles.order());
        const double share = order / static_cast<double>(points);
        return trial.error.rms * (1 + 2.5 * share + 0.008 * order);
    };
    std::ranges::stable_sort(trials, {}, score);
    std::vector<Poles> sets;
    sets.reserve(trials.size());
    for (const Trial& trial : trials) {
        sets.push_back(trial.poles);
    }
    return sets;
}

} // namespace fieldline
