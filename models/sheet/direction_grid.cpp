#include "models/sheet/direction_grid.hpp"

#include "models/bounds.hpp"

namespace fieldline {
namespace {

/// Enough to interpolate exp(-j reach u) from -1 to 1 within about 0.3 %.
Vector chebyshevNodes(double reach) {
    const auto count = static_cast<Index>(std::ceil(reach + 2.2 * std::cbrt(reach) + 2.5));
    return (Vector::LinSpaced(count, 0, pi)).array().cos();
}

/// Lagrange's weights, in the barycentric form.
Eigen::VectorXf interpolation(const Vector& nodes, double place) {
    Vector weights(nodes.size());
    for (Index i = 0; i < nodes.size(); ++i) {
        const double half = i == 0 || i == nodes.size() - 1 ? 0.5 : 1;
        weights(i) = (i % 2 == 0 ? half : -half) / (place - nodes(i) + 1e-200);
    }
    return (weights / weights.sum()).cast<float>();
}

/// What each of the five sums is multiplied by, for a wave from the front. Its E is
/// cos(psi) (cos(theta) heading, sin(theta)) + sin(psi) (left, 0), and the flux under a conductor
/// lies along cos(psi) heading + sin(psi) cos(theta) left.
struct WaveFactors {
    std::array<float, components> tm;
    std::array<float, components> te;

    WaveFactors(double sine, double cosine, Point heading) {
        const auto x = static_cast<float>(heading.x);
        const auto y = static_cast<float>(heading.y);
        const auto w = static_cast<float>(cosine);
        tm = {w * x, w * y, x, y, static_cast<float>(sine)};
        te = {-y, x, -w * y, w * x, 0};
    }
};

Bearing bearingOf(int face, Point direction) {
    const double phi = degrees(std::atan2(direction.y, direction.x));
    return {face, degrees(std::asin(std::min(norm(direction), 1.0))), face == 0 ? phi : -phi};
}

/// The squares of Polarised::greatest() from either face, for `rows` rows at once. `sums` has the
/// real parts of a component, then its imaginary parts, and so on. The third column of `powers` is
/// scratch.
void powersFrom(Point direction, const float* sums, Index rows, Eigen::ArrayXXf& powers) {
    const double sine = std::min(norm(direction), 1.0);
    const WaveFactors wave(sine, std::sqrt(1 - square(sine)),
                           sine > 0 ? 1 / sine * direction : Point{1, 0});
    for (const Index face : {0, 1}) {
        const float sign = face == 0 ? 1 : -1;
        float* const mean = powers.col(face).data();
        float* const swing = powers.col(2).data();
#pragma omp simd
        for (Index row = 0; row < rows; ++row) {
            const auto combined = [&](const std::array<float, components>& factor, Index part) {
                const float* const own = sums + part * rows + row;
                return factor[fieldX] * own[0] + factor[fieldY] * own[2 * rows] +
                       sign * (factor[fluxX] * own[4 * rows] + factor[fluxY] * own[6 * rows] +
                               factor[fieldZ] * own[8 * rows]);
            };
            const float a = combined(wave.tm, 0);
            const float b = combined(wave.tm, 1);
            const float c = combined(wave.te, 0);
            const float d = combined(wave.te, 1);
            const float tm = a * a + b * b;
            const float te = c * c + d * d;
            const float cross = 2 * (a * c + b * d);
            mean[row] = tm + te;
            swing[row] = (tm - te) * (tm - te) + cross * cross;
        }
        powers.col(face) = (powers.col(face) + powers.col(2).sqrt()) / 2;
    }
}

} // namespace

// The screen's directions lie on cones about the y axis, so that u and v are interpolated in turn.
DirectionGrid::DirectionGrid(std::span<const Point> places, Point axis, double wavenumber)
    : axis_(axis) {
    Bounds bounds;
    for (const Point place : places) {
        bounds.include(Point{dot(place, axis), dot(place, leftOf(axis))});
    }
    centre_ = bounds.centre().x * axis + bounds.centre().y * leftOf(axis);
    diagonal_ = norm(bounds.size());
    const Point reach = wavenumber / 2 * bounds.size();
    nodes_ = {chebyshevNodes(reach.x), chebyshevNodes(reach.y)};
    spacing_ = 1 / (std::max(reach.x, reach.y) + 2.5);
    const auto cones = static_cast<Index>(std::ceil(pi * (reach.y + 2.5)));
    coneWeights_.resize(nodes_[1].size(), cones + 1);
    for (Index i = 0; i <= cones; ++i) {
        const double opening = pi * double(i) / double(cones);
        const double v = std::cos(opening);
        coneWeights_.col(i) = interpolation(nodes_[1], v);
        const auto steps = static_cast<Index>(std::ceil(pi * std::sin(opening) * (reach.x + 2.5)));
        Cone& cone = cones_.emplace_back();
        cone.weights.resize(nodes_[0].size(), steps + 1);
        for (Index j = 0; j <= steps; ++j) {
            const double u =
                std::sin(opening) * std::cos(pi * double(j) / std::max(double(steps), 1.0));
            cone.weights.col(j) = interpolation(nodes_[0], u);
            cone.directions.push_back(u * axis + v * leftOf(axis));
        }
    }
}

ComplexVector DirectionGrid::phases(Point place, double wavenumber) const {
    const auto along = [&](const Vector& nodes, Point axis) -> ComplexVector {
        const double phase = -wavenumber * dot(place - centre_, axis);
        return nodes.unaryExpr([&](double node) { return std::polar(1.0, phase * node); });
    };
    const ComplexVector inU = along(nodes_[0], axis_);
    const ComplexVector inV = along(nodes_[1], leftOf(axis_));
    ComplexVector all(size());
    for (Index j = 0; j < inV.size(); ++j) {
        all.segment(j * inU.size(), inU.size()) = inV(j) * inU;
    }
    return all;
}

// A wave on the back is the mirror image in z of one on the front, with phi and psi reversed.
Polarised DirectionGrid::response(const Eigen::VectorXcf& sums, const Bearing& from) const {
    const double sign = from.face == 0 ? 1 : -1;
    const double sine = std::sin(radians(from.theta));
    const Point heading{std::cos(radians(from.phi)), sign * std::sin(radians(from.phi))};
    constexpr Index parts = 2 * components;
    const Eigen::Map<const SingleMatrix> all(reinterpret_cast<const float*>(sums.data()),
                                             parts * nodes_[0].size(), nodes_[1].size());
    const Eigen::VectorXf alongU =
        all * interpolation(nodes_[1], sine * dot(heading, leftOf(axis_)));
    const Eigen::Matrix<float, parts, 1> values =
        alongU.reshaped(parts, nodes_[0].size())
            .lazyProduct(interpolation(nodes_[0], sine * dot(heading, axis_)));
    const WaveFactors wave(sine, std::cos(radians(from.theta)), heading);
    Polarised sum;
    for (Index i = 0; i < components; ++i) {
        const Complex value = (i < fluxX ? 1 : sign) * Complex(values(2 * i), values(2 * i + 1));
        sum.tm += double(wave.tm[i]) * value;
        sum.te += sign * double(wave.te[i]) * value;
    }
    return sum;
}

std::vector<DirectionGrid::Look> DirectionGrid::screen(const SingleComplexMatrix& sums) const {
    const Index rows = sums.rows();
    const Index block = 2 * rows * components;
    // Each row is brought to about one, since its fourth power must stay within single precision.
    const Eigen::VectorXf sizes = (sums.cwiseAbs2().rowwise().sum().array() + 1e-36F).sqrt();
    SingleMatrix parts(2 * rows, sums.cols());
    parts.topRows(rows) = sizes.cwiseInverse().asDiagonal() * sums.real();
    parts.bottomRows(rows) = sizes.cwiseInverse().asDiagonal() * sums.imag();
    SingleMatrix onCones(block * nodes_[0].size(), std::ssize(cones_));
    multiplyInto(onCones, Eigen::Map<SingleMatrix>(parts.data(), onCones.rows(), nodes_[1].size()),
                 coneWeights_);
    Eigen::ArrayXf highest = Eigen::ArrayXf::Constant(rows, -1);
    std::vector<std::pair<int, Point>> best(rows);
    Eigen::ArrayXXf powers(rows, 3);
    SingleMatrix values;
    for (Index i = 0; i < onCones.cols(); ++i) {
        const Cone& cone = cones_[i];
        values.resize(block, cone.weights.cols());
        multiplyInto(values,
                     Eigen::Map<SingleMatrix>(onCones.col(i).data(), block, nodes_[0].size()),
                     cone.weights);
        for (Index j = 0; j < values.cols(); ++j) {
            powersFrom(cone.directions[j], values.col(j).data(), rows, powers);
            for (const int face : {0, 1}) {
                for (Index row = 0; row < rows; ++row) {
                    if (powers(row, face) > highest(row)) {
                        highest(row) = powers(row, face);
                        best[row] = {face, cone.directions[j]};
                    }
                }
            }
        }
    }
    std::vector<Look> looks(rows);
    for (Index row = 0; row < rows; ++row) {
        looks[row] = {sizes(row) * std::sqrt(highest(row)),
                      bearingOf(best[row].first, best[row].second)};
    }
    return looks;
}

// A compass search. Theta may pass through the zenith, and through grazing to the other face.
DirectionGrid::Look DirectionGrid::climb(const Eigen::VectorXcf& sums, const Look& start) const {
    constexpr int mostRounds = 24;
    Look best{response(sums, start.from).greatest(), start.from};
    const double widest = degrees(spacing_);
    double step = widest / 2;
    for (int round = 0; round < mostRounds && step > widest / 12; ++round) {
        const Look before = best;
        const double turn = step / std::max(std::abs(std::sin(radians(best.from.theta))), 0.1);
        for (const Point move : {Point{step, 0}, {-step, 0}, {0, turn}, {0, -turn}}) {
            const Bearing from{best.from.face, best.from.theta + move.x, best.from.phi + move.y};
            const double value = response(sums, from).greatest();
            best = value > best.value ? Look{value, from} : best;
        }
        step /= best.value > before.value * 1.0002 ? 1 : 2;
    }
    Bearing& from = best.from;
    from.theta = std::remainder(from.theta, 360);
    if (from.theta < 0) {
        from = {from.face, -from.theta, from.phi + 180};
    }
    if (from.theta > 90) {
        from = {1 - from.face, 180 - from.theta, -from.phi};
    }
    from.phi -= 360 * std::floor(from.phi / 360);
    return best;
}

} // namespace fieldline
