#pragma once

#include "analyses/immunity/comparison.hpp"

namespace fieldline {

/// A threshold at a time step that suffices is right within this ratio.
inline constexpr double errorOfTimeStep = 1.04;

struct WorseTiming {
    Timing timing;
    double level = 0; ///< at which it fails
};

/// The phase of the carrier, or the instant and polarity of the pulse, at which the circuit fails
/// soonest. Nothing if none fails under `passed`, up to which the usual timing passes. The
/// refinement is the least that has been seen to suffice, and the test level is 0 if there is none.
std::optional<WorseTiming> findWorseTiming(Comparison& comparison, double passed, int refinement,
                                           double testLevel);

} // namespace fieldline
