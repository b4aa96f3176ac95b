#pragma once

#include "models/route.hpp"

#include <span>

namespace fieldline {

/// A via or a capacitor that joins two planes.
struct Stitch {
    Point place;
    double radius = 0;
    double inductance = 0; ///< H, apart from that between the planes
};

/// The way of a return current from one plane to another, beside a signal's via.
struct StitchLoop {
    double inductance = 0; ///< H, apart from that of the signal's via itself
    Point offset; ///< from that via to the centre of the return current; times the spacing, an area
};

/// The current divides among the stitches, of which there must be one, so that its inductance is
/// least. It holds while they are nearer than a quarter of a wave.
StitchLoop loopThrough(std::span<const Stitch> stitches, Point via, double viaRadius,
                       double spacing);

/// Hz. Below it, stitches of one size that each have `area` to themselves keep the space between
/// two planes from resonating.
double cutoffOfStitches(const Stitch& stitch, double area, double spacing, double permittivity);

} // namespace fieldline
