#pragma once

#include "models/constants.hpp"

#include <functional>
#include <vector>

namespace fieldline {

/// The all-pass filter (s^2 - 2 damping w s + w^2) / (s^2 + 2 damping w s + w^2).
struct AllPass {
    double omega = 0;
    double damping = 0;
    /// How much of the signal takes this way; the rest passes by. Less than 1 loses energy.
    double share = 1;
};

/// How one mode crosses the line, loss apart: a delay, and filters for dispersion and radiation.
/// It cannot gain energy, however well or badly it fits.
struct Transit {
    double delay = 0;
    std::vector<AllPass> filters;

    [[nodiscard]] Complex response(double omega) const;
};

/// A transit that lags by `extraPhase(omega)` radians more than `delay` alone, up to `band` rad/s.
/// Where the filters cannot follow that far, they follow over a narrower band.
Transit fitTransit(double delay, const std::function<double(double)>& extraPhase, double band);

/// Multiplies a transit by cos(omega blur), which is the mean of two copies that are early and late
/// by `blur`. That must be less than its delay.
void addBlur(Transit& transit, double blur);

} // namespace fieldline
