#pragma once

#include "analyses/immunity/immunity_points.hpp"

namespace fieldline {

struct Verdict {
    enum class Outcome { pass, fail, inconclusive };

    Outcome outcome = Outcome::inconclusive;
    std::string reason;           ///< empty for a pass
    std::optional<double> margin; ///< dB of the lowest threshold over the level
    /// For a pass whose margin is not known: dB over the level up to which nothing fails.
    std::optional<double> leastMargin;
};

/// What is known of a sweep besides its points. The defaults allow no pass.
struct Evidence {
    std::size_t frequencies = 0; ///< in the whole sweep
    std::string shard = "?";     ///< empty for the whole sweep
    bool fieldCouples = false;
    std::string unreachableProbe; ///< one that no path leads to
    /// True where version 0.1.0 judged rightly: with analog parts only, and at rest.
    bool trustsOlderPoints = false;
    double worthOfFlags = 0; ///< dB of margin that a pass needs; infinite if that is not known
    std::string unreadPart;  ///< one whose value is a guess
    /// The same as `trustsOlderPoints` for version 0.2.0: also with no slow state and no
    /// modulation.
    bool trustsPointsWithoutDoubts = false;
    /// Why the circuit's model may not hold, each with what to do about it.
    std::vector<std::string> doubtsOfModel;
};

/// One failure is enough to fail, but a pass needs every frequency shown to pass at the level with
/// no doubt, and a disturbance that could have shown at every probe. On a board, it also needs a
/// margin of what the flags are worth, and no unread part.
Verdict verdictAt(const TestLevel& level, const std::vector<ImmunityPoint>& points,
                  const Evidence& evidence);

/// The point with the least margin over the level; null if none has one.
const ImmunityPoint* weakestPoint(const std::vector<ImmunityPoint>& points, const TestLevel& level);

} // namespace fieldline
