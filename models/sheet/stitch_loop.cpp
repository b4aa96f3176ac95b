#include "models/sheet/stitch_loop.hpp"

#include "models/algebra.hpp"

namespace fieldline {

// Posts between two planes are long wires in two dimensions. With the signal's via as their common
// return, at distances d from it and D from each other, L = mu0 s / (2 pi) ln(d_i d_j / (D_ij r)).
StitchLoop loopThrough(std::span<const Stitch> stitches, Point via, double viaRadius,
                       double spacing) {
    const double scale = mu0 * spacing / (2 * pi);
    const auto fromVia = [&](const Stitch& stitch) {
        return std::max(norm(stitch.place - via), stitch.radius + viaRadius);
    };
    const Index count = std::ssize(stitches);
    Matrix inductances(count, count);
    for (Index i = 0; i < count; ++i) {
        for (Index j = 0; j < count; ++j) {
            const Stitch& first = stitches[i];
            const Stitch& second = stitches[j];
            const double apart =
                i == j ? first.radius
                       : std::max(norm(first.place - second.place), first.radius + second.radius);
            inductances(i, j) =
                scale * std::log(fromVia(first) * fromVia(second) / (apart * viaRadius));
        }
        inductances(i, i) += stitches[i].inductance;
    }
    const Vector currents = solve(inductances, Vector::Ones(count));
    // The via's own formula (Johnson and Graham) counts the flux out to about five spacings.
    const double counted = scale * std::max(std::log(2 * spacing / viaRadius) + 1, 0.0);
    StitchLoop loop{std::max(1 / currents.sum() - counted, 0.0)};
    for (Index i = 0; i < count; ++i) {
        loop.offset = loop.offset + currents(i) / currents.sum() * (stitches[i].place - via);
    }
    return loop;
}

// The plasma frequency of a square array of wires (Belov, Tretyakov and Viitanen, 2002), with each
// stitch's own inductance added.
double cutoffOfStitches(const Stitch& stitch, double area, double spacing, double permittivity) {
    const double shape = std::max(std::log(std::sqrt(area) / (2 * pi * stitch.radius)), 0.0) + 0.53;
    const double inductance = mu0 * spacing / (2 * pi) * shape + stitch.inductance;
    return 1 / (2 * pi * std::sqrt(inductance * epsilon0 * permittivity * area / spacing));
}

} // namespace fieldline
