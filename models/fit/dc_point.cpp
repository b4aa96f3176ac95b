#include "models/fit/dc_point.hpp"

#include "models/fit/vector_fit.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// Below this impedance over the reference, an analyser's error of phase can pass for a reactance.
constexpr double nearShort = 0.04;

using PortGroups = std::vector<std::vector<Index>>;

/// The points up to `ratio` times the first frequency, and at least `least`.
NetworkData lowEnd(const NetworkData& data, double ratio, Index least) {
    const Index within =
        std::ranges::upper_bound(data.frequencies, ratio * data.frequencies.front()) -
        data.frequencies.begin();
    const Index count = std::min(data.size(), std::max(least, within));
    return {{data.frequencies.begin(), data.frequencies.begin() + count},
            {data.scattering.begin(), data.scattering.begin() + count},
            data.reference};
}

/// A mode's reflection over the lower and the upper half of the lowest points.
struct Trend {
    Complex lower;
    Complex upper;
    double ratio = 1; ///< of their frequencies
    double noise = 0; ///< of one point
    double error = 0; ///< of these means
};

Trend trendOf(const NetworkData& modal, Index mode) {
    const NetworkData low = lowEnd(modal, 3, 2);
    const ComplexVector values = low.entry(mode, mode);
    const Index half = std::max<Index>(1, low.size() / 2);
    const Eigen::Map<const Vector> frequencies(low.frequencies.data(), low.size());
    const NetworkData near = lowEnd(modal, 1, 40);
    const double noise = noiseOf(near.frequencies, near.entry(mode, mode))(0);
    // Impedances are averaged, since a mean along the unit circle would look like loss.
    const bool high = values.real().mean() > 0;
    const double sign = high ? -1 : 1;
    const ComplexVector small = (sign * values).unaryExpr(&impedanceOf);
    const auto reflection = [sign](Complex x) {
        return sign * (x - 1.0) / (x + 1.0);
    };
    return {reflection(small.head(half).mean()), reflection(small.tail(half).mean()),
            frequencies.tail(half).mean() / frequencies.head(half).mean(), noise,
            noise / std::sqrt(static_cast<double>(half))};
}

/// How far from 1 an open circuit may reflect. An analyser's calibration is off by far more than
/// its noise.
double openTolerance(double noise) {
    return std::max(std::clamp(300 * noise, 1e-9, 0.02), 3 * noise);
}

/// Near a short circuit, the sign of the reactance says little: a capacitor may be past its
/// resonance, and a wire may have an error of phase. The law w L - 1 / (w C) tells them apart.
bool hasSeriesCapacitor(const NetworkData& modal, Index mode) {
    const NetworkData low = lowEnd(modal, 6, 5);
    const Vector reactance = low.entry(mode, mode).unaryExpr(&impedanceOf).imag();
    const Vector omega =
        Eigen::Map<const Vector>(low.frequencies.data(), low.size()) / low.frequencies.front();
    const Vector weights = omega.cwiseInverse();
    const auto withPower = [&](double power) {
        Matrix terms(low.size(), 2);
        terms << Vector::Ones(low.size()), weights.cwiseProduct(Vector(omega.array().pow(power)));
        const Vector right = weights.cwiseProduct(reactance);
        const Vector factors = leastSquares(terms, right, 1e-12);
        return std::pair(factors(1), (terms * factors - right).norm());
    };
    const auto [factor, residual] = withPower(-1);
    return -factor > 0.01 * std::abs(reactance(0)) + 1e-7 &&
           residual <
               0.5 * std::min({withPower(0).second, withPower(2).second, withPower(3).second});
}

/// A crystal or a trap starts as a capacitor, and soon turns inductive. Means that reach across
/// that resonance say nothing of DC.
bool startsBelowSeriesResonance(const NetworkData& modal, Index mode) {
    constexpr Index firstPoints = 3;
    const ComplexVector z = lowEnd(modal, 3, 2).entry(mode, mode).unaryExpr(&impedanceOf);
    if (z.size() <= firstPoints) {
        return false;
    }
    const double margin = std::max(nearShort, 10 * trendOf(modal, mode).noise);
    const auto isCapacitive = [margin](Complex value) {
        return -value.imag() > std::max(std::abs(value.real()), margin);
    };
    const auto isInductive = [&](Complex value) {
        return isCapacitive(std::conj(value));
    };
    return std::all_of(z.begin(), z.begin() + firstPoints, isCapacitive) &&
           std::any_of(z.begin(), z.end(), isInductive);
}

bool blocks(const NetworkData& modal, Index mode) {
    if (startsBelowSeriesResonance(modal, mode)) {
        return true;
    }
    const Trend trend = trendOf(modal, mode);
    const Complex z = impedanceOf(trend.lower);
    const Complex zAbove = impedanceOf(trend.upper);
    const double zError = 2 * trend.error / std::norm(1.0 - trend.lower);
    if (std::abs(z) < 0.3 && modal.size() >= 4) {
        if (hasSeriesCapacitor(modal, mode)) {
            return true;
        }
        if (std::abs(z) < nearShort) {
            return false;
        }
    }
    const bool inductive = z.imag() > 4 * zError && z.imag() > 0.3 * std::abs(z.real()) &&
                           std::abs(zAbove) > std::pow(trend.ratio, 0.25) * std::abs(z);
    if (inductive) {
        return false;
    }
    const bool activeOpen = trend.lower.real() > 1;
    if (activeOpen || std::abs(1.0 - trend.lower) < openTolerance(trend.noise)) {
        return true;
    }
    if (z.imag() > -4 * zError) {
        return false;
    }
    // A reactance that grows towards DC is a capacitor in series, unless a steady conductance lies
    // across it. A dielectric's loss is no such conductance, as it falls with the frequency.
    const Complex y = 1.0 / z;
    const bool grows = -z.imag() > std::pow(trend.ratio, 0.3) * -zAbove.imag();
    const bool steady = std::abs((1.0 / zAbove).real() / y.real() - 1) < 0.1 * (trend.ratio - 1);
    if (y.real() < y.imag()) {
        return !steady || 2 * y.real() < openTolerance(trend.noise);
    }
    return grows && -z.imag() > 0.02 * z.real();
}

/// Ports that are joined to each other but not to ground have a projector onto their common
/// voltage of 1 / n throughout. Nothing if `projector` is not near such a sum.
std::optional<PortGroups> floatingGroups(const Matrix& projector) {
    const Index ports = projector.rows();
    PortGroups groups;
    Matrix exact = Matrix::Zero(ports, ports);
    for (Index i = 0; i < ports; ++i) {
        if (exact(i, i) > 0 || projector(i, i) < 0.06) {
            continue;
        }
        std::vector<Index>& group = groups.emplace_back();
        for (Index j = i; j < ports; ++j) {
            if (exact(j, j) == 0 && projector(i, j) > 0.4 * projector(i, i)) {
                group.push_back(j);
            }
        }
        exact(group, group).setConstant(1 / static_cast<double>(group.size()));
    }
    return (exact - projector).norm() < 0.4 ? std::optional(groups) : std::nullopt;
}

Matrix projectorOf(const PortGroups& groups, Index ports) {
    Matrix projector = Matrix::Zero(ports, ports);
    for (const std::vector<Index>& group : groups) {
        projector(group, group).setConstant(1 / static_cast<double>(group.size()));
    }
    return projector;
}

Matrix blockingProjector(const NetworkData& data, const std::optional<Matrix>& given) {
    const Matrix one = Matrix::Identity(data.ports(), data.ports());
    const Matrix modes = given ? symmetricEigen(*given).vectors
                               : jointlyDiagonalising(one, lowEnd(data, 3, 2).scattering);
    const NetworkData modal = lowEnd(data, 6, 40).inModes(modes);
    Matrix projector = Matrix::Zero(data.ports(), data.ports());
    for (Index mode = 0; mode < data.ports(); ++mode) {
        const double tolerance = openTolerance(trendOf(modal, mode).noise);
        const Vector vector = modes.col(mode);
        if (given ? 1 - vector.dot(*given * vector) < tolerance : blocks(modal, mode)) {
            projector += vector * vector.transpose();
        }
    }
    return projector;
}

struct Extrapolation {
    Matrix scattering;
    bool exact = false; ///< the data are those of a lumped circuit, to their last digits
};

/// S(0) of a small rational fit to the lowest two decades.
Extrapolation extrapolated(const NetworkData& modal) {
    const NetworkData low = lowEnd(modal, 100, 20);
    FitTarget target{low.frequencies, {}, Matrix::Zero(low.ports(), low.ports()), true};
    for (Index i = 0; i < low.ports(); ++i) {
        const Vector own = low.entry(i, i).unaryExpr(&impedanceSensitivity);
        for (Index j = 0; j <= i; ++j) {
            const Vector other = low.entry(j, j).unaryExpr(&impedanceSensitivity);
            const ComplexVector values = low.entry(i, j);
            const Vector floor = (100 * noiseOf(low.frequencies, values)).cwiseMax(1e-5);
            const Vector scale = own.cwiseProduct(other).cwiseSqrt().cwiseMax(floor);
            target.entries.push_back({i, j, values, scale.cwiseInverse()});
        }
    }
    target = target.thinned(200);
    const RationalModel model = fitResidues(findPoles(target, 8, 1e-6).front(), target).model;
    return {model.atDc, errorOf(model, target).worst < 1e-4};
}

/// The resistance of what seems to have none, over the reference: too small to show in the data,
/// and large enough for a simulator's matrix.
double leastResistance(const NetworkData& modal) {
    double least = 1e-4 / modal.reference;
    for (const ComplexMatrix& s : modal.scattering) {
        const ComplexVector diagonal = s.diagonal();
        least = std::min(least, 5e-4 * diagonal.unaryExpr(&impedanceOf).cwiseAbs().maxCoeff());
    }
    return std::max(least, 1e-6 / modal.reference);
}

/// Whether a mode is a short circuit throughout, as far as the noise tells.
bool isShort(const NetworkData& modal, Index mode) {
    const ComplexVector values = modal.entry(mode, mode);
    return (values.array() + 1.0).matrix().norm() <=
           1.5 * noiseOf(modal.frequencies, values).norm();
}

/// A mode's resistance over the reference: the extrapolated one where it is plausible.
double modeResistance(const NetworkData& modal, Index mode, const Extrapolation& estimate,
                      bool& guessed) {
    if (isShort(modal, mode)) {
        return 0;
    }
    const Trend trend = trendOf(modal, mode);
    const Complex z = impedanceOf(trend.lower);
    const double error = 2 * trend.error / std::norm(1.0 - trend.lower);
    const double fitted = impedanceOf(estimate.scattering(mode, mode)).real();
    // A capacitance across a resistance hides some of it, but a wire's error of phase hides none.
    const bool shunted = z.imag() < 0 && (estimate.exact || std::abs(z) > nearShort);
    const double ceiling = shunted ? std::norm(z) / std::max(z.real(), 1e-30) : std::abs(z.real());
    const bool plausible = fitted < 1.02 * ceiling + 2 * error;
    if (estimate.exact && plausible && fitted > -1e-4 * std::abs(z)) {
        return std::max(fitted, 0.0);
    }
    // A core's loss that still grows hides the winding's resistance, seldom above an ohm or two.
    const double rise = impedanceOf(trend.upper).real() - z.real();
    const bool hidden = z.imag() > 0 && rise > 0.25 * (trend.ratio - 1) * z.real() + 2 * error;
    const double floor = hidden ? 0.02 * z.real() : 0.5 * std::abs(z.real());
    const double parabola = z.real() - (hidden ? rise / (trend.ratio * trend.ratio - 1) : 0);
    const double resistance = plausible && fitted > std::max(floor, 0.0)
                                  ? fitted
                                  : std::max({parabola, floor, error / 2});
    const double most = 1 / modal.reference;
    guessed = guessed || (hidden && resistance > most);
    return hidden ? std::min(resistance, most) : resistance;
}

/// Between the ports, over the reference. Separate groups share no resistance, whatever core they
/// share; so a winding has the least resistance of the modes that pass through it.
Matrix separated(const Matrix& modalResistance, const Matrix& modes, const PortGroups& groups,
                 bool exact) {
    const Index ports = modes.rows();
    const Matrix coupled = modes * modalResistance * modes.transpose();
    Matrix resistance = coupled;
    for (const std::vector<Index>& group : groups) {
        Matrix own = coupled(group, group);
        if (group.size() == 2 && !exact) {
            const Vector shares = (modes.row(group[0]) - modes.row(group[1])).cwiseAbs2() / 2;
            double least = own.trace();
            for (Index mode = 0; mode < shares.size(); ++mode) {
                least = shares(mode) > 0.2 ? std::min(least, modalResistance(mode, mode)) : least;
            }
            own << least / 2, -least / 2, -least / 2, least / 2;
        }
        resistance(group, Eigen::seqN(0, ports)).setZero();
        resistance(Eigen::seqN(0, ports), group).setZero();
        resistance(group, group) = own;
    }
    return resistance;
}

/// Applies a function to the eigenvalues of a symmetric matrix.
template <typename Function>
Matrix mapped(const Matrix& matrix, Function function) {
    const SymmetricEigen eigen = symmetricEigen(matrix);
    const Matrix result =
        eigen.vectors * eigen.values.unaryExpr(function).asDiagonal() * eigen.vectors.transpose();
    return (result + result.transpose()) / 2;
}

/// Between the conducting modes, over the reference.
Matrix resistanceMatrix(const NetworkData& conducting, const Extrapolation& estimate, bool isGiven,
                        bool& guessed) {
    const auto resistanceOf = [](double s) {
        return impedanceOf(std::clamp(s, -1.0, 1 - 1e-9)).real();
    };
    if (isGiven) {
        return mapped(estimate.scattering, resistanceOf);
    }
    Vector own(conducting.ports());
    bool agrees = true;
    for (Index mode = 0; mode < own.size(); ++mode) {
        own(mode) = modeResistance(conducting, mode, estimate, guessed);
        agrees = agrees && std::abs(resistanceOf(estimate.scattering(mode, mode)) - own(mode)) <=
                               0.2 * own(mode);
    }
    if (agrees) {
        return mapped(estimate.scattering, resistanceOf);
    }
    // Resistive modes keep the coupling of the lowest frequency; among near shorts it is noise.
    const Vector resistive = (own.array() > 0.1).cast<double>();
    Matrix scattering = conducting.scattering.front().real();
    scattering = scattering.cwiseProduct(resistive * resistive.transpose());
    scattering.diagonal() = (own.array() - 1) / (own.array() + 1);
    return mapped(scattering, resistanceOf);
}

} // namespace

DcPoint findDcPoint(const NetworkData& data, const std::optional<Matrix>& given) {
    const Index ports = data.ports();
    Matrix projector = blockingProjector(data, given);
    // Noise must not turn a wire into a transformer of nearly 1 : 1, which would pass DC to ground.
    const std::optional<PortGroups> groups = floatingGroups(projector);
    if (groups) {
        projector = projectorOf(*groups, ports);
    }
    DcPoint dc;
    dc.blocking = std::lround(projector.trace());
    const Index count = ports - dc.blocking;
    const Matrix spaces = symmetricEigen(-projector).vectors;
    dc.modes = Matrix::Identity(ports, ports);
    // Terminated ports keep their own basis, in which weak crosstalk stands alone.
    if (dc.blocking > 0 || largestGain(data.scattering.front()) > 0.9) {
        dc.modes.leftCols(dc.blocking) =
            jointlyDiagonalising(spaces.leftCols(dc.blocking), data.scattering);
        dc.modes.rightCols(count) = jointlyDiagonalising(spaces.rightCols(count), data.scattering);
    }
    dc.scattering = Matrix::Identity(ports, ports) * (1 - 2 * blockingConductance * data.reference);
    if (count == 0) {
        return dc;
    }
    const Matrix modes = dc.modes.rightCols(count);
    const NetworkData conducting = data.inModes(modes);
    const Extrapolation estimate =
        given ? Extrapolation{modes.transpose() * *given * modes, true} : extrapolated(conducting);
    Matrix resistance = resistanceMatrix(conducting, estimate, given.has_value(), dc.guessed);
    if (groups) {
        resistance =
            modes.transpose() * separated(resistance, modes, *groups, estimate.exact) * modes;
    }
    const double least = leastResistance(data.inModes(dc.modes));
    resistance = mapped(resistance, [least](double r) { return std::clamp(r, least, 1e9); });
    dc.scattering.bottomRightCorner(count, count) =
        mapped(resistance, [](double r) { return (r - 1) / (r + 1); });
    for (const std::vector<Index>& group : groups.value_or(PortGroups())) {
        if (group.size() == 2) {
            const Vector current = modes.row(group[0]) - modes.row(group[1]);
            dc.windings.push_back(
                {group[0], group[1], data.reference * current.dot(resistance * current)});
        }
    }
    return dc;
}

} // namespace fieldline
