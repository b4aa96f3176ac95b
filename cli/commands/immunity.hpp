#pragma once

#include "analyses/board/rank_board.hpp"
#include "analyses/immunity/options.hpp"
#include "cli/report/job.hpp"

namespace fieldline {

struct ImmunityCall : ImmunityOptions {
    std::string deck;
    /// --probe, --peak, --shift, --measure and --within with their values, in the order given.
    std::vector<std::pair<std::string, std::string>> criterionArguments;
    std::string levelArgument; ///< a value with its unit, or a CSV file
    std::string greatestArgument;
    std::string pulseModulation; ///< WIDTH/PERIOD
    bool strict = false;
    Outputs outputs;
    BoardOptions board; ///< with a net, `deck` is the board's file
};

void immunityCommand(const ImmunityCall& call);

} // namespace fieldline
