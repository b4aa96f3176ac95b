#pragma once

#include "analyses/fit.hpp"

namespace fieldline {

/// Why the fit misses its data at `frequency`, which is one of theirs, and what the user can do.
std::string causeOfMiss(const FitResult& result, double frequency);

} // namespace fieldline
