#pragma once

#include "analyses/board/assembly.hpp"
#include "analyses/board/net_model.hpp"

namespace fieldline {

/// Adds to a net's lines what the sheet is too coarse for: the flux through small holes, and the
/// loop through the stitches where the reference changes. A pad whose part's ground lies off the
/// planes gets a return of its own.
void addLocalReturns(NetModel& model, const Assembly& assembly, const CopperMap& copper);

/// Weighs a net's flags anew, now that its tracks without a plane are solved. `sheetLayers` is the
/// number of layers whose pours are taken as one sheet.
void weighOnSheet(NetModel& model, int sheetLayers, double topFrequency);

} // namespace fieldline
