#pragma once

#include "analyses/board/assembly.hpp"
#include "models/sheet/patch.hpp"
#include "models/sheet/sheet_circuit.hpp"

namespace fieldline {

/// The copper without its tubes that have no plane.
NetModel linesOf(NetModel copper);

/// Each circuit's copper as lines on the sheet and bare tracks.
std::vector<SheetCircuit> sheetCircuitsOf(const std::vector<const NetModel*>& coppers,
                                          const Assembly& assembly, const Substrate& substrate);

} // namespace fieldline
