#pragma once

#include "analyses/board/packages.hpp"
#include "analyses/board/pin_results.hpp"

namespace fieldline {

/// A part with two terminals, or one element of an array.
struct TwoTerminal {
    PadIndex first;
    PadIndex second;
    PartKind kind = PartKind::resistor;
    double value = 0;    ///< as impedanceOf() takes it
    Impedance impedance; ///< with its package, but without vias
};

/// What a footprint puts on the board.
struct BoardPart {
    PartKind kind = PartKind::chip;
    bool isFitted = true;
    std::vector<PadIndex> pads;        ///< one for each name and net
    std::vector<TwoTerminal> elements; ///< none if it is not fitted
    bool hasPins = false;              ///< its pads are loaded by their pin types
    double padCapacitance = 0;         ///< F from each pad to the ground, in an array of diodes
    std::optional<UnreadPart> unread;
};

/// One for each of the board's footprints.
std::vector<BoardPart> readParts(const Board& board, const std::vector<PartOverride>& overrides);

} // namespace fieldline
