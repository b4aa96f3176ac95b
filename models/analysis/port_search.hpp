#pragma once

#include "models/analysis/band_search.hpp"

namespace fieldline {

struct LoadedNetwork {
    LineNetwork network;
    std::vector<NodePair> ports;
};

struct PortPeaks {
    std::vector<BandPeak> peaks; ///< one for each band; 0 where another case is worse
    std::vector<double> crests;  ///< Hz, near the response's local maxima
};

/// The greatest response of each port in each band, by case and then by port. The cases differ only
/// in their lumped parts and have as many ports; the bands rise and adjoin. Throws InputError for
/// more than 100 wavelengths across.
std::vector<std::vector<PortPeaks>> worstOfEachPort(std::span<const LoadedNetwork> cases,
                                                    std::span<const Band> bands);

/// One port's greatest response over faces, directions and polarisations, at each frequency.
std::vector<double> worstAtEach(const LineNetwork& network, NodePair port,
                                const std::vector<double>& frequencies);

} // namespace fieldline
