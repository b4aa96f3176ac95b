#include "analyses/board/impedance.hpp"

#include "models/constants.hpp"

namespace fieldline {

bool Impedance::isOpen() const {
    return std::isinf(resistance) && std::isinf(inductance) && capacitance == 0;
}

Complex Impedance::at(double frequency) const {
    if (isOpen()) {
        return HUGE_VAL;
    }
    const double omega = 2 * pi * frequency;
    const Complex parallel(1 / resistance, omega * capacitance - 1 / (omega * inductance));
    return Complex(seriesResistance, omega * seriesInductance) + 1.0 / parallel;
}

void Impedance::addTo(LoadCase& loads, NodePair nodes) const {
    using Kind = LumpedPart::Kind;
    if (isOpen() || nodes.positive == nodes.negative) {
        return;
    }
    for (const auto& [kind, value] : {std::pair{Kind::resistor, seriesResistance},
                                      std::pair{Kind::inductor, seriesInductance}}) {
        if (value > 0) {
            loads.parts.push_back({kind, {nodes.positive, loads.nodes}, value});
            nodes.positive = loads.nodes++;
        }
    }
    for (const auto& [kind, value] :
         {std::pair{Kind::resistor, resistance}, std::pair{Kind::inductor, inductance},
          std::pair{Kind::capacitor, capacitance}}) {
        if (value > 0 && std::isfinite(value)) {
            loads.parts.push_back({kind, nodes, value});
        }
    }
}

} // namespace fieldline
