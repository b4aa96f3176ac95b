// Sources, pulses and levels of a lab, against closed forms and plain transients.

#include "formats/tables/test_level.hpp"
#include "tests/support/workbench.hpp"

namespace {

struct InjectionBench : Workbench {
    [[nodiscard]] Finished ask(const std::string& options) const {
        return shell("$0 immunity deck.cir --csv out.csv " + options);
    }

    [[nodiscard]] double answer(const std::string& options, const std::string& column) const {
        BOOST_REQUIRE(succeeded(ask(options)));
        return Csv(folder.path() / "out.csv").numbers(column)[0];
    }
};

const std::string atTenMegahertz = " --from 10meg --to 10meg";

} // namespace

BOOST_FIXTURE_TEST_SUITE(immunity_injection, InjectionBench)

BOOST_AUTO_TEST_CASE(a_carrier_is_added_to_any_source) {
    put("deck.cir", "title\nV1 in 0 dc 5 ac 1\nR1 in out 1k\nC1 out 0 100p\nI1 0 out 1m\n"
                    "X1 out supply\nX2 other supply\nR2 other 0 1\n"
                    ".subckt supply a\nVinner b 0 2\nRinner b a 1k\n.ends\n");
    const double ohms = 1 / std::abs(Complex(2e-3, 2 * pi * 1e7 * 100e-12));
    const std::string criterion = "--probe out --peak 0.1" + atTenMegahertz;
    const double amperes = 0.1 / std::sqrt(2) / ohms;
    BOOST_TEST(closeTo(answer(criterion + " --source I1", "e_fail"), amperes, 0.01));
    for (const std::string source : {"V1", "x1.Vinner", "X1"}) {
        BOOST_TEST(
            closeTo(answer(criterion + " --source " + source, "e_fail"), 1e3 * amperes, 0.01));
    }
    BOOST_TEST(closeTo(answer("--probe 'i(V1)' --peak 1mA --source V1 --from 1k --to 1k", "e_fail"),
                       2 / std::sqrt(2), 0.01));
    BOOST_TEST(mentions(ask(criterion + " --source X2 --level 1").output, "INCONCLUSIVE"));
    BOOST_TEST(mentions(ask(criterion + " --source V2").errors, "did you mean"));
    BOOST_TEST(ask(criterion + " --source V1 --level 1mA").status == 2);
    BOOST_TEST(ask(criterion + " --source V1 --worst-angle").status == 2);
}

BOOST_AUTO_TEST_CASE(a_source_keeps_its_own_waveform_and_its_long_line_is_waited_for) {
    put("deck.cir",
        "title\nV1 in 0 pulse(0 3 1u 10n 10n 1u 2u)\nR1 in out 1k\nR2 out 0 1k\n.tran 10n 4u\n");
    const std::string call = "--probe out --peak 0.1 --source V1" + atTenMegahertz;
    BOOST_TEST(closeTo(answer(call, "e_fail"), 0.2 / std::sqrt(2), 0.01));
    put("deck.cir", "title\nV1 in 0 0\nT1 in 0 out 0 z0=50 td=5u\nR2 out 0 50\n");
    BOOST_TEST(closeTo(answer(call, "e_fail"), 0.1 / std::sqrt(2), 0.01));
}

BOOST_AUTO_TEST_CASE(an_early_event_or_a_sample_at_a_zero_crossing_does_not_pass) {
    const std::string call = " --source V1 --from 100meg --to 100meg";
    put("deck.cir", "title\nV1 in 0 0\nB1 out 0 v=v(in)*(time>3n)*(time<19n)\n.tran 1n 1u\n");
    BOOST_TEST(
        closeTo(answer("--probe out --peak 0.1" + call, "e_fail"), 0.1 / std::sqrt(2), 0.02));
    // Wherever the sample falls, some phase of the carrier has its peak there.
    for (const char* instant : {"150n", "150.694n", "151.25n"}) {
        put("deck.cir",
            fmt::format(
                "title\nV1 in 0 0\nR1 in 0 1\n.tran 1n 200n\n.meas tran sample find v(in) at={}\n",
                instant));
        BOOST_TEST(closeTo(answer("--measure sample --within 0.1" + call, "e_fail"),
                           0.1 / std::sqrt(2), 0.02));
    }
    put("deck.cir",
        "title\nV1 in 0 0\nR1 in 0 1\n.tran 1n 200n\n.meas tran sample find v(in) at=151n\n");
    BOOST_TEST(mentions(ask("--measure sample --within 0.1 --level 0.1" + call).output, "FAIL"));
}

BOOST_AUTO_TEST_CASE(levels_are_given_and_shown_in_the_labs_units) {
    // Matched, all of the forward power is in the load: 1 V at its peak is 10 dBm.
    put("deck.cir", "title\nV1 in 0 0\nR1 in out 50\nR2 out 0 50\nI1 0 out 0\n");
    const std::string call = "--probe out --peak 1" + atTenMegahertz;
    BOOST_TEST(mentions(ask(call + " --source V1 --level 13dBm").output, "10.0 dBm at 10 MHz"));
    BOOST_TEST(closeTo(answer(call + " --source V1 --level 13dBm", "margin_db"), -3, 0.01));
    BOOST_TEST(closeTo(answer(call + " --source V1 --level 1mW", "margin_db"), 10, 0.01));
    BOOST_TEST(mentions(ask(call + " --source I1 --level 10mA").output, "28.3 mA"));
    BOOST_TEST(mentions(ask(call + " --source I1 --level 80dBµA").output,
                        "PASS at 80.0 dBuA; the margin is +9.0"));
}

BOOST_AUTO_TEST_CASE(a_curve_of_levels_is_judged_at_each_frequency) {
    put("deck.cir", "title\nI1 0 out 0\nR2 out 0 25\n");
    const std::string call =
        "--probe out --peak 1 --source I1 --from 1meg --to 100meg --step 900 --level levels.csv";
    put("levels.csv", "Test plan\r\nFrequency (MHz);Level (dBµA)\r\n1;60\r\n100;100\r\n");
    const Finished run = ask(call + " --report r.html");
    BOOST_TEST(mentions(run.output, "FAIL at the levels of levels.csv: 1 of 3"));
    BOOST_TEST(mentions(run.output, "89.0 dBuA at 100 MHz"));
    BOOST_TEST(closeTo(Csv(folder.path() / "out.csv").numbers("margin_db")[1], 9.03, 0.01));
    BOOST_TEST(mentions(text("r.html"), ">test level<"));
    put("levels.csv", "f_hz,level_ma\n2e6,1\n1e8,1\n");
    BOOST_TEST(mentions(ask(call).errors, "covers 2 MHz to 100 MHz, but not 1 MHz"));

    const TestLevel steps =
        TestLevel::parseTable("f_mhz,level\n1,200 mA\n30,200 mA\n30,0.1A\n400,0.1A\n", "t");
    BOOST_TEST((closeTo(steps.at(3e7), 0.2, 1e-12) && closeTo(steps.at(3.1e7), 0.1, 1e-12)));
    for (const char* bad :
         {"f_mhz,level\n1,2mA\n3,2V\n", "f_mhz,level_furlong\n1,2\n", "f_mhz,level\n1,-2\n",
          "f_mhz,level\n1,2\n9,2\n3,2\n", "f_mhz,level1,level2\n1,2,3\n"}) {
        BOOST_CHECK_THROW(TestLevel::parseTable(bad, "t"), std::runtime_error);
    }
}

BOOST_AUTO_TEST_CASE(a_sources_pulse_is_scaled_about_its_resting_value) {
    // A step of A for one time constant charges the capacitor to A (1 - 1/e).
    const double needed = 2 / (1 - std::exp(-1));
    const std::string filter = "R1 in out 1k\nC1 out 0 1n\n.tran 10n 4u\n";
    for (const auto& [source, name] :
         {std::pair{"V1 in 0 pulse(12 22 1u 1n 1n 1u 1)\n", "V1"},
          {"X1 in gen\nX2 in2 gen\n.subckt gen a\nVdc b 0 1\nBwave a b "
           "v=10*(time>1u)*(time<2u)\n.ends\n",
           "X1"},
          {"R0 in 0 1m\nI1 0 in pwl(0 0 1u 0 1.001u 10k 2u 10k 2.001u 0)\n", "I1"}}) {
        put("deck.cir", "title\n" + (source + filter));
        BOOST_TEST(
            closeTo(answer(std::string("--probe out --peak 2 --pulse --source ") + name, "scale"),
                    needed / 10, 0.01),
            source);
    }
    BOOST_TEST(text("out.csv").starts_with("scale,peak,status"));
    BOOST_TEST(closeTo(Csv(folder.path() / "out.csv").numbers("peak")[0], 1e3 * needed, 0.01));
    BOOST_TEST(ask("--probe out --shift 2 --pulse --source I1").status == 2);
    BOOST_TEST(ask("--probe out --peak 2 --pulse --from 1k --to 1k").status == 2);
    put("deck.cir", "title\nV1 in 0 1\n" + filter);
    BOOST_TEST(mentions(ask("--probe out --peak 2 --pulse --source V1").errors, "constant"));
}

BOOST_AUTO_TEST_CASE(the_pulse_that_flips_a_latch) {
    const std::string deck = replaced(sourceText("examples/latch_pulse.cir"), "../netlists/", "");
    put("deck.cir", deck);
    const auto flips = [&](double scale, double theta, double phi, double psi) {
        const std::string turned =
            replaced(deck, "er=4.4", fmt::format("er=4.4 theta={} phi={} psi={}", theta, phi, psi));
        const Result run =
            simulate(replaced(turned, "peak=1k", fmt::format("peak={}", 1e3 * scale)), "run");
        return trace(run, "out").real.back() > 3;
    };
    const double own = answer("--probe stored --pulse", "scale");
    BOOST_TEST((!flips(0.98 * own, 90, 0, 0) && !flips(-0.98 * own, 90, 0, 0)));
    BOOST_TEST(flips(1.02 * own * answer("--probe stored --pulse", "polarity"), 90, 0, 0));

    const double least = answer("--probe stored --pulse --worst-angle", "scale");
    const Csv csv(folder.path() / "out.csv");
    BOOST_TEST(flips(1.02 * least * csv.numbers("polarity")[0], csv.numbers("theta")[0],
                     csv.numbers("phi")[0], csv.numbers("psi")[0]));
    for (int phi = 0; phi < 360; phi += 30) {
        for (const auto& [theta, psi] : {std::pair{90, 0}, {90, 180}, {45, 30}, {45, 210}}) {
            BOOST_TEST(!flips(0.98 * least, theta, phi, psi), theta << " " << phi << " " << psi);
        }
    }
}

// At 100 MHz alone, a resonator lifts the carrier into a window that ends again at higher levels.
// Its neighbours 1 % away fail only far above, by the plain limit.
BOOST_AUTO_TEST_CASE(a_window_that_opens_between_neighbouring_frequencies_is_found) {
    put("deck.cir",
        "title\nV1 in 0 0\nR1 in 0 50\nG1 0 tank in 0 1m\nRt tank 0 1k\nLt tank 0 26.526n\nCt tank "
        "0 95.493p\n"
        "Bpower 0 power i=2*v(tank)*v(tank)\nRp power 0 1\nCp power 0 30n\n"
        "Bin 0 level i=2*v(in)*v(in)\nRl level 0 1\nCl level 0 30n\n"
        "Bout out 0 v=0.01*v(in)+(v(level)>0.01)*(v(level)<0.05)*(v(power)>0.7*v(level))\n");
    BOOST_REQUIRE(
        succeeded(ask("--probe out --peak 0.5 --source V1 --from 99.0099meg --to 101meg")));
    const std::vector<double> levels = Csv(folder.path() / "out.csv").numbers("e_fail");
    BOOST_REQUIRE(levels.size() == 3U);
    BOOST_TEST(closeTo(levels[0], 50 / std::sqrt(2), 0.02));
    BOOST_TEST(closeTo(levels[1], 0.1 / std::sqrt(2), 0.03));
    BOOST_TEST(closeTo(levels[2], 50 / std::sqrt(2), 0.02));
}

// The same in a circuit that settles at once, with a window of only 10 %.
BOOST_AUTO_TEST_CASE(a_narrow_window_under_a_plain_threshold_is_found) {
    put("deck.cir", "title\nV1 in 0 0\nBlevel 0 level i=v(in)*v(in)+v(late)*v(late)\nRl level 0 "
                    "1\nCl level 0 2n\n"
                    "T1 in 0 late 0 z0=50 td=2.5n\nR1 late 0 50\n"
                    "Bout out 0 v=0.01*v(in)+(v(level)>1)*(v(level)<1.21)\n");
    BOOST_TEST(
        closeTo(answer("--probe out --peak 0.5 --source V1 --from 100meg --to 100meg", "e_fail"),
                1 / std::sqrt(2), 0.02));
}

BOOST_AUTO_TEST_SUITE_END()
