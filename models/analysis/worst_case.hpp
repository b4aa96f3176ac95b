#pragma once

#include "models/analysis/receiving_pattern.hpp"

namespace fieldline {

/// Per V/m of the incident wave. Angles in degrees.
struct WorstCase {
    double greatest = 0;
    double theta = 90;
    double phi = 0;
    double psi = 0;
    /// Over directions spread evenly in solid angle above the board, and all polarisations.
    double rms = 0;
};

enum class Directions {
    all,
    grazing ///< theta = 90 and psi = 0, as in a GTEM cell
};

/// Samples every lobe of the pattern, then climbs the highest ones.
/// Throws InputError for lines of more than 500 wavelengths across.
WorstCase worstCase(const ReceivingPattern& pattern, Directions directions);

/// The top of the lobe that holds one direction, in radians. It has no `rms`.
WorstCase topOfLobe(const ReceivingPattern& pattern, double theta, double phi);

} // namespace fieldline
