#pragma once

#include "models/sheet/sheet_circuit.hpp"
#include "models/sheet/sheet_mesh.hpp"

namespace fieldline {

/// A circuit's bare tracks, in segments. Its first basis functions are its ports, which lead from
/// the sheet to a node, in the order of `returnWays`.
struct WireMesh {
    MomentMesh moments;
    std::vector<Index> portNodes;
    std::vector<std::size_t> trackOfCharge; ///< for the charges that are segments, which come first
    std::vector<Index> portCells;           ///< the cells that the other charges are copies of
};

/// Segments are up to `longest` metres long.
WireMesh meshWires(const SheetCircuit& circuit, const SheetMesh& sheet, double longest);

} // namespace fieldline
