#pragma once

#include "models/algebra.hpp"

// The large products and factors of the method of moments, by OpenBLAS. It picks its instructions
// for the processor at run time, which Eigen cannot. Each call stays on the caller's thread.
namespace fieldline {

/// Single precision serves where digits do not cancel, at twice the speed and half the memory.
using SingleComplex = std::complex<float>;
using SingleMatrix = Eigen::MatrixXf;
using SingleComplexMatrix = Eigen::MatrixXcf;

/// The factors of a complex symmetric matrix.
class SymmetricFactors {
public:
    /// Reads the lower triangle. Throws InputError if the matrix is singular.
    explicit SymmetricFactors(ComplexMatrix matrix);

    [[nodiscard]] ComplexMatrix solve(ComplexMatrix right) const;
    [[nodiscard]] double phaseOfDeterminant() const;

private:
    ComplexMatrix factors_;
    ComplexVector subdiagonal_;
    std::vector<int> pivots_;
};

/// left^T right
ComplexMatrix transposedProduct(const Eigen::Ref<const ComplexMatrix>& left,
                                const Eigen::Ref<const ComplexMatrix>& right);

/// left right^T
SingleComplexMatrix timesTransposed(const SingleComplexMatrix& left,
                                    const SingleComplexMatrix& right);

void multiplyInto(Eigen::Ref<SingleMatrix> result, const Eigen::Ref<const SingleMatrix>& left,
                  const Eigen::Ref<const SingleMatrix>& right);

/// Throws std::runtime_error unless OpenBLAS agrees with Eigen on this processor.
void checkDenseAlgebra();

} // namespace fieldline
