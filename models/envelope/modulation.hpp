#pragma once

#include "models/constants.hpp"

#include <cmath>

namespace fieldline {

/// The envelope of a carrier, as a share of its crest.
struct Modulation {
    double depth = 0;  ///< of a sine; 0 for none
    double width = 0;  ///< s for which a pulse is on; 0 for none
    double period = 0; ///< s

    [[nodiscard]] bool isOn() const { return depth > 0 || width > 0; }

    /// `phase` counts periods, from a crest or from the start of a pulse.
    [[nodiscard]] double envelope(double phase) const {
        if (width > 0) {
            return phase - std::floor(phase) < width / period ? 1 : 0;
        }
        return (1 + depth * std::cos(2 * pi * phase)) / (1 + depth);
    }
};

/// Weighs a slot, or shapes a kick within it, with sin^4; its integral from 0 to 1 is 1. Over three
/// or more whole cycles it is blind to the carrier and to all of its harmonics.
inline double slotWindow(double share) {
    return share > 0 && share < 1 ? square(square(std::sin(pi * share))) * 8 / 3 : 0;
}

/// The integral of that window: a smooth step from 0 to 1.
inline double smoothStep(double share) {
    if (share <= 0 || share >= 1) {
        return share <= 0 ? 0 : 1;
    }
    const double angle = 2 * pi * share;
    return (angle - std::sin(angle) * (4 - std::cos(angle)) / 3) / (2 * pi);
}

} // namespace fieldline
