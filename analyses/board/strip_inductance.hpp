#pragma once

#include "models/constants.hpp"

#include <cmath>

namespace fieldline {

/// H/m, of a track over a plane. Hammerstad's forms for a narrow and a wide microstrip.
inline double stripInductance(double height, double width) {
    const double ratio = width / height;
    return ratio <= 2 ? mu0 / (2 * pi) * std::log(8 / ratio + ratio / 4)
                      : mu0 / (ratio + 1.393 + 0.667 * std::log(ratio + 1.444));
}

} // namespace fieldline
