#pragma once

#include "models/fit/rational_model.hpp"

#include <algorithm>

namespace fieldline {

/// One entry of a symmetric matrix at each frequency.
struct FitEntry {
    Index row = 0;
    Index column = 0;
    ComplexVector values;
    Vector weights; ///< turn a difference into a relative error
};

/// What is to be fitted. Entries that are not listed keep their value at DC.
struct FitTarget {
    std::vector<double> omegas; ///< rad/s, positive and rising
    std::vector<FitEntry> entries;
    Matrix atDc;
    bool freeDc = false; ///< the listed entries of `atDc` are fitted too
    /// A residue of 1 costs as much as this RMS error. It keeps the model tame outside the band.
    double residueCost = 1e-5;

    /// The less can be gained within the band, the less is risked outside it.
    void expectError(double rms) { residueCost = std::clamp(0.03 * rms, 1e-5, 1e-3); }

    /// About `count` of the frequencies, spread by both their number and their logarithm.
    [[nodiscard]] FitTarget thinned(Index count) const;
};

/// Weighted errors.
struct FitError {
    double rms = 0;
    double worst = 0;
    Vector squares; ///< summed over the entries, at each frequency
};

FitError errorOf(const RationalModel& model, const FitTarget& target);

struct ResidueFit {
    RationalModel model;
    /// For each entry the triangular R with which a change d of its residues adds |R d|^2 to the
    /// sum of squared errors.
    std::vector<Matrix> factors;
};

/// Weighted least squares on fixed poles.
ResidueFit fitResidues(const Poles& poles, const FitTarget& target);

/// Poles near these that fit the target better, if there are any.
Poles improvedPoles(const Poles& poles, const FitTarget& target);

/// The highest order for so many frequencies. With more, a model could swing between them unseen.
Index supportedOrder(Index points);

/// Sets of poles by relaxed vector fitting, of rising order until more stop helping. The first is
/// the smallest that fits about as well as any; its neighbours follow. None need be passive.
std::vector<Poles> findPoles(FitTarget target, Index mostPoles, double tolerance);

} // namespace fieldline
