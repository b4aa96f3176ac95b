#pragma once

#include "analyses/board/parts.hpp"
#include "analyses/board/pin_loads.hpp"

namespace fieldline {

/// A board's parts, the roles of its nets and the loads of its pads, with the user's overrides.
class Assembly {
public:
    /// Keeps a reference to `board`. Without `usesParts` the parts are still read, for the roles,
    /// but every pad has its termination. Throws InputError for a line that applies to nothing.
    Assembly(const Board& board, const BoardOverrides& overrides, Terminations terminations,
             bool usesParts, Band band);

    [[nodiscard]] const Board& board() const { return board_; }

    [[nodiscard]] bool usesParts() const { return usesParts_; }

    /// One for each of the board's footprints.
    [[nodiscard]] const std::vector<BoardPart>& parts() const { return parts_; }

    /// One for each of the board's nets.
    [[nodiscard]] const std::vector<NetRole>& roles() const { return roles_; }

    [[nodiscard]] std::size_t footprintOf(PadIndex pad) const;

    /// Between the pad and the ground, apart from the elements of its own part.
    [[nodiscard]] PinLoads loadsAt(PadIndex pad) const;

    /// True for a fitted chip or transistor.
    [[nodiscard]] bool isOfChip(PadIndex pad) const;

    /// Diodes are listed only where they touch a signal.
    [[nodiscard]] std::vector<UnreadPart> unreadParts() const;

    /// False for a part that is read, or whose every signal pin the user has given a load.
    [[nodiscard]] bool isUnread(std::size_t footprint) const;

    [[nodiscard]] const Remarks& remarks() const { return remarks_; }

private:
    [[nodiscard]] const PinOverride* overrideAt(PadIndex pad) const;

    const Board& board_;
    Terminations terminations_;
    bool usesParts_;
    std::vector<BoardPart> parts_;
    std::vector<NetRole> roles_;
    std::vector<std::vector<std::size_t>> footprints_; ///< by net, then by land
    std::vector<PinOverride> pinOverrides_;
    std::vector<PinLoads> overridingLoads_; ///< one for each of those
    Remarks remarks_;
};

} // namespace fieldline
