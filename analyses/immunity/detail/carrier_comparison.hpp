#pragma once

#include "analyses/immunity/steady_comparison.hpp"
#include "models/envelope/modulation.hpp"

namespace fieldline {

struct RunningSettings {
    Modulation modulation;
    Patience patience;
    bool runsFreely = false; ///< a probe oscillates with no clock
};

/// As in running_comparison.hpp, with these settings.
std::unique_ptr<Comparison> withUndisturbedRun(CircuitUnderTest& circuit, const Carrier& carrier,
                                               const TransientCard& card,
                                               const RunningSettings& settings);

} // namespace fieldline
