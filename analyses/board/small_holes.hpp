#pragma once

#include "analyses/board/findings.hpp"

namespace fieldline {

/// One finding for all the small holes in a net's planes that lie under or beside its segments, but
/// for the clearances of its own vias and pins.
std::optional<Finding> holesAlong(const Board& board, std::size_t net, const CopperMap& copper,
                                  const std::vector<std::vector<TrackSegment>>& branches);

} // namespace fieldline
