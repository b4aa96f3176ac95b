#pragma once

#include "models/algebra.hpp"

#include <string>

// The large products and factors of the method of moments, by OpenBLAS. It picks its instructions
// for the processor at run time, which Eigen cannot. Each call stays on the caller's thread.
namespace fieldline {

/// Single precision serves where digits do not cancel, at twice the speed and half the memory.
using SingleComplex = std::complex<float>;
using SingleMatrix = Eigen::MatrixXf;
using SingleComplexMatrix = Eigen::MatrixXcf;

/// The factors of a complex symmetric matrix, in either precision.
template <typename Scalar>
class FactorsOf {
public:
    /// Reads the lower triangle. Throws InputError if the matrix is singular.
    explicit FactorsOf(Eigen::MatrixX<Scalar> matrix);

    [[nodiscard]] ComplexMatrix solve(const ComplexMatrix& right) const;
    [[nodiscard]] double phaseOfDeterminant() const;

private:
    Eigen::MatrixX<Scalar> factors_;
    Eigen::VectorX<Scalar> subdiagonal_;
    std::vector<int> pivots_;
};

using SymmetricFactors = FactorsOf<Complex>;
extern template class FactorsOf<Complex>;
extern template class FactorsOf<SingleComplex>;

/// left^T right
ComplexMatrix transposedProduct(const Eigen::Ref<const ComplexMatrix>& left,
                                const Eigen::Ref<const ComplexMatrix>& right);

/// left right^T
SingleComplexMatrix timesTransposed(const SingleComplexMatrix& left,
                                    const SingleComplexMatrix& right);

void multiplyInto(Eigen::Ref<SingleMatrix> result, const Eigen::Ref<const SingleMatrix>& left,
                  const Eigen::Ref<const SingleMatrix>& right);

/// OpenBLAS's release, build options and kernels. Throws std::runtime_error if it is missing.
std::string describeDenseAlgebra();

/// Throws std::runtime_error unless OpenBLAS agrees with Eigen on this processor.
void checkDenseAlgebra();

} // namespace fieldline
