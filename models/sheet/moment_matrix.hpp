#pragma once

#include "models/sheet/dense_algebra.hpp"
#include "models/sheet/return_copper.hpp"

// The electric-field integral equation in mixed potentials, with pulses of charge and of current
// (Ruehli's partial elements, retarded). An unknown x is the charge that a basis function moves,
// over 4 pi eps0. With G = exp(-jkR) / R averaged over the patches, the moments m of the currents,
// and D the charges that x leaves behind,
//     (D^T G D - k^2 (m . m) G) x = the incident field's voltage along each basis function.
namespace fieldline {

/// A current from one patch of charge to another.
struct BasisFunction {
    struct Leg {
        Index current = 0; ///< the patch that it flows through
        double sense = 1;  ///< -1 against that patch's axis
    };

    Index from = 0;
    Index to = 0;
    std::vector<Leg> legs;
    SeriesImpedance part = {}; ///< lumped, in its way
};

struct MomentMesh {
    std::vector<Patch> charges;
    std::vector<Patch> currents;
    std::vector<BasisFunction> basis;

    [[nodiscard]] Index size() const { return std::ssize(basis); }

    /// Adds the patch, and returns a leg along it.
    BasisFunction::Leg addCurrent(const Patch& patch);
};

/// The admittance of an unknown: its current is this times x.
inline Complex currentPerUnknown(double omega) {
    return {0, 4 * pi * epsilon0 * omega};
}

/// The matrix between two meshes, or of one mesh with itself. Its static part is integrated once.
class MomentMatrix {
public:
    /// Keeps references to the meshes.
    MomentMatrix(const MomentMesh& rows, const MomentMesh& columns, const Substrate& substrate);

    /// That of a mesh with itself includes the loss in its copper and its lumped parts.
    [[nodiscard]] ComplexMatrix at(double omega) const;

private:
    void addImpedances(ComplexMatrix& matrix, double omega) const;

    const MomentMesh& rows_;
    const MomentMesh& columns_;
    SingleMatrix betweenCharges_;
    SingleMatrix betweenCurrents_;
    float lossAngle_;
};

} // namespace fieldline
