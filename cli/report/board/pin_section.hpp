#pragma once

#include "analyses/board/rank_board.hpp"
#include "cli/report/report.hpp"

namespace fieldline {

/// The figures, causes and remedies of one of the advised pins.
void reportAdvice(Report& report, const BoardResult& result, std::size_t index);

} // namespace fieldline
