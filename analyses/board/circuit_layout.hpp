#pragma once

#include "analyses/board/assembly.hpp"
#include "analyses/board/solved_sections.hpp"
#include "models/sheet/patch.hpp"
#include "models/sheet/sheet_circuit.hpp"

namespace fieldline {

/// The copper without its tubes that have no plane.
NetModel linesOf(NetModel copper);

/// A circuit's copper as lines on the sheet and bare tracks. `sections` has those of linesOf().
SheetCircuit sheetCircuitOf(const NetModel& copper, const SolvedSections& sections,
                            const Assembly& assembly, const Substrate& substrate);

} // namespace fieldline
