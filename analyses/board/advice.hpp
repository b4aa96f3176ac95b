#pragma once

#include "analyses/board/ranking.hpp"

namespace fieldline {

/// A pin that has a figure above 0, and whether remedies are wanted beside its curve.
struct AdviceRequest {
    RankedPin pin;
    bool wantsRemedies = true;
};

/// One for each request, from one call of the field model. `board` is that of the ranking; it is
/// changed meanwhile, and is as before afterwards.
std::vector<PinAdvice> advise(Board& board, const CopperMap& copper, const Ranking& ranking,
                              const std::vector<AdviceRequest>& requests, const FieldModel& field,
                              const OnProgress& progress);

} // namespace fieldline
