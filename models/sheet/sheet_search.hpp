#pragma once

#include "models/analysis/band_search.hpp"
#include "models/sheet/lit_circuit.hpp"

#include <functional>

namespace fieldline {

/// A port's worst case so far.
struct SheetPeak {
    BandPeak peak;

    // Only for a search with detail.
    std::map<double, double> curve;
    std::vector<std::pair<Point, Point>> pieces; ///< of the route
    std::vector<double> shares;                  ///< of the peak, for each piece
    std::size_t piecesOfLines = 0;               ///< they come before those of bare tracks
    ComplexVector weights;                       ///< as LitCircuit gave them for the peak
    double stepTop = 0;                          ///< the end of the step that has the peak
};

/// At least `fewest` steps from the circuit's one frequency to the other, which follow the ripple
/// of its delay and are halved through sharp resonances. `atEach` finds the solver solved.
void stepThrough(LitCircuit& circuit, NetworkSolver& solver, int fewest,
                 const std::function<void(double frequency)>& atEach);

/// Raises each port's peak to the greatest between the circuit's two frequencies, over both faces,
/// all directions and all polarisations. `solver` has the circuit's lines with their loads.
void searchSheet(LitCircuit& circuit, NetworkSolver& solver, std::span<const NodePair> ports,
                 std::span<SheetPeak> peaks, bool withDetail);

} // namespace fieldline
