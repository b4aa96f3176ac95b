#include "formats/spice/fitted_subcircuit.hpp"
#include "models/fit/transfer_fit.hpp"
#include "tests/support/checks.hpp"

using namespace fieldline;
using namespace fieldline::test;

namespace {

constexpr double echoLead = 0.4e-9;

/// Like a pad's pickup: the difference of two arrivals, the first before the input, and a
/// resonance.
Complex echoAt(double frequency, Index output) {
    const Complex s(0, 2 * pi * frequency);
    const auto number = static_cast<double>(output);
    const Complex arrivals = std::exp(s * echoLead) - std::exp(-s * (0.3e-9 + 0.2e-9 * number));
    const Complex x = s / (2 * pi * 700e6);
    return 1e-3 / (1 + 5 * number) * arrivals * (1.0 + 0.2 * x / (1.0 + x / 20.0 + x * x));
}

TransferFit echoFit(Index outputs, double top) {
    constexpr Index points = 100;
    std::vector<double> frequencies(points);
    ComplexMatrix values(outputs, points);
    for (Index k = 0; k < points; ++k) {
        frequencies[k] = 80e6 + (top - 80e6) * static_cast<double>(k) / (points - 1);
        for (Index output = 0; output < outputs; ++output) {
            values(output, k) = echoAt(frequencies[k], output);
        }
    }
    return fitTransfers(frequencies, values, echoLead, 3e-3);
}

} // namespace

BOOST_AUTO_TEST_SUITE(transfer_fit)

BOOST_AUTO_TEST_CASE(follows_leading_data_between_the_samples_and_is_tame_outside) {
    const TransferFit fit = echoFit(3, 6e9);
    BOOST_TEST(fit.error < 0.01);
    BOOST_TEST(fit.delay >= echoLead);
    for (const Complex pole : fit.poles.values) {
        BOOST_TEST(pole.real() < 0);
    }
    double inBand = 0;
    for (const double frequency : logSpaced(80e6, 6e9, 300)) {
        const ComplexVector fitted = fit.at(frequency);
        inBand = std::max(inBand, std::abs(fitted(0)));
        for (Index output = 0; output < 3; ++output) {
            const double size = 1e-3 / (1 + 5 * static_cast<double>(output));
            BOOST_TEST(std::abs(fitted(output) - echoAt(frequency, output)) < 0.01 * size);
        }
    }
    BOOST_TEST(fit.at(0).norm() == 0);
    for (const double frequency : logSpaced(1e3, 1e12, 100)) {
        BOOST_TEST(std::abs(fit.at(frequency)(0)) < 2 * inBand);
    }
    BOOST_TEST(std::abs(fit.at(8e6)(0) / echoAt(8e6, 0) - 1.0) < 0.1);
}

BOOST_AUTO_TEST_CASE(outputs_that_are_zero_need_no_poles) {
    const TransferFit fit = fitTransfers({1e8, 2e8, 3e8}, ComplexMatrix::Zero(2, 3), 1e-9, 3e-3);
    BOOST_TEST(fit.poles.order() == 0);
    BOOST_TEST(fit.at(2e8).norm() == 0);
}

BOOST_AUTO_TEST_CASE(the_subcircuit_gives_the_delayed_data) {
    constexpr double frequency = 900e6;
    const TransferFit fit = echoFit(2, 2e9);
    const std::string deck =
        fittedSubcircuit(fit, "echo") + "V1 in 0 dc 0 ac 1 sin(0 1 900meg)\nX1 in a b echo\n";
    const Complex expected =
        echoAt(frequency, 1) * std::polar(1.0, -2 * pi * frequency * fit.delay);
    const Complex small = trace(simulate(deck, "ac lin 1 900meg 900meg"), "b").at(0);
    BOOST_TEST(std::abs(small / expected - 1.0) < 0.005);
    const Complex steady = steadyPhasor(simulate(deck, "tran 10p 60n 0 10p"), "b", frequency);
    BOOST_TEST(std::abs(steady / expected - 1.0) < 0.01);
}

BOOST_AUTO_TEST_SUITE_END()
