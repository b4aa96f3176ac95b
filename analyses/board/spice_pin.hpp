#pragma once

#include "analyses/board/pin_loads.hpp"

namespace fieldline {

/// Throws InputError if there is no such file, or if a name could not stand in a netlist.
std::string includeCardOf(const SpiceModel& model);

/// If stock ngspice would misread that card, which it does even within the quotation marks.
std::optional<std::string> warningOnPathOf(const SpiceModel& model);

/// Keeps the command's outputs off the model and all that it includes, whether it is used or not.
/// `place` is the line that names it.
void noteFilesOf(const SpiceModel& model, const std::string& place);

struct SmallSignalFit {
    PinLoad load;
    std::optional<std::string> warning; ///< if the load is far from the model somewhere in the band
};

/// A pin's model at its operating point with the pad open, as R || C behind R and L in series.
/// Throws InputError, which begins with `place`, if ngspice cannot solve the model.
SmallSignalFit smallSignalFit(const SpiceModel& model, Band band, const std::string& place);

} // namespace fieldline
