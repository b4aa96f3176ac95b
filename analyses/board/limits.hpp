#pragma once

#include "analyses/board/ranking.hpp"
#include "analyses/immunity/verdict.hpp"

namespace fieldline {

/// Gives a net's pins their limits and margins, and the net the least of those margins.
///
/// A net's limit holds for the pins that speak for it. Grounds, supplies and pads without any
/// track have no figure, so they get a limit only from a line without wildcards, and then fail.
void applyLimits(const Assembly& assembly, const RankingSettings& settings, RankedNet& net,
                 std::vector<RankedPin>& pins);

struct BoardVerdict {
    std::size_t limitedPins = 0;
    std::vector<std::string> failures; ///< one for each pin that does not pass, with the reason
    Verdict::Outcome outcome = Verdict::Outcome::pass; ///< the worst of any pin

    [[nodiscard]] bool passes() const { return limitedPins > 0 && failures.empty(); }
};

/// A pin passes if it has a figure, a margin of at least what its flags are worth, and no unread
/// part in its circuit. Throws InputError if no pin has a limit.
BoardVerdict verdictOn(const Board& board, const std::vector<RankedPin>& pins);

} // namespace fieldline
