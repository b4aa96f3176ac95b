#pragma once

#include "analyses/board/rank_board.hpp"
#include "cli/report/report.hpp"

namespace fieldline {

/// The board's picture with its search, beside the most exposed pins.
void openBoardReport(Report& report, const BoardResult& result);

/// What follows the conditions and warnings: each pin's section, the flags and all nets.
void completeBoardReport(Report& report, const BoardResult& result);

} // namespace fieldline
