#pragma once

#include "models/sheet/sheet_circuit.hpp"
#include "models/sheet/sheet_mesh.hpp"

namespace fieldline {

/// A short piece of a line on a face of the sheet. Its flux and its potential are those of the
/// incident wave, plus those of the sheet's current J and charge sigma around it:
///     flux = magnetic height (moment . mu0 J / 2),   potential = electric height length sigma / (2
///     eps0).
/// On an endless plane the two parts are equal on the lit face, and cancel on the other.
struct FaceSample {
    /// A cell's share in the mean of the field between the plane and the conductor.
    struct Share {
        Index cell = 0;
        float ofCurrent = 0;
        float ofCharge = 0;
    };

    std::size_t tube = 0;
    Index conductor = 0;
    double position = 0; ///< along the line
    Point place;
    Point from; ///< the piece's ends
    Point to;
    double length = 0;
    double side = 1; ///< -1 on the back
    double magneticHeight = 0;
    double electricHeight = 0;
    SmallLoop loops; ///< the sum of those nearest to it
    std::vector<Share> shares;

    /// c times its flux, and its potential, for each row of SheetSolution::cellFields.
    void takeFields(const SingleComplexMatrix& cellFields,
                    Eigen::Ref<SingleComplexMatrix> sources) const;
};

/// m, for frequencies up to this one.
double sampleSpacing(double frequency);

/// Gauss points about `spacing` apart, on every tube that has a layout.
std::vector<FaceSample> sampleLines(const SheetCircuit& circuit, const SheetMesh& sheet,
                                    const Substrate& substrate, double spacing);

} // namespace fieldline
