#include "models/sheet/dense_algebra.hpp"

#include "models/input_error.hpp"

#include "models/sheet/platform.hpp"

#include <array>
#include <mutex>
#include <stdexcept>
#include <type_traits>

namespace fieldline {
namespace {

/// Fortran takes every argument by its address, and the lengths of strings after them all.
using Text = const char*;
using Count = const int*;
using Numbers = const void*;
using Product = void(Text, Text, Count, Count, Count, Numbers, Numbers, Count, Numbers, Count,
                     Numbers, void*, Count, std::size_t, std::size_t);
using Factorise = void(Text, Count, void*, Count, void*, int*, void*, Count, int*, std::size_t);
using Substitute = void(Text, Count, Count, Numbers, Count, Numbers, Count, void*, Count, int*,
                        std::size_t);

template <typename Function>
Function* routine(const char* name) {
    return reinterpret_cast<Function*>(openBlasFunction(name));
}

/// The values of openblas_get_parallel().
enum class BlasThreads { none = 0, posix = 1, openMp = 2 };

/// Readies OpenBLAS for a call that stays on this thread.
std::unique_lock<std::mutex> turnAtOpenBlas() {
    static std::mutex turns;
    static const BlasThreads threads = [] {
        routine<void(int)>("openblas_set_num_threads")(1);
        return static_cast<BlasThreads>(routine<int()>("openblas_get_parallel")());
    }();
    // The OpenMP build asks OpenMP at every call, and OpenMP keeps a count for each thread. Left
    // alone, each of our threads would start a team on all cores, and the teams would spin.
    if (threads == BlasThreads::openMp) {
        static auto* const limitThisThread = routine<void(int)>("omp_set_num_threads");
        limitThisThread(1);
    }
    // A build without threads has no locks either, so its callers must take turns.
    return threads == BlasThreads::none ? std::unique_lock(turns) : std::unique_lock<std::mutex>();
}

int asInt(Index size) {
    return static_cast<int>(size);
}

/// `forms` has "N" or "T" for each factor.
template <typename Result, typename Left, typename Right>
void multiplyBy(Product* function, Text forms, Result& result, const Left& left,
                const Right& right) {
    const typename Result::Scalar one = 1;
    const typename Result::Scalar zero = 0;
    const std::array sizes{asInt(result.rows()), asInt(result.cols()),
                           asInt(forms[0] == 'N' ? left.cols() : left.rows())};
    const std::array strides{asInt(left.outerStride()), asInt(right.outerStride()),
                             asInt(result.outerStride())};
    const auto turn = turnAtOpenBlas();
    function(forms, forms + 1, sizes.data(), &sizes[1], &sizes[2], &one, left.data(),
             strides.data(), right.data(), &strides[1], &zero, result.data(), &strides[2], 1, 1);
}

} // namespace

template <typename Scalar>
FactorsOf<Scalar>::FactorsOf(Eigen::MatrixX<Scalar> matrix)
    : factors_(std::move(matrix)), subdiagonal_(factors_.rows()), pivots_(factors_.rows()) {
    const int size = asInt(factors_.rows());
    const int workSize = 64 * size;
    // OpenBLAS 0.3.21's complex gemv reads one stride past its vector, here a column of this.
    Eigen::VectorX<Scalar> work(workSize + 2 * size);
    int status = 0;
    static auto* const factorise =
        routine<Factorise>(std::is_same_v<Scalar, Complex> ? "zsytrf_rk_" : "csytrf_rk_");
    const auto turn = turnAtOpenBlas();
    factorise("L", &size, factors_.data(), &size, subdiagonal_.data(), pivots_.data(), work.data(),
              &workSize, &status, 1);
    if (status != 0) {
        throw InputError("the equations of the copper's currents are singular");
    }
}

template <typename Scalar>
ComplexMatrix FactorsOf<Scalar>::solve(const ComplexMatrix& right) const {
    Eigen::MatrixX<Scalar> solution = right.cast<Scalar>();
    const int size = asInt(factors_.rows());
    const int columns = asInt(right.cols());
    int status = 0;
    static auto* const substitute =
        routine<Substitute>(std::is_same_v<Scalar, Complex> ? "zsytrs_3_" : "csytrs_3_");
    const auto turn = turnAtOpenBlas();
    substitute("L", &size, &columns, factors_.data(), &size, subdiagonal_.data(), pivots_.data(),
               solution.data(), &size, &status, 1);
    return solution.template cast<Complex>();
}

// The diagonal factor has blocks of one row, and of two where the pivots are negative.
template <typename Scalar>
double FactorsOf<Scalar>::phaseOfDeterminant() const {
    double phase = 0;
    for (Index i = 0; i < factors_.rows(); ++i) {
        Scalar block = factors_(i, i);
        if (pivots_[i] < 0) {
            block = block * factors_(i + 1, i + 1) - subdiagonal_(i) * subdiagonal_(i);
            ++i;
        }
        phase += std::arg(block);
    }
    return phase;
}

template class FactorsOf<Complex>;
template class FactorsOf<SingleComplex>;

ComplexMatrix transposedProduct(const Eigen::Ref<const ComplexMatrix>& left,
                                const Eigen::Ref<const ComplexMatrix>& right) {
    static auto* const function = routine<Product>("zgemm_");
    ComplexMatrix result(left.cols(), right.cols());
    multiplyBy(function, "TN", result, left, right);
    return result;
}

SingleComplexMatrix timesTransposed(const SingleComplexMatrix& left,
                                    const SingleComplexMatrix& right) {
    static auto* const function = routine<Product>("cgemm_");
    SingleComplexMatrix result(left.rows(), right.rows());
    multiplyBy(function, "NT", result, left, right);
    return result;
}

void multiplyInto(Eigen::Ref<SingleMatrix> result, const Eigen::Ref<const SingleMatrix>& left,
                  const Eigen::Ref<const SingleMatrix>& right) {
    static auto* const function = routine<Product>("sgemm_");
    multiplyBy(function, "NN", result, left, right);
}

std::string describeDenseAlgebra() {
    return routine<Text()>("openblas_get_config")();
}

// Some releases of OpenBLAS take a new processor for another, and then compute wrongly. The size
// is past that of its blocks.
void checkDenseAlgebra() {
    constexpr Index size = 150;
    const ComplexMatrix matrix = ComplexMatrix::NullaryExpr(size, size, [](Index i, Index j) {
        return std::polar(1.0, static_cast<double>(i * j)) + (i == j ? 2.0 * size : 0.0);
    });
    const ComplexVector probe = matrix.col(7);
    const auto once = [&](const ComplexMatrix& left, const ComplexVector& right) -> ComplexVector {
        return left.lazyProduct(right);
    };
    const ComplexVector twice = once(matrix, once(matrix, probe));
    const ComplexMatrix squared = transposedProduct(matrix, matrix);
    const SingleComplexMatrix single = matrix.cast<SingleComplex>();
    SingleMatrix real(size, size);
    multiplyInto(real, single.real(), single.real());
    const ComplexMatrix realPart = matrix.real();
    const bool agrees =
        once(squared, probe).isApprox(twice, 1e-10) &&
        SymmetricFactors(matrix).solve(squared).isApprox(matrix, 1e-10) &&
        FactorsOf<SingleComplex>(single).solve(squared).isApprox(matrix, 1e-4) &&
        once(timesTransposed(single, single).cast<Complex>(), probe).isApprox(twice, 1e-4) &&
        once(real.cast<Complex>(), probe).isApprox(once(realPart, once(realPart, probe)), 1e-4);
    if (!agrees) {
        throw std::runtime_error(std::string("OpenBLAS computes wrongly on this processor, as ") +
                                 routine<Text()>("openblas_get_corename")() +
                                 "; try OPENBLAS_CORETYPE=Haswell");
    }
}

} // namespace fieldline
