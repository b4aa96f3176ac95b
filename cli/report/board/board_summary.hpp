#pragma once

#include "analyses/board/revision.hpp"
#include "cli/report/job.hpp"

namespace fieldline {

/// The leading pins, the conditions and the gravest flags on the terminal, and the whole report.
void summariseBoard(Job& job, const BoardOptions& options, const BoardResult& result,
                    const std::optional<Revision>& revision);

} // namespace fieldline
