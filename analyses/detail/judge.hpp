#pragma once

#include "analyses/immunity/verdict.hpp"

namespace fieldline {

/// How far a circuit stays from failing at the test level.
struct Margin {
    double decibels = 0;
    bool isLowerBound = false; ///< the search ended there, and had found no failure
};

/// A reason why the true margin may be smaller.
struct Doubt {
    std::string reason;            ///< with what the user can do next
    double uncertainty = HUGE_VAL; ///< dB, where measured errors tell it
};

/// The one place where a verdict is decided, for decks and for boards. A failure stands whatever
/// the doubts are. A pass needs a margin that no doubt can use up.
Verdict judge(Margin margin, const std::vector<Doubt>& doubts);

/// Of two verdicts on parts of one test, the one that holds for the whole.
Verdict::Outcome worseOf(Verdict::Outcome one, Verdict::Outcome other);

} // namespace fieldline
