#pragma once

#include "models/analysis/worst_case.hpp"
#include "models/sheet/dense_algebra.hpp"

#include <span>

// A response to plane waves is five sums over the board of c exp(-j k (u x + v y)), with (u, v) the
// level part of the wave's direction. They multiply the wave's E_x and E_y, its flux under a
// conductor along x and along y, and its E_z. Each sum is band-limited, so a few values of u and v
// fix it. A wave from the back has the first two alike, and the other three reversed.
namespace fieldline {

enum Component : Index { fieldX, fieldY, fluxX, fluxY, fieldZ, components };

/// Where a wave comes from. Angles are in degrees, and those of the back (face 1) are seen from
/// behind, with the board turned about its x axis.
struct Bearing {
    int face = 0;
    double theta = 0;
    double phi = 0;
};

/// Chebyshev nodes in u and v, enough for everything within a rectangle up to one frequency.
/// The five sums lie in a row: for each node, one value of each.
class DirectionGrid {
public:
    /// The rectangle holds `places`, and has a side along `axis`.
    DirectionGrid(std::span<const Point> places, Point axis, double wavenumber);

    [[nodiscard]] Index size() const { return nodes_[0].size() * nodes_[1].size(); }

    /// Phases count from here.
    [[nodiscard]] Point centre() const { return centre_; }

    [[nodiscard]] double diagonal() const { return diagonal_; }

    /// exp(-j k (u x + v y)) at each node.
    [[nodiscard]] ComplexVector phases(Point place, double wavenumber) const;

    /// The response of one row of sums.
    [[nodiscard]] Polarised response(const Eigen::VectorXcf& sums, const Bearing& from) const;

    struct Look {
        double value = 0; ///< over all polarisations
        Bearing from;
    };

    /// The best of directions about a lobe's half-width apart, for each row of sums.
    [[nodiscard]] std::vector<Look> screen(const SingleComplexMatrix& sums) const;

    /// The crest of the lobe that a look lies on.
    [[nodiscard]] Look climb(const Eigen::VectorXcf& sums, const Look& start) const;

private:
    /// The directions of the screen that share one v.
    struct Cone {
        std::vector<Point> directions;
        SingleMatrix weights; ///< from the nodes in u to them
    };

    Point axis_;
    Point centre_;
    double diagonal_ = 0;
    double spacing_ = 0;
    std::array<Vector, 2> nodes_;
    std::vector<Cone> cones_;
    SingleMatrix coneWeights_; ///< from the nodes in v to the cones
};

} // namespace fieldline
