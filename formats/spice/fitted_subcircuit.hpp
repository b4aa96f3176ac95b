#pragma once

#include "models/fit/part_fit.hpp"
#include "models/fit/transfer_fit.hpp"

#include <string>

namespace fieldline {

/// The fit as a subcircuit of R, C and G, with a pin for each port, against node 0.
std::string fittedSubcircuit(const PartFit& fit, const std::string& name);

/// The same with a pin for the input, and one for each output, which has 1 ohm behind it.
std::string fittedSubcircuit(const TransferFit& fit, const std::string& name);

} // namespace fieldline
