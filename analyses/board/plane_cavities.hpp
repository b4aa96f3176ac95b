#pragma once

#include "analyses/board/net_model.hpp"

namespace fieldline {

/// Flags a net that is open to the space between two pours, if that can resonate up to
/// `topFrequency`: where it changes planes, and where it runs in a gap of one pour over the other.
/// The sheet has no such space.
void flagCavities(NetModel& model, const Board& board, const CopperMap& copper,
                  double topFrequency);

} // namespace fieldline
