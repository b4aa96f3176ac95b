#pragma once

#include "models/sheet/sheet_circuit.hpp"
#include "models/sheet/sheet_mesh.hpp"

namespace fieldline {

/// A circuit's bare tracks, in segments. Its first basis functions are its ports, which lead from
/// the sheet to a node, in the order of `returnWays`.
struct WireMesh {
    MomentMesh moments;
    std::vector<Index> portNodes;
    std::vector<Index> portCells; ///< of the sheet
    Index segments = 0;           ///< the first charges; the others are copies of the sheet's cells
};

/// Segments are up to `longest` metres long.
WireMesh meshWires(const SheetCircuit& circuit, const SheetMesh& sheet, const Substrate& substrate,
                   double longest);

} // namespace fieldline
