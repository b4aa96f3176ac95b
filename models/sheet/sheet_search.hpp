#pragma once

#include "models/analysis/band_search.hpp"
#include "models/sheet/lit_circuit.hpp"

namespace fieldline {

/// A port's worst case so far.
struct SheetPeak {
    BandPeak peak;

    // Only for a search with detail.
    std::map<double, double> curve;
    std::vector<std::pair<Point, Point>> pieces; ///< of the route
    std::vector<double> shares;                  ///< of the peak, for each piece
    double shareOfWires = 0;
};

/// Raises each port's peak to the greatest between the circuit's two frequencies, over both faces,
/// all directions and all polarisations. `solver` has the circuit's lines with their loads.
void searchSheet(LitCircuit& circuit, NetworkSolver& solver, std::span<const NodePair> ports,
                 std::span<SheetPeak> peaks, bool withDetail);

} // namespace fieldline
