#pragma once

#include "models/analysis/worst_case.hpp"
#include "models/line/line_network.hpp"

namespace fieldline {

struct Band {
    double from = 0; ///< Hz
    double to = 0;
};

/// Where a network picks up most, per V/m.
struct BandPeak {
    WorstCase worst;
    double frequency = 0;
    std::size_t load = 0; ///< the index of the port that it lies across
    int face = 0;
};

/// The faces that a wave can fall on. Throws InputError if one spans more than 100 wavelengths at
/// the frequency `top`.
std::vector<int> exposedFaces(const LineNetwork& network, double top);

/// Even steps from the band's start to its end, which follow the ripple of the network's delay.
std::vector<double> rippleSteps(const LineNetwork& network, Band band);

/// To five digits, so that it can be typed, but within the band.
double typeableFrequency(double frequency, Band band);

/// The greatest response to a plane wave over ports, faces, directions, polarisations and the band.
/// It is 0 if no tube has a layout. Throws InputError for more than 100 wavelengths across.
BandPeak worstOverBand(const LineNetwork& network, std::span<const NodePair> ports, Band band);

} // namespace fieldline
