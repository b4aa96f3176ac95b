#pragma once

#include "analyses/board/rank_board.hpp"
#include "cli/report/job.hpp"

namespace fieldline {

struct BoardCall : BoardOptions {
    std::string spice;
    std::string pads;
    std::string against;
    bool strict = false;
    Outputs outputs;
};

void boardCommand(const BoardCall& call);

} // namespace fieldline
