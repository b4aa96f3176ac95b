// What holds for every line, on seeded random bundles.

#include "tests/support/checks.hpp"
#include "tests/support/reference_line.hpp"

namespace {

std::vector<double> randomLoads(Dice& dice, Index conductors) {
    std::vector<double> ohms(2 * conductors);
    std::ranges::generate(ohms, [&] { return dice.logBetween(15, 400); });
    return ohms;
}

/// The impedance matrix of all ends, with 50 ohm across each.
std::vector<ComplexMatrix> loadedImpedances(const Bundle& bundle) {
    const std::vector<std::string> ends = endNames(bundle.size());
    const auto ports = static_cast<Index>(ends.size());
    const std::string cards = bundle.instance("m", "0") + bundle.mtlModel("m") +
                              resistiveEnds(std::vector(ends.size(), 50.0));
    std::vector<ComplexMatrix> matrices;
    for (Index driven = 0; driven < ports; ++driven) {
        const Result result =
            simulate(cards + "I1 0 " + ends[driven] + " dc 0 ac 1\n", "ac dec 2 1k 3g");
        matrices.resize(result.axis()->real.size(), ComplexMatrix(ports, ports));
        for (std::size_t i = 0; i < matrices.size(); ++i) {
            for (Index end = 0; end < ports; ++end) {
                matrices[i](end, driven) = trace(result, ends[end]).at(i);
            }
        }
    }
    return matrices;
}

const std::string unitField = "Vfield field 0 dc 0 ac 1 sin(0 1 600meg)\n";

} // namespace

BOOST_AUTO_TEST_SUITE(plugin)

BOOST_AUTO_TEST_CASE(random_bundles_equal_runge_kutta_integration) {
    Dice dice(1);
    for (const Index conductors : {1, 1, 2, 3, 5, 32}) {
        const Bundle bundle = dice.bundle(conductors, conductors != 2);
        const std::vector<double> ohms = randomLoads(dice, conductors);
        const Result result =
            simulate(unitField + bundle.instance("m") + bundle.mtlModel("m") + resistiveEnds(ohms),
                     "ac dec 1 700k 700meg");
        const ComplexVector loads =
            Eigen::Map<const Vector>(ohms.data(), 2 * conductors).cwiseInverse();
        for (std::size_t i = 0; i < result.axis()->real.size(); ++i) {
            const ComplexVector expected = referenceVoltages(bundle, result.axis()->real[i], loads);
            Index end = 0;
            for (const std::string& name : endNames(conductors)) {
                BOOST_TEST(std::abs(trace(result, name).at(i) - expected(end++)) <
                           1e-6 * expected.cwiseAbs().maxCoeff());
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(random_bundles_are_reciprocal_and_passive) {
    Dice dice(2);
    for (int round = 0; round < 6; ++round) {
        const bool lossy = round % 2 == 1;
        for (const ComplexMatrix& z : loadedImpedances(dice.bundle(1 + round / 2, lossy))) {
            const ComplexMatrix scattering = z / 25.0 - ComplexMatrix::Identity(z.rows(), z.cols());
            BOOST_TEST((scattering - scattering.transpose()).norm() < 1e-9);
            BOOST_TEST(largestGain(scattering) < 1 + 1e-9);
            BOOST_TEST((lossy || largestGain(scattering) > 1 - 1e-7));
        }
    }
}

BOOST_AUTO_TEST_CASE(steady_transients_equal_ac) {
    Dice dice(3);
    for (const Index conductors : {1, 1, 2, 2, 3, 4, 6, 8}) {
        const Bundle bundle = dice.bundle(conductors, dice.below(3) > 0);
        const std::string ends = resistiveEnds(randomLoads(dice, conductors));
        for (const char* drive : {"Vfield field 0 dc 0 ac 1 sin(0 1 600meg)\n",
                                  "Vfield field 0 0\nI1 0 near1 dc 0 ac 1 sin(0 1 600meg)\n"}) {
            const Result ac =
                simulate(drive + bundle.instance("m") + bundle.mtlModel("m", "delay=1n") + ends,
                         "ac lin 1 600meg 600meg");
            const Result tran = Session::get().analyse("tran 10p 40n");
            double error = 0;
            double size = 0;
            for (const std::string& name : endNames(conductors)) {
                error = std::max(error,
                                 std::abs(steadyPhasor(tran, name, 6e8) - trace(ac, name).at(0)));
                size = std::max(size, std::abs(trace(ac, name).at(0)));
            }
            BOOST_TEST(error < 5e-3 * size, conductors << " conductors: " << error / size);
            const std::vector<std::string> warnings = Session::get().transcript().warnings();
            BOOST_TEST(warnings.empty(), fmt::format("{}", fmt::join(warnings, "; ")));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_split_or_reversed_route_changes_nothing) {
    Dice dice(4);
    for (int round = 0; round < 6; ++round) {
        const Bundle whole = dice.bundle(2, round % 2 == 1);
        const std::string ends = unitField + resistiveEnds(randomLoads(dice, 2));
        Bundle first = whole;
        Bundle second = whole;
        const Point cut = whole.path[0] + dice.between(0.2, 0.8) * (whole.path[1] - whole.path[0]);
        first.path = {whole.path[0], cut};
        second.path[0] = cut;
        std::ranges::reverse(second.path);
        second.offsets = {-whole.offsets[0], -whole.offsets[1]};
        const std::string parts =
            ends + "A1 field [near1 near2] [a b] one\nA2 field [far1 far2] [a b] two\n" +
            first.mtlModel("one") + second.mtlModel("two");
        const std::string one = ends + whole.instance("m") + whole.mtlModel("m");
        BOOST_TEST(spectrumError(trace(simulate(parts, "ac dec 4 1k 3g"), "far2"),
                                 trace(simulate(one, "ac dec 4 1k 3g"), "far2")) < 1e-7);
        BOOST_TEST(waveformError(simulate(parts, "tran 5p 8n"), simulate(one, "tran 5p 8n"),
                                 "far2") < 0.01);
    }
}

BOOST_AUTO_TEST_CASE(one_conductor_of_fl_mtl_is_fl_taylor) {
    Dice dice(5);
    for (int round = 0; round < 4; ++round) {
        const Bundle line = dice.bundle(1, round % 2 == 1);
        const std::string ends = unitField + resistiveEnds(randomLoads(dice, 1));
        const std::string strip = pathText(line.path) + " er=4.2 sigma=58meg tand=0.01)\n";
        const std::string mtl =
            round < 2 ? line.mtlModel("m") : ".model m fl_mtl(w=[1m] h=[0.5m] t=[35u] " + strip;
        const std::string taylor =
            round < 2 ? line.taylorModel("m") : ".model m fl_taylor(w=1m h=0.5m t=35u " + strip;
        for (const char* analysis : {"ac dec 4 1k 3g", "tran 10p 5n"}) {
            const Result expected = simulate(ends + "A1 field near1 far1 m\n" + taylor, analysis);
            BOOST_TEST(
                spectrumError(trace(simulate(ends + line.instance("m") + mtl, analysis), "far1"),
                              trace(expected, "far1")) < 1e-6);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(endurance)

BOOST_AUTO_TEST_CASE(nothing_grows_in_a_million_steps_with_open_and_shorted_ends) {
    Dice dice(6);
    Bundle resistive = dice.bundle(2, true);
    resistive.r /= 100;
    resistive.g.setZero();
    resistive.rs.setZero();
    const std::string strips = ".model m fl_mtl(len=0.1 w=[1m] offset=[0 1.5m] h=[0.8m] er=4.4)\n";
    const std::string wires = ".model m fl_mtl(len=0.1 radius=[0.3m] offset=[0 3m] h=[5m])\n";
    for (const std::string& model :
         {dice.bundle(2, false).mtlModel("m"), dice.bundle(2, true).mtlModel("m"),
          resistive.mtlModel("m"), strips, wires}) {
        const Result result =
            simulate("Bfield field 0 v=1k*exp(-(time-3n)*(time-3n)/1e-18)\n.save far1\n"
                     "A1 field [0 near2] [far1 far2] m\n" +
                         model,
                     "tran 20p 20u");
        const std::vector<double> sizes = trace(result, "far1").magnitudes();
        BOOST_REQUIRE(sizes.size() >= 1000000U);
        const double early = *std::max_element(sizes.begin(), sizes.begin() + 50000);
        BOOST_TEST(early > 0.01);
        BOOST_TEST(*std::max_element(sizes.end() - 50000, sizes.end()) <= early);
    }
}

BOOST_AUTO_TEST_SUITE_END()
