#pragma once

#include "analyses/immunity/undisturbed.hpp"

namespace fieldline {

/// The operating point knows nothing of a clock, so a filter behind one starts far from where it
/// runs in the lab. If such a filter outlasts the .tran, this makes all runs start with it charged,
/// and notes that, or the failure to do so, in `undisturbed`.
void chargeFiltersOfClock(CircuitUnderTest& circuit, const TransientCard& card,
                          Undisturbed& undisturbed);

} // namespace fieldline
