#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace fieldline {

struct Threshold {
    enum class Outcome { found, noFailure, noConvergence };

    Outcome outcome = Outcome::noConvergence;
    double level = 0;  ///< the least that fails, if found
    double passed = 0; ///< all levels up to this one pass
    /// With noConvergence: the response stays near the limit however faint the level.
    bool failsUndisturbed = false;
};

/// The settled response over its limit at one level, so 1 fails; nothing if it does not settle.
/// Each step up in `refinement` halves the time step.
using Severity = std::function<std::optional<double>(double level, int refinement)>;

/// Finds the least level that fails, from below, so that a response that falls again at higher
/// levels does not hide it. The time step is then refined until the result no longer depends on it.
Threshold findThreshold(const Severity& severity, double start, double greatest);

/// The least exponent of a hint that can be trusted. Behind a clamp, the response is flatter and
/// can waver about the limit, so that a small error in it is a large one in the level.
inline constexpr double flattestLaw = 0.7;

/// What is known of the response before the search.
struct SearchHint {
    /// If positive: the response rises steadily up to this level, which is near the threshold or
    /// else the greatest.
    double level = 0;
    double severity = 0;          ///< roughly, there
    double exponent = 0;          ///< roughly, d ln(severity) / d ln(level) there
    std::vector<double> suspects; ///< rising levels that a search from below must not step over
};

/// The same. It starts at the hint, and from below only if the response does not bear that out.
Threshold findThreshold(const Severity& severity, double start, double greatest,
                        const SearchHint& hint);

} // namespace fieldline
