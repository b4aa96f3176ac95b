#pragma once

#include "analyses/board/impedance.hpp"
#include "formats/parts/overrides.hpp"

#include <map>

namespace fieldline {

/// What lies between a pad and the ground.
struct PinLoad {
    Impedance impedance;
    std::string text;
    std::optional<SpiceModel> model; ///< what `impedance` stands for, if the user names one
};

/// One load; or two for a pin that may listen or drive, in this order.
using PinLoads = std::vector<PinLoad>;

/// By KiCad's word for a pin's type.
PinLoads loadsOfPinType(std::string_view pinType);

/// For a model without a stated load, this runs ngspice. Throws InputError.
PinLoads loadsOfOverride(const PinOverride& line, Band band, Remarks& remarks);

/// The two in parallel; HUGE_VAL and 0 stand for none.
PinLoad linearLoad(double resistance, double capacitance);

/// What loads the pads if the parts are left out, and what --pad puts on single ones.
struct Terminations {
    double resistance = 50;
    double capacitance = 0;
    std::map<std::string, double> padResistances;
    std::map<std::string, double> padCapacitances; ///< in place of the resistance

    [[nodiscard]] bool names(const std::string& pad) const {
        return padResistances.contains(pad) || padCapacitances.contains(pad);
    }

    [[nodiscard]] PinLoad loadAt(const std::string& pad) const;

    /// From the pad to the ground.
    [[nodiscard]] std::vector<LumpedPart> partsAt(const Port& port) const;
};

} // namespace fieldline
