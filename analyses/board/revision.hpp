#pragma once

#include "analyses/board/rank_board.hpp"
#include "formats/tables/ranking_table.hpp"

// What a revision of a board made better or worse.
namespace fieldline {

struct NetChange {
    /// The gravest first.
    enum class Kind { worse, lostFigure, added, gainedFigure, better, removed, same };

    Kind kind = Kind::same;
    std::optional<std::size_t> net; ///< none if it is removed
    std::string oldName;            ///< only if it is removed or renamed
    std::optional<double> before;   ///< V, scaled to the present field
    std::optional<double> after;

    /// dB, positive for more pickup. Infinite if a net was shielded, or now is.
    std::optional<double> change;
    std::array<std::optional<double>, bandTops.size()> bandChanges;

    /// Also where the peak stays but the name or the figure of one band does not.
    [[nodiscard]] bool isNotable() const;
};

struct Revision {
    /// dB. A smaller change is within the accuracy of the search for the worst case.
    static constexpr double leastChange = 0.5;

    std::string oldFile;
    std::vector<NetChange> changes; ///< by kind, then the greatest first
    Remarks remarks;                ///< where the two rankings are not of the same test
};

RankingConditions conditionsOf(const BoardOptions& options);

/// Throws InputError.
RankingTable readRanking(const std::string& file);

/// Nets are matched by name, or else by the pad of their old peak. Throws InputError for a net
/// that `old` has twice.
Revision compareRankings(const RankingTable& old, const BoardOptions& options,
                         const BoardResult& result);

} // namespace fieldline
