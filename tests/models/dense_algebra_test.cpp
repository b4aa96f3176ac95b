#include "models/sheet/dense_algebra.hpp"
#include "tests/support/checks.hpp"

#include <filesystem>
#include <thread>

BOOST_AUTO_TEST_SUITE(dense_algebra)

// It matters most for the OpenMP build of OpenBLAS, which LD_LIBRARY_PATH can choose.
BOOST_AUTO_TEST_CASE(a_product_starts_no_threads_whichever_thread_asks) {
    const auto runningThreads = [] {
        return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
    };
    checkDenseAlgebra(); // loads the library on this thread
    const ComplexMatrix ones = ComplexMatrix::Ones(300, 300);
    ComplexMatrix product;
    std::ptrdiff_t started = 0;
    std::thread([&] {
        const std::ptrdiff_t before = runningThreads();
        product = transposedProduct(ones, ones);
        started = runningThreads() - before;
    }).join();
    BOOST_TEST(started <= 0);
    BOOST_TEST(product.isApprox(300 * ones));
}

BOOST_AUTO_TEST_SUITE_END()
