#pragma once

#include "analyses/board/rank_board.hpp"
#include "analyses/immunity/options.hpp"
#include "formats/spice/deck.hpp"

namespace fieldline {

/// What immunity() needs to test one pad of a board.
struct BoardImmunityTest {
    Deck deck;
    ImmunityOptions options;
    Remarks remarks;
};

/// `board` names one net, and takes its band from `options`. All criteria name one pad of the net's
/// circuit, as U1.3 or U1_3; or none, for the net's most exposed pin. The test takes the worst
/// direction, side and case of loads at each frequency, and adds the pad's resonances to the
/// frequencies. Throws InputError or UsageError.
BoardImmunityTest boardImmunityTest(BoardOptions board, ImmunityOptions options,
                                    const OnProgress& progress = {});

} // namespace fieldline
