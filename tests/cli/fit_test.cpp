// Closed-form parts go into Touchstone files, and their fits into ngspice.
#include "models/fit/passivity.hpp"
#include "tests/support/workbench.hpp"

#include <random>

namespace {

using PartImpedance = std::function<Complex(Complex s)>;
using PartScattering = std::function<ComplexMatrix(Complex s)>;

Complex inParallel(Complex a, Complex b) {
    return a * b / (a + b);
}

/// The circuit in the head of examples/ferrite_bead.s2p.
Complex exampleBead(Complex s) {
    const Complex core = inParallel(s * 0.9e-6, 270) + inParallel(s * 0.75e-6, 380);
    return inParallel(0.3 + s * 0.5e-9 + core, 1.0 / (s * 0.7e-12));
}

/// Not rational, as a real ferrite is not.
Complex coleColeBead(Complex s) {
    return inParallel(0.3 + 2e-6 * s / (1.0 + std::pow(s / 4e8, 0.8)), 1.0 / (s * 1e-12));
}

PartImpedance realCapacitor(double c, double r, double l) {
    return [=](Complex s) {
        return r + s * l + 1.0 / (s * c);
    };
}

PartScattering mountedInSeries(const PartImpedance& z) {
    return [z](Complex s) {
        const Complex through = 100.0 / (100.0 + z(s));
        return ComplexMatrix{{1.0 - through, through}, {through, 1.0 - through}};
    };
}

PartScattering mountedInShunt(const PartImpedance& z) {
    return [z](Complex s) {
        const Complex through = z(s) / (25.0 + z(s));
        return ComplexMatrix{{through - 1.0, through}, {through, through - 1.0}};
    };
}

Complex chokeCore(Complex s) {
    return inParallel(s * 51e-6, 5e3);
}

Complex chokeWinding(Complex s) {
    return 0.2 + s * 1e-7;
}

/// Windings from port 1 to 2 and from 3 to 4.
ComplexMatrix commonModeChoke(Complex s) {
    const ComplexMatrix windings{{chokeCore(s) + chokeWinding(s), chokeCore(s)},
                                 {chokeCore(s), chokeCore(s) + chokeWinding(s)}};
    const ComplexMatrix ends{{1, -1, 0, 0}, {0, 0, 1, -1}};
    const ComplexMatrix one = ComplexMatrix::Identity(4, 4);
    return 2.0 * inverse(ComplexMatrix(one + 50.0 * ends.transpose() * inverse(windings) * ends)) -
           one;
}

/// 10 mH, 10 fF and 20 ohm in series, which resonate at 15.9155 MHz, with 3 pF across.
Complex quartzCrystal(Complex s) {
    return inParallel(realCapacitor(1e-14, 20, 1e-2)(s), 1.0 / (s * 3e-12));
}

/// A matched line with 1 dB of loss. A negative delay is that of too much de-embedding.
PartScattering matchedDelay(double delay) {
    return [delay](Complex s) {
        const Complex through = 0.89 * std::exp(-s * delay);
        return ComplexMatrix{{0, through}, {through, 0}};
    };
}

std::vector<double> evenlySpaced(double from, double to, Index count) {
    const Vector frequencies = Vector::LinSpaced(count, from, to);
    return {frequencies.begin(), frequencies.end()};
}

std::string touchstoneAt(const PartScattering& part, const std::vector<double>& frequencies,
                         double noise = 0) {
    std::mt19937 random(7);
    std::normal_distribution<double> normal;
    std::string text = "# Hz S RI R 50\n";
    for (const double frequency : frequencies) {
        const ComplexMatrix s = part({0, 2 * pi * frequency});
        text += fmt::format("{}", frequency);
        for (Index k = 0; k < s.size(); ++k) {
            text += fmt::format(" {:.9g}", s(k).real() + noise * normal(random));
            text += fmt::format(" {:.9g}", s(k).imag() + noise * normal(random));
            text += (k + 1) % s.rows() == 0 ? "\n" : "";
        }
    }
    return text;
}

std::string touchstoneOf(const PartScattering& part, double from, double to, double noise = 0) {
    return touchstoneAt(part, logSpaced(from, to, 50), noise);
}

/// The cards of the subcircuit "part".
std::string fittedCards(const Workbench& bench, const std::string& name, const std::string& data) {
    bench.put(name, data);
    BOOST_REQUIRE(succeeded(bench.call({"fit", name, "--spice", "part.lib", "--name", "part"})));
    return bench.text("part.lib");
}

/// The worst relative error of the impedance at node "in".
double impedanceMiss(const std::string& cards, const PartImpedance& z, double from, double to) {
    const Result result =
        simulate(cards + "I1 0 in dc 0 ac 1\n", fmt::format("ac dec 10 {} {}", from, to));
    const std::vector<double> frequencies = trace(result, "frequency").real;
    double worst = 0;
    for (std::size_t k = 0; k < frequencies.size(); ++k) {
        const Complex expected = z({0, 2 * pi * frequencies[k]});
        worst = std::max(worst, std::abs(trace(result, "in").at(k) / expected - 1.0));
    }
    return worst;
}

double dcVoltage(const std::string& cards, const std::string& node) {
    return trace(simulate(cards, "op"), node).real[0];
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(fitted_parts, Workbench)

BOOST_AUTO_TEST_CASE(the_example_bead_is_its_circuit_in_every_analysis) {
    const std::string part = fittedCards(*this, "b.s2p", sourceText("examples/ferrite_bead.s2p"));
    BOOST_TEST(impedanceMiss(part + "X1 in 0 part\n", exampleBead, 1e5, 3e9) < 2e-3);
    BOOST_TEST(closeTo(dcVoltage(part + "X1 in 0 part\nI1 0 in 1\n", "in"), 0.3, 0.01));
    BOOST_TEST(
        closeTo(dcVoltage(part + "V1 a 0 1\nR1 a in 1meg\nX1 in out part\n", "out"), 1, 1e-5));
    const std::string drive = "V1 in 0 pulse(0 1 1n 1n 1n 200n)\nC1 out 0 100p\n";
    const std::string circuit = "Cp in out 0.7p\nR0 in a 0.3\nL0 a b 0.5n\nL1 b c 0.9u\n"
                                "R1 b c 270\nL2 c out 0.75u\nR2 c out 380\n";
    BOOST_TEST(waveformError(simulate(part + drive + "X1 in out part\n", "tran 0.1n 400n"),
                             simulate(circuit + drive, "tran 0.1n 400n"), "out") < 5e-3);
}

BOOST_AUTO_TEST_CASE(a_noisy_ferrite_is_within_two_percent_and_leaks_nothing) {
    const std::string part =
        fittedCards(*this, "b.s2p", touchstoneOf(mountedInSeries(coleColeBead), 1e6, 1e9, 5e-4));
    BOOST_TEST(impedanceMiss(part + "X1 in 0 part\n", coleColeBead, 1e6, 1e9) < 0.02);
    const double resistance = dcVoltage(part + "X1 in 0 part\nI1 0 in 1\n", "in");
    BOOST_TEST((resistance > 0.1 && resistance < 1), resistance);
    BOOST_TEST(
        closeTo(dcVoltage(part + "V1 a 0 1\nR1 a in 1meg\nX1 in out part\n", "out"), 1, 1e-5));
}

BOOST_AUTO_TEST_CASE(capacitors_keep_their_milliohms_and_block) {
    for (const PartImpedance& z : {realCapacitor(1e-9, 0.2, 6e-10), realCapacitor(1e-4, 2e-3, 1e-9),
                                   realCapacitor(470e-6, 0.02, 1e-8)}) {
        for (const auto& [mount, card] : {std::pair{&mountedInShunt, "X1 in out part\n"},
                                          {&mountedInSeries, "X1 in 0 part\n"}}) {
            const std::string part = fittedCards(*this, "c.s2p", touchstoneOf(mount(z), 1e5, 1e9));
            BOOST_TEST(impedanceMiss(part + card, z, 1e5, 1e9) < 5e-3);
            BOOST_TEST(closeTo(dcVoltage(part + card + "V1 a 0 1\nR1 a in 1meg\n", "in"), 1, 1e-5));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_choke_has_both_modes_and_separate_windings) {
    const auto common = [](Complex s) {
        return chokeCore(s) + chokeWinding(s) / 2.0;
    };
    const auto differential = [](Complex s) {
        return 2.0 * chokeWinding(s);
    };
    for (const double noise : {0.0, 2e-5}) {
        const std::string part =
            fittedCards(*this, "k.s4p", touchstoneOf(commonModeChoke, 1e5, 3e8, noise));
        BOOST_TEST(impedanceMiss(part + "X1 in 0 in 0 part\n", common, 1e5, 3e8) < 0.02);
        BOOST_TEST(impedanceMiss(part + "X1 in m 0 m part\n", differential, 1e5, 3e8) < 0.02);
        const std::string loaded = part + "X1 in 0 other 0 part\nI1 0 in 1\n";
        BOOST_TEST(closeTo(dcVoltage(loaded, "in"), 0.2, 0.05));
        BOOST_TEST(std::abs(dcVoltage(loaded, "other")) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(an_error_of_calibration_neither_cuts_a_wire_nor_grounds_it) {
    for (const Complex error : {Complex(1, 1e-3), Complex(1.01, 0)}) {
        const auto wire = [error](Complex s) {
            return ComplexMatrix(error * mountedInSeries(chokeWinding)(s));
        };
        const std::string part = fittedCards(*this, "w.s2p", touchstoneOf(wire, 1e4, 1e8, 1e-5));
        BOOST_TEST(
            closeTo(dcVoltage(part + "V1 a 0 1\nR1 a in 1meg\nX1 in out part\n", "out"), 1, 1e-5));
    }
}

BOOST_AUTO_TEST_CASE(a_point_at_dc_sets_the_resistance) {
    const PartScattering part = mountedInSeries(coleColeBead);
    const std::string dc =
        fmt::format("R 50\n0 {0} 0 {1} 0 {1} 0 {0} 0\n", 0.3 / 100.3, 100 / 100.3);
    const std::string cards =
        fittedCards(*this, "b.s2p", replaced(touchstoneOf(part, 3e7, 1e9), "R 50\n", dc));
    BOOST_TEST(closeTo(dcVoltage(cards + "X1 in 0 part\nI1 0 in 1\n", "in"), 0.3, 1e-4));
}

BOOST_AUTO_TEST_CASE(impedances_admittances_and_unequal_references_give_the_same_part) {
    // A T of 10, 20 and, to ground, 30 ohm. Between 25 and 100 ohm, det(Z + R) is 8850.
    const std::string unequal =
        fmt::format("{0} 0 {1} 0 {1} 0 {2} 0", 1350 / 8850.0, 3000 / 8850.0, -4150 / 8850.0);
    const std::string admittance =
        fmt::format("{0} 0 {1} 0 {1} 0 {2} 0", 50 / 22.0, -30 / 22.0, 40 / 22.0);
    for (const auto& [head, point] :
         {std::pair<std::string, std::string>{"# MHz Z RI R 10\n", "4 0 3 0 3 0 5 0"},
          {"# MHz Y RI R 50\n", admittance},
          {"[Version] 2.0\n# MHz S RI\n[Reference] 25\n100\n[Network Data]\n", unequal}}) {
        const std::string part =
            fittedCards(*this, "t.s2p", fmt::format("{0}1 {1}\n2 {1}\n3 {1}\n", head, point));
        BOOST_TEST(closeTo(dcVoltage(part + "X1 in out part\nI1 0 in 1\n", "in"), 40, 1e-3));
        BOOST_TEST(closeTo(dcVoltage(part + "X1 in out part\nI1 0 in 1\n", "out"), 30, 1e-3));
    }
}

BOOST_AUTO_TEST_CASE(active_and_one_way_data_get_warnings_and_a_passive_model) {
    const auto faulty = [](Complex s) {
        ComplexMatrix matrix = 1.02 * mountedInSeries(exampleBead)(s);
        matrix(0, 1) *= 0.98;
        return matrix;
    };
    put("b.s2p", touchstoneOf(faulty, 1e6, 1e9));
    const Finished run = call({"fit", "b.s2p", "--spice", "b.lib"});
    BOOST_TEST(mentions(run.errors, "not passive"));
    BOOST_TEST(mentions(run.errors, "not reciprocal"));
    // Behind 50 ohm, 1 V at one port alone gives a column of S as 2 v - 1 and 2 v.
    const Result result = simulate(text("b.lib") + "V1 s 0 ac 1\nR1 s p 50\nR2 q 0 50\nX1 p q b\n",
                                   "ac dec 50 1 1e13");
    double gain = 0;
    for (std::size_t k = 0; k < trace(result, "p").real.size(); ++k) {
        const Complex reflected = 2.0 * trace(result, "p").at(k) - 1.0;
        const Complex through = 2.0 * trace(result, "q").at(k);
        gain = std::max(gain, std::norm(reflected) + std::norm(through));
    }
    BOOST_TEST(gain <= 1 + 1e-12);

    put("good.s2p", sourceText("examples/ferrite_bead.s2p"));
    BOOST_TEST(call({"fit", "good.s2p"}).errors == "");
}

BOOST_AUTO_TEST_CASE(a_crystal_swept_round_its_resonance_blocks) {
    const std::vector<double> band = evenlySpaced(15.9e6, 15.96e6, 121);
    for (const auto& [mount, card] :
         {std::pair{&mountedInShunt, "X1 in out part\n"}, {&mountedInSeries, "X1 in 0 part\n"}}) {
        const std::string part =
            fittedCards(*this, "x.s2p", touchstoneAt(mount(quartzCrystal), band)) + card;
        BOOST_TEST(closeTo(dcVoltage(part + "V1 a 0 1\nR1 a in 1meg\n", "in"), 1, 1e-5));
        const Result result =
            simulate(part + "I1 0 in dc 0 ac 1\n", "ac lin 1 15.9155e6 15.9155e6");
        BOOST_TEST(
            closeTo(trace(result, "in").at(0), quartzCrystal({0, 2 * pi * 15.9155e6}), 0.02));
    }
    // Between its two resonances it is an inductor, and nothing tells that it blocks.
    put("x.s2p", touchstoneAt(mountedInSeries(quartzCrystal), evenlySpaced(15.92e6, 15.93e6, 41)));
    BOOST_TEST(mentions(call({"fit", "x.s2p"}).errors, "too narrow to show what the part does"));
}

BOOST_AUTO_TEST_CASE(a_measurement_in_one_direction_is_completed_or_refused) {
    const auto drivenAt = [](Index port, const PartScattering& part, double filler) {
        const auto measured = [&](Complex s) {
            ComplexMatrix matrix = part(s);
            matrix.col(1 - port).setConstant(filler);
            return matrix;
        };
        return touchstoneOf(measured, 1e5, 1e9);
    };
    for (const auto& [port, filler, words] : {std::tuple{0, 0.0, "S12 = S21 and S22 = S11"},
                                              {0, 1.0, "S12 = S21 and S22 = S11"},
                                              {1, 1e-10, "S21 = S12 and S11 = S22"}}) {
        const std::string part =
            fittedCards(*this, "b.s2p", drivenAt(port, mountedInSeries(exampleBead), filler));
        BOOST_TEST(impedanceMiss(part + "X1 in 0 part\n", exampleBead, 1e5, 1e9) < 2e-3);
        BOOST_TEST(mentions(call({"fit", "b.s2p"}).errors, words));
    }
    // An ideal transformer of 2 : 1 would have gain if its two sides reflected alike.
    const auto transformer = [](Complex s) {
        return ComplexMatrix(std::exp(-s * 1e-10) * ComplexMatrix{{0.6, 0.8}, {0.8, -0.6}});
    };
    put("t.s2p", drivenAt(0, transformer, 0));
    BOOST_TEST(mentions(refusal({"fit", "t.s2p"}), "t.s2p: the data were measured in one "
                                                   "direction, without S12, S22"));
}

BOOST_AUTO_TEST_CASE(a_miss_is_put_down_to_its_cause) {
    const auto scaled = [](const Eigen::Matrix2cd& factors) {
        return [factors](Complex s) {
            return ComplexMatrix(mountedInSeries(exampleBead)(s).cwiseProduct(factors));
        };
    };
    const auto openLine = [](Complex s) {
        return ComplexMatrix::Constant(1, 1, 0.89 * std::exp(-s * 70e-9)).eval();
    };
    for (const auto& [name, data, words] :
         {std::tuple{"a.s1p", touchstoneAt(openLine, evenlySpaced(1e6, 1e9, 400)),
                     "its limit of 100 for a 1-port"},
          {"a.s2p", touchstoneAt(matchedDelay(10e-9), evenlySpaced(1e6, 1e9, 36)),
           "its limit of 18, which is all that 36 frequencies support"},
          {"a.s2p", touchstoneOf(matchedDelay(50e-9), 1e6, 3e9), "steps are too coarse"},
          {"a.s2p", touchstoneAt(matchedDelay(-2e-9), evenlySpaced(1e6, 1e9, 40)),
           "phase advances with frequency"},
          {"a.s2p", touchstoneOf(mountedInSeries(exampleBead), 1e7, 1e9, 0.02), "as noise does"},
          {"a.s2p", touchstoneOf(scaled(Eigen::Matrix2cd::Constant(1.1)), 1e6, 1e8),
           "have gain there"},
          {"a.s2p", touchstoneOf(scaled(Eigen::Matrix2cd{{0.9, 0.5}, {0.9, 0.9}}), 1e6, 1e8),
           "not reciprocal there"}}) {
        put(name, data);
        BOOST_TEST(mentions(call({"fit", name}).errors, words));
    }
}

// S = 0.5 + r (g(p) + g(p*)) peaks at 0.5 + r, in a band a millionth of its frequency wide.
BOOST_AUTO_TEST_CASE(a_narrow_band_of_gain_is_found) {
    const auto resonance = [](double residue) {
        return RationalModel{{{{-1e6, 1e12}}},
                             Matrix::Constant(1, 1, 0.5),
                             {Matrix::Constant(1, 1, residue), Matrix::Zero(1, 1)}};
    };
    BOOST_TEST(passivityViolations(resonance(0.4999)).empty());
    const std::vector<double> found = passivityViolations(resonance(0.5001));
    BOOST_REQUIRE(!found.empty());
    BOOST_TEST(closeTo(found.front(), 1e12, 1e-6));
}

BOOST_AUTO_TEST_CASE(the_csv_has_data_and_fit_and_a_bad_call_writes_nothing) {
    put("b.s2p", sourceText("examples/ferrite_bead.s2p"));
    const Csv csv = csvOf({"fit", "b.s2p"});
    const Complex through = 100.0 / (100.0 + exampleBead({0, 2 * pi * csv.numbers("f_hz")[60]}));
    BOOST_TEST(closeTo({csv.numbers("s21_re")[60], csv.numbers("s21_im")[60]}, through, 1e-5));
    BOOST_TEST(
        closeTo({csv.numbers("s21_fit_re")[60], csv.numbers("s21_fit_im")[60]}, through, 1e-3));
    BOOST_TEST(mentions(refusal({"fit", "b.s2p", "--spice", "b.lib", "--name", "a\n.end"}, 2),
                        "no SPICE name"));
    put("one.s1p", "# MHz S RI\n1 0 0\n");
    BOOST_TEST(mentions(refusal({"fit", "one.s1p", "--spice", "b.lib"}), "one.s1p:2: a fit needs"));
    BOOST_TEST(!has("b.lib"));
}

BOOST_AUTO_TEST_SUITE_END()
