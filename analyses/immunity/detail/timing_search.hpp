#pragma once

#include "analyses/immunity/comparison.hpp"

namespace fieldline {

/// A threshold at the coarsest time step is taken to be right within this ratio.
inline constexpr double errorOfCoarsestStep = 1.04;

struct WorseTiming {
    Timing timing;
    double level = 0; ///< at which it fails, at the coarsest time step
};

/// The phase of the carrier, or the instant and polarity of the pulse, at which the circuit fails
/// soonest. Nothing if none fails under `passed`, up to which the usual timing passes. The
/// test level is 0 if there is none.
std::optional<WorseTiming> findWorseTiming(Comparison& comparison, double passed, double testLevel);

} // namespace fieldline
