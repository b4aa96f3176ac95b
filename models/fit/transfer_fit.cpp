#include "models/fit/transfer_fit.hpp"

#include "models/fit/vector_fit.hpp"

namespace fieldline {
namespace {

constexpr Index mostTransferPoles = 140;

/// A null counts against the output's size nearby, and a weak output against the strongest.
Matrix transferWeights(const ComplexMatrix& values) {
    constexpr Index nearby = 3;
    const Matrix sizes = values.cwiseAbs();
    Matrix weights(sizes.rows(), sizes.cols());
    for (Index k = 0; k < sizes.cols(); ++k) {
        const Index first = std::max<Index>(k - nearby, 0);
        const Index count = std::min(k + nearby + 1, sizes.cols()) - first;
        const Vector around = sizes.middleCols(first, count).rowwise().mean();
        const double floor = std::max(0.03 * around.maxCoeff(), 1e-6);
        weights.col(k) = sizes.col(k).cwiseMax(0.5 * around).cwiseMax(floor).cwiseInverse();
    }
    return weights;
}

/// The outputs lie on a diagonal. Zeros of little weight outside the band hold the fit down there.
FitTarget transferTarget(const std::vector<double>& frequencies, const ComplexMatrix& values,
                         double delay, double tolerance) {
    const double weightOutside = 0.3 * tolerance;
    const std::vector<double> below =
        logSpaced(frequencies.front() / 30, frequencies.front() / 1.3, 4);
    const std::vector<double> above =
        logSpaced(1.1 * frequencies.back(), 4 * frequencies.back(), 30);
    FitTarget target{below, {}, Matrix::Zero(values.rows(), values.rows())};
    target.omegas.insert(target.omegas.end(), frequencies.begin(), frequencies.end());
    target.omegas.insert(target.omegas.end(), above.begin(), above.end());
    target.omegas.push_back(100 * frequencies.back());
    for (double& omega : target.omegas) {
        omega *= 2 * pi;
    }
    const Matrix weights = transferWeights(values);
    const Index size = std::ssize(target.omegas);
    for (Index row = 0; row < values.rows(); ++row) {
        FitEntry entry{row, row, ComplexVector::Zero(size),
                       Vector::Constant(size, weightOutside * weights.row(row).minCoeff())};
        entry.weights.head(std::ssize(below)).setConstant(weightOutside * weights(row, 0));
        for (Index k = 0; k < values.cols(); ++k) {
            const Index place = std::ssize(below) + k;
            entry.values(place) = values(row, k) * std::polar(1.0, -target.omegas[place] * delay);
            entry.weights(place) = weights(row, k);
        }
        target.entries.push_back(std::move(entry));
    }
    return target;
}

TransferFit fitWithDelay(const std::vector<double>& frequencies, const ComplexMatrix& values,
                         double delay, double tolerance) {
    const FitTarget target = transferTarget(frequencies, values, delay, tolerance);
    const std::vector<Poles> sets = findPoles(target, mostTransferPoles, tolerance);
    const RationalModel model = fitResidues(sets.front(), target).model;
    TransferFit fit{model.poles, Matrix(values.rows(), model.poles.order()), delay,
                    errorOf(model, target).worst};
    for (Index k = 0; k < fit.residues.cols(); ++k) {
        fit.residues.col(k) = model.residues[k].diagonal();
    }
    return fit;
}

} // namespace

ComplexVector TransferFit::at(double frequency) const {
    const double omega = 2 * pi * frequency;
    return residues.cast<Complex>() * poles.departure(omega) * std::polar(1.0, omega * delay);
}

TransferFit fitTransfers(const std::vector<double>& frequencies, const ComplexMatrix& values,
                         double lead, double tolerance) {
    const double goodEnough = 5 * tolerance;
    const double scale = values.size() > 0 ? values.cwiseAbs().maxCoeff() : 0;
    if (scale == 0) {
        return {{}, Matrix(values.rows(), 0)};
    }
    // Each period of delay costs two poles; but it also absorbs what is not quite causal in the
    // data.
    const double period = 1 / frequencies.back();
    TransferFit best{.error = HUGE_VAL};
    for (const double delay : {lead, lead + 2 * period, lead / 3}) {
        if (best.error > goodEnough) {
            TransferFit fit = fitWithDelay(frequencies, values / scale, delay, tolerance);
            best = fit.error < best.error ? std::move(fit) : best;
        }
    }
    best.residues *= scale;
    return best;
}

} // namespace fieldline
