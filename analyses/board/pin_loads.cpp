#include "analyses/board/pin_loads.hpp"

#include "analyses/board/spice_pin.hpp"
#include "models/input_error.hpp"

namespace fieldline {
namespace {

PinLoad namedLoad(const std::string& name, double resistance, double capacitance) {
    PinLoad load = linearLoad(resistance, capacitance);
    load.text = name + " " + load.text;
    return load;
}

PinLoads loadsOfKind(PinOverride::Kind kind) {
    const PinLoad input = namedLoad("input", 1e6, 5e-12);
    const PinLoad output = namedLoad("output", 30, 0);
    switch (kind) {
    case PinOverride::Kind::input:
        return {input};
    case PinOverride::Kind::output:
        return {output};
    case PinOverride::Kind::supply:
        return {namedLoad("supply pin", 1, 0)};
    case PinOverride::Kind::open:
        return {linearLoad(HUGE_VAL, 0)};
    default:
        return {input, output};
    }
}

} // namespace

PinLoads loadsOfPinType(std::string_view pinType) {
    using Kind = PinOverride::Kind;
    static const std::map<std::string_view, Kind> kinds{
        {"input", Kind::input},      {"output", Kind::output},   {"power_in", Kind::supply},
        {"power_out", Kind::supply}, {"no_connect", Kind::open}, {"free", Kind::open}};
    const auto found = kinds.find(pinType.substr(0, pinType.find('+')));
    return loadsOfKind(found != kinds.end() ? found->second : Kind::both);
}

PinLoads loadsOfOverride(const PinOverride& line, Band band, Remarks& remarks) {
    PinLoads loads = loadsOfKind(line.kind);
    if (line.kind == PinOverride::Kind::linear) {
        const double ohms = std::max(line.resistance.value_or(HUGE_VAL), leastResistance);
        loads = {linearLoad(ohms, line.capacitance.value_or(0))};
    }
    if (line.model) {
        // A stated load spares only the fit: a model that does not load is refused now.
        const SmallSignalFit fit = smallSignalFit(*line.model, band, line.pads.place);
        if (line.kind == PinOverride::Kind::spice) {
            loads = {fit.load};
            if (fit.warning) {
                remarks.warnings.push_back(*fit.warning);
            }
        }
        for (PinLoad& load : loads) {
            load.model = line.model;
            load.text = "model " + line.model->subcircuit + " as " + load.text;
        }
    }
    return loads;
}

PinLoad linearLoad(double resistance, double capacitance) {
    std::string text = std::isfinite(resistance) ? showWithUnit(resistance, "ohm") : "";
    if (capacitance > 0) {
        text += (text.empty() ? "" : " || ") + showWithUnit(capacitance, "F");
    }
    return {{.resistance = resistance, .capacitance = capacitance}, text.empty() ? "open" : text};
}

PinLoad Terminations::loadAt(const std::string& pad) const {
    if (padCapacitances.contains(pad)) {
        return linearLoad(HUGE_VAL, capacitance + padCapacitances.at(pad));
    }
    return linearLoad(padResistances.contains(pad) ? padResistances.at(pad) : resistance,
                      capacitance);
}

std::vector<LumpedPart> Terminations::partsAt(const Port& port) const {
    LoadCase loads;
    loadAt(port.pad).impedance.addTo(loads, {port.node});
    return loads.parts;
}

} // namespace fieldline
