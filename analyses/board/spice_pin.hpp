#pragma once

#include "analyses/board/pin_loads.hpp"

namespace fieldline {

/// Throws InputError if there is no such file, or if a name could not stand in a netlist.
std::string includeCardOf(const SpiceModel& model);

struct SmallSignalFit {
    PinLoad load;
    std::optional<std::string> warning; ///< if the load is far from the model somewhere in the band
};

/// A pin's model at its operating point with the pad open, as R || C behind R and L in series.
/// Throws InputError, which begins with `place`, if ngspice cannot solve the model.
SmallSignalFit smallSignalFit(const SpiceModel& model, Band band, const std::string& place);

} // namespace fieldline
