#pragma once

#include "analyses/board/exposure.hpp"

namespace fieldline {

/// R, L and C in parallel, behind a resistance and an inductance in series. Every part and every
/// pin of a board has this form. The default is an open circuit.
struct Impedance {
    double resistance = HUGE_VAL; ///< ohm, above 0
    double inductance = HUGE_VAL; ///< H, above 0
    double capacitance = 0;       ///< F
    double seriesResistance = 0;
    double seriesInductance = 0;

    [[nodiscard]] bool isOpen() const;

    /// Infinite if it is open.
    [[nodiscard]] Complex at(double frequency) const;

    /// Adds its parts between two nodes, and the nodes that they need.
    void addTo(LoadCase& loads, NodePair nodes) const;
};

/// Ohm. It stands for 0, which has no admittance.
inline constexpr double leastResistance = 0.01;

} // namespace fieldline
