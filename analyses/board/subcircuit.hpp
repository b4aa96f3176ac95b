#pragma once

#include "analyses/board/ranking.hpp"

namespace fieldline {

struct Subcircuit {
    std::string name;
    std::vector<std::string> pins; ///< after the field pin
    std::string worstPin;
    std::string text;
    Remarks remarks; ///< of the subcircuits with parts and loads that follow in the text
};

/// What the bench at the end of the file applies.
struct BenchSettings {
    Terminations terminations;
    Band band;
    double field = 0; ///< V/m
};

/// A ranking of one net or two, with what it rests on.
struct RankedBoard {
    const Ranking& ranking;
    const CopperMap& copper;
    const FieldModel& field;
    std::vector<RankedNet> nets; ///< in the order in which they were named
};

/// Throws InputError for a net without a line.
void requireLines(const Board& board, const std::vector<RankedNet>& nets);

/// The nets' bare copper as a subcircuit that is exposed from the worst side and direction by
/// default; then the same with parts and loads, on endless planes and on the finite board.
/// `direction` is that of the last, as SIDE,THETA,PHI,PSI; empty for the worst.
Subcircuit exportNets(const RankedBoard& ranked, const BenchSettings& bench,
                      const std::string& direction);

} // namespace fieldline
