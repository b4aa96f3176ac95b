#include "models/fit/part_fit.hpp"

#include "models/fit/passivity.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double aimedError = 5e-4;

/// A weak transmission is to be right by itself, not only beside the reflections.
double entryScale(const ComplexMatrix& s, Index i, Index j, bool betweenPorts, double through) {
    const double scale = std::sqrt(errorScale(s, i) * errorScale(s, j));
    if (betweenPorts) {
        return i == j ? scale : std::clamp(std::abs(s(i, j)), 1e-4 * scale, scale);
    }
    return s.rows() == 2 ? std::clamp(2 * through, 0.01 * scale, scale) : scale;
}

FitTarget targetOf(const NetworkData& data, const DcPoint& dc) {
    // Where the noise is more than 0.3 % of the scale, a point counts by its noise alone.
    constexpr double noiseWeight = 300;
    const NetworkData modal = data.inModes(dc.modes);
    const bool betweenPorts = dc.modes.isIdentity();
    FitTarget target{data.frequencies, {}, dc.scattering};
    for (double& omega : target.omegas) {
        omega *= 2 * pi;
    }
    for (Index i = 0; i < data.ports(); ++i) {
        for (Index j = 0; j <= i; ++j) {
            const ComplexVector values = modal.entry(i, j);
            const Vector noise = noiseOf(data.frequencies, values);
            Vector scale(data.size());
            for (Index k = 0; k < data.size(); ++k) {
                const double through = std::abs(data.scattering[k](data.ports() - 1, 0));
                scale(k) = entryScale(modal.scattering[k], i, j, betweenPorts, through);
            }
            // Gain in the data is an error that no passive model can follow.
            const Vector gain = values.cwiseAbs().array() - 1;
            const Vector doubt = noise.cwiseMax(0.1 * gain);
            const Vector departure = (values.array() - dc.scattering(i, j)).abs();
            const Vector resolution = (1.7 * noise).cwiseMax(1e-4 * scale);
            const bool ideal =
                i == j &&
                (values.array() - std::round(dc.scattering(i, i))).abs().maxCoeff() < 1e-9;
            if (!ideal && departure.cwiseQuotient(resolution).squaredNorm() >
                              static_cast<double>(data.size())) {
                target.entries.push_back(
                    {i, j, values, scale.cwiseMax(noiseWeight * doubt).cwiseInverse()});
            }
        }
    }
    return target;
}

/// A mode that is coupled to another must be free to lose what the coupling needs.
void addMissingDiagonals(FitTarget& target) {
    const std::vector<FitEntry> fitted = target.entries;
    for (const FitEntry& entry : fitted) {
        for (const Index mode : {entry.row, entry.column}) {
            const auto isDiagonal = [mode](const FitEntry& other) {
                return other.row == mode && other.column == mode;
            };
            if (std::ranges::none_of(target.entries, isDiagonal)) {
                const auto steady =
                    ComplexVector::Constant(entry.values.size(), target.atDc(mode, mode));
                target.entries.push_back({mode, mode, steady, entry.weights});
            }
        }
    }
}

/// Poles beside the band let a model turn passive there at little cost within it.
Poles withOuterPoles(Poles poles, const FitTarget& target) {
    const double low = target.omegas.front();
    const double high = target.omegas.back();
    poles.values.insert(
        poles.values.end(),
        {{-low / 3, 0}, {-0.4 * high, 1.4 * high}, {-3 * high, 0}, {-15 * high, 0}});
    return poles;
}

/// Notes in `search` how far the order went.
std::vector<Poles> candidatePoles(const FitTarget& target, OrderSearch& search) {
    const Index mostPoles = std::min<Index>(100, 400 / target.atDc.rows());
    search.limit = std::min(mostPoles, supportedOrder(std::ssize(target.omegas)));
    search.isLimitedByPoints = search.limit < mostPoles;
    std::vector<Poles> sets = findPoles(target, mostPoles, aimedError);
    search.reachedLimit = std::ranges::max(sets, {}, &Poles::order).order() >= search.limit;
    search.bestOrder = sets.front().order();
    return sets;
}

RationalModel bestPassiveModel(const FitTarget& target, OrderSearch& search) {
    const Index ports = target.atDc.rows();
    const FitTarget sparse = target.thinned(ports > 4 ? 400 : 800);
    std::vector<Poles> sets = candidatePoles(sparse, search);
    sets.resize(std::min<std::size_t>(sets.size(), ports * sets.front().order() > 120 ? 1 : 4));
    FitTarget dense = target.thinned(10000);
    const double bestUnconstrained = errorOf(fitResidues(sets.front(), sparse).model, sparse).rms;
    dense.expectError(bestUnconstrained);
    RationalModel best{{}, target.atDc, {}};
    double least = HUGE_VAL;
    for (const Poles& set : sets) {
        const double unconstrained = errorOf(fitResidues(set, dense).model, dense).rms;
        if (least < 1.15 * unconstrained) {
            continue;
        }
        for (const Poles& poles : {set, withOuterPoles(set, target)}) {
            const RationalModel model = madePassive(fitResidues(poles, dense), dense);
            const FitError error = errorOf(model, dense);
            if (error.rms < 0.95 * least) {
                least = error.rms;
                best = model;
                search.costOfPassivity = least / bestUnconstrained;
            }
            if (error.worst < 2 * aimedError || least < 1.15 * unconstrained) {
                return best;
            }
        }
    }
    return best;
}

/// Smooth data that are not quite causal leave a few wide humps of error. Lawson's iteration weighs
/// each frequency by its error, which trades some of the mean error for the worst.
RationalModel withEvenError(RationalModel best, const FitTarget& target) {
    constexpr double goodEnough = 0.015;
    FitTarget weighted = target.thinned(800);
    const FitTarget plain = weighted;
    const FitError start = errorOf(best, plain);
    const Vector sizes = start.squares.cwiseSqrt();
    const Index steps = sizes.size() - 1;
    const bool isNoise = (sizes.head(steps) - sizes.tail(steps)).norm() > 0.25 * sizes.norm();
    if (start.worst < goodEnough || isNoise || best.residues.empty() ||
        best.poles.order() * target.atDc.rows() > 100) {
        return best;
    }
    weighted.expectError(0.1 * start.rms);
    double least = errorOf(best, target).worst;
    RationalModel model = best;
    Poles poles = withOuterPoles(best.poles, target);
    Vector emphasis = Vector::Ones(sizes.size());
    for (int round = 0; round < 12 && least > goodEnough; ++round) {
        emphasis.array() *= errorOf(model, plain).squares.array().pow(0.25);
        emphasis = (emphasis / emphasis.mean()).cwiseMax(0.1);
        for (std::size_t e = 0; e < plain.entries.size(); ++e) {
            weighted.entries[e].weights = plain.entries[e].weights.cwiseProduct(emphasis);
        }
        poles = round % 4 == 1 ? improvedPoles(poles, weighted) : poles;
        model = madePassive(fitResidues(poles, weighted), weighted);
        const FitError error = errorOf(model, target);
        const double mostGrowth = error.worst < 0.02 ? 2 : 1.1;
        if (error.worst < least && errorOf(model, plain).rms < mostGrowth * start.rms) {
            least = error.worst;
            best = model;
        }
    }
    return best;
}

} // namespace

double errorScale(const ComplexMatrix& modal, Index mode) {
    constexpr double largestStray = 0.02;
    constexpr double leastScale = 1e-5;
    const bool nearOpen = modal(mode, mode).real() > 0;
    double beside = 0;
    for (Index other = 0; other < modal.rows(); ++other) {
        if (nearOpen || (modal.rows() == 2 && modal(other, other).real() <= 0)) {
            beside = std::max(beside, impedanceSensitivity(modal(other, other)));
        }
    }
    return std::max(
        {impedanceSensitivity(modal(mode, mode)), std::min(beside, largestStray), leastScale});
}

ComplexMatrix PartFit::scattering(double frequency) const {
    const ComplexMatrix modes = dc.modes.cast<Complex>();
    const ComplexMatrix back = modes.transpose();
    return modes * model.at(2 * pi * frequency) * back;
}

Matrix PartFit::impedanceAtDc() const {
    const Matrix one = Matrix::Identity(dc.modes.rows(), dc.modes.cols());
    return reference * dc.modes * solve(one - dc.scattering, one + dc.scattering) *
           dc.modes.transpose();
}

PartFit fitPart(NetworkData data, const Vector& emphasis) {
    for (ComplexMatrix& s : data.scattering) {
        s = ((s + s.transpose()) / 2).eval();
    }
    std::optional<Matrix> given;
    if (data.frequencies.front() == 0) {
        given = data.scattering.front().real();
        data.frequencies.erase(data.frequencies.begin());
        data.scattering.erase(data.scattering.begin());
    }
    const DcPoint dc = findDcPoint(data, given);
    FitTarget target = targetOf(data, dc);
    addMissingDiagonals(target);
    for (FitEntry& entry : target.entries) {
        entry.weights.head(emphasis.size()).array() *= emphasis.array();
    }
    PartFit part{dc, {{}, dc.scattering, {}}, data.reference};
    if (!target.entries.empty()) {
        part.model = withEvenError(bestPassiveModel(target, part.search), target);
    }
    return part;
}

} // namespace fieldline
