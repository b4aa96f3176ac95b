#pragma once

#include "models/sheet/direction_grid.hpp"
#include "models/sheet/mesh_plan.hpp"
#include "models/sheet/sheet_circuit.hpp"

namespace fieldline {

/// A plane wave of 1 V/m on a finite board, as a field that any level line can take. Its phase is
/// that at the origin. The sheet is solved at each call of sources(), so this is for a few lines
/// and frequencies; LitCircuit is the form for many.
class SheetField {
public:
    /// `psi` is in degrees. The mesh holds up to `topFrequency`.
    SheetField(ReturnCopper copper, Bearing from, double psi, double topFrequency);

    /// On the tube's layout and face. Throws InputError if it has no layout.
    [[nodiscard]] std::shared_ptr<const Illumination> illuminate(const Tube& tube) const;

    struct Outside;

private:
    std::shared_ptr<const Outside> outside_;
};

} // namespace fieldline
