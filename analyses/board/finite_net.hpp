#pragma once

#include "analyses/board/net_model.hpp"

namespace fieldline {

/// Adds to a net's lines what the sheet is too coarse for: the flux through small holes, and the
/// loop through the stitches where the reference changes.
void addLocalReturns(NetModel& model, const Board& board, const CopperMap& copper,
                     double topFrequency);

/// Weighs a net's flags anew, now that its tracks without a plane are solved. `sheetLayers` is the
/// number of layers whose pours are taken as one sheet.
void weighOnSheet(NetModel& model, int sheetLayers, double topFrequency);

} // namespace fieldline
