// Slow filters and modulation. A square-law detector makes the answers closed forms; real junctions
// are checked against plain transients that are run to their end.

#include "tests/immunity/plain_transient.hpp"

#include <random>

namespace {

/// Its node "square" has the square of the carrier, so its mean is the square of the RMS level.
const std::string squarer = "title\nV1 in 0 0\nR0 in 0 50\nBsquare square 0 v=v(in)*v(in)\n";

struct SlowBench : Workbench {
    [[nodiscard]] Finished ask(const std::string& options, const std::string& at = "100meg") const {
        return shell(fmt::format(
            "$0 immunity deck.cir --source V1 --from {0} --to {0} --csv out.csv {1}", at, options));
    }

    [[nodiscard]] double threshold(const std::string& options,
                                   const std::string& at = "100meg") const {
        const Finished run = ask(options, at);
        BOOST_REQUIRE(succeeded(run));
        return Csv(folder.path() / "out.csv").numbers("e_fail")[0];
    }
};

/// The peak of the square of 1 + depth sin(wt) behind a filter with this response at w and 2w.
double peakOfDemodulated(double depth, Complex atDc, Complex atRate, Complex atTwice) {
    double peak = 0;
    for (int degrees = 0; degrees < 360; ++degrees) {
        const Complex turn = std::polar(1.0, radians(degrees));
        const Complex value = atDc * (1 + square(depth) / 2) + 2 * depth * atRate * turn +
                              square(depth) / 2 * atTwice * turn * turn;
        peak = std::max(peak, std::abs(value.real()));
    }
    return peak;
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(immunity_slow_circuits, SlowBench)

BOOST_AUTO_TEST_CASE(slow_states_are_found_wherever_they_hide) {
    for (const char* filter :
         {"R1 square out 1k\nC1 out 0 1u\n", "R1 square out 1meg\nC1 out 0 0.5uF\nC2 out 0 100p\n",
          "L1 square out 1\nR1 out 0 1k\n",
          "X1 square out rc\n.subckt rc a b\nR1 a 7 1k\nC1 7 0 1u\nR2 7 b 9k\nC2 b 0 100n\n.ends\n",
          "R1 square out 10k\nC1 out low 1u\nR2 low 0 1m\n",
          "R1 square out 1meg\nD1 0 out d\n.model d d(is=1e-20 cjo=1n)\n"}) {
        put("deck.cir", squarer + filter);
        BOOST_TEST(closeTo(threshold("--probe out --shift 40mV", "1g"), 0.2, 0.01), filter);
    }
}

BOOST_AUTO_TEST_CASE(a_state_that_only_the_carrier_makes_slow_is_waited_for) {
    // At rest a switch holds the timer's capacitor. The carrier opens it from 0.3 V on.
    const std::string timer = squarer + "R1 square level 1k\nC1 level 0 20p\nI1 0 timer 1u\n"
                                        "Bhold timer 0 i=v(timer)*(v(level)<0.09 ? 0.1 : 1e-7)\n"
                                        "Bout out 0 v=v(timer)>1\n";
    for (const char* capacitor : {"C2 timer 0 1n\n", "C2 timer 0 1u\n"}) {
        put("deck.cir", timer + capacitor);
        BOOST_TEST(closeTo(threshold("--probe out --peak 0.5 --max-level 1"), 0.3, 0.03),
                   capacitor);
    }
}

BOOST_AUTO_TEST_CASE(a_latch_trips_on_an_overshoot_and_never_before_it) {
    // This switch closes at 0.1 V, and would open only at -0.1 V.
    const std::string latch = "Vdd vdd 0 1\nS1 vdd out slow 0 latch off\nRout out 0 1k\n"
                              ".model latch sw(vt=0 vh=0.1 ron=1 roff=1g)\n";
    const double damping = 0.2;
    const double overshoot = 1 + std::exp(-pi * damping / std::sqrt(1 - square(damping)));
    // Behind a low pass and a high pass of one time constant, a step peaks at 1 / e.
    for (const auto& [filter, gain] :
         {std::pair{"R1 square a 40\nL1 a slow 10m\nC1 slow 0 1u\n", overshoot},
          {"R1 square slow 1k\nC1 slow 0 1u\n", 1.0},
          {"R1 square a 1k\nC1 a 0 1u\nE1 b 0 a 0 1\nC2 b slow 1u\nR2 slow 0 1k\n",
           std::exp(-1)}}) {
        put("deck.cir", squarer + filter + latch);
        BOOST_TEST(closeTo(threshold("--probe out --peak 0.5"), std::sqrt(0.1 / gain), 0.015),
                   filter);
    }
}

BOOST_AUTO_TEST_CASE(an_overshoot_or_an_endless_drift_of_a_probe_is_a_doubt) {
    put("deck.cir", squarer + "R1 square a 40\nL1 a out 10m\nC1 out 0 1u\n");
    BOOST_TEST(mentions(ask("--probe out --shift 0.1 --level 0.29").output, "INCONCLUSIVE"));
    BOOST_TEST(mentions(ask("--probe out --shift 0.1 --level 0.24").output, "PASS"));
    put("deck.cir", squarer + "G1 0 out square 0 1u\nC1 out 0 100u\nR1 out 0 1g\n");
    BOOST_TEST(mentions(ask("--probe out --shift 1 --level 1").output, "with --settle"));
    BOOST_TEST(mentions(ask("--probe out --shift 1 --level 1 --settle 25").output, "PASS"));
    BOOST_TEST(closeTo(threshold("--probe out --shift 1 --settle 25"), 2, 0.01));
}

BOOST_AUTO_TEST_CASE(random_filters_pass_the_tone_of_a_modulated_carrier) {
    std::mt19937 generator(5);
    const auto between = [&](double low, double high) {
        return low * std::pow(high / low, std::uniform_real_distribution<>()(generator));
    };
    for (int round = 0; round < 6; ++round) {
        const double lowPass = between(2e-6, 3e-3);
        const double highPass = between(2e-5, 0.5);
        const double depth = between(0.3, 1);
        const double frequency = round % 3 == 0 ? between(1.5e5, 6e5) : between(3e6, 1e9);
        const bool isCoupled = round % 2 == 0;
        const std::string deck =
            squarer +
            fmt::format("R1 square low 1k\nC1 low 0 {}\nE1 high 0 low 0 1\n", lowPass / 1e3) +
            (isCoupled ? fmt::format("C2 high out {}\nR2 out 0 1k\n", highPass / 1e3)
                       : "R2 high out 1\n");
        const auto response = [&](double hertz) {
            const Complex s(0, 2 * pi * hertz);
            return (isCoupled ? s * highPass / (1.0 + s * highPass) : 1.0) / (1.0 + s * lowPass);
        };
        put("deck.cir", deck);
        const double peak = peakOfDemodulated(depth, response(0), response(1e3), response(2e3));
        BOOST_TEST(closeTo(threshold(fmt::format("--probe out --shift 10mV --am {}", depth),
                                     fmt::format("{}", frequency)),
                           std::sqrt(0.01 / peak), 0.02),
                   deck << depth << " at " << frequency);
    }
}

BOOST_AUTO_TEST_CASE(modulation_may_keep_the_peak_or_come_in_pulses) {
    put("deck.cir", squarer + "R1 square out 1k\nC1 out 0 1u\n");
    BOOST_TEST(closeTo(threshold("--probe in --peak 1 --am 0.8"), 1 / (1.8 * std::sqrt(2)), 0.01));
    BOOST_TEST(
        closeTo(threshold("--probe in --peak 1 --am 0.8 --keep-peak"), 1 / std::sqrt(2), 0.01));
    const auto lowPass = [](double hertz) {
        return 1.0 / Complex(1, 2 * pi * hertz * 1e-3);
    };
    BOOST_TEST(closeTo(threshold("--probe out --shift 0.1 --am 0.8 --am-rate 100"),
                       std::sqrt(0.1 / peakOfDemodulated(0.8, 1, lowPass(100), lowPass(200))),
                       0.01));
    const double atEndOfPulse = (1 - std::exp(-0.577)) / (1 - std::exp(-4.6));
    BOOST_TEST(closeTo(threshold("--probe out --shift 0.1 --pm 577us/4.6ms", "900meg"),
                       std::sqrt(0.1 / atEndOfPulse), 0.01));
    for (const char* wrong : {"--pm 577us", "--pm 2ms/1ms", "--pm 10ns/1ms", "--keep-peak",
                              "--pm 1ms/2ms --am 0.8", "--am 0.8 --am-rate 50meg"}) {
        BOOST_TEST(ask(std::string("--probe out --shift 0.1 ") + wrong).status == 2, wrong);
    }
}

BOOST_AUTO_TEST_CASE(random_clocked_circuits_are_judged_with_their_filters_charged) {
    std::mt19937 generator(8);
    const auto between = [&](double low, double high) {
        return low * std::pow(high / low, std::uniform_real_distribution<>()(generator));
    };
    for (int round = 0; round < 4; ++round) {
        const double duty = between(0.2, 0.8);
        const std::string deck =
            squarer +
            fmt::format("Vclock clock 0 pulse(0 1 0 0.1n 0.1n {} 25n)\n"
                        "Bgate gated 0 v=v(clock)*v(square)+v(clock)\nR1 gated out 1k\n"
                        "C1 out 0 {}\n.tran 1n 500n\n.meas tran mean avg v(out) from=400n\n",
                        duty * 25e-9 - 0.1e-9, between(3e-9, 3e-5));
        put("deck.cir", deck);
        const std::string criterion =
            round % 2 == 0 ? "--probe out --shift 0.1" : "--measure mean --within 0.1";
        BOOST_TEST(closeTo(threshold(criterion, "113meg"), std::sqrt(0.1 / duty), 0.03), deck);
    }
}

BOOST_AUTO_TEST_CASE(a_filter_behind_a_clock_starts_from_its_running_value) {
    // The detector's gain is the filter's voltage, which is 0 at the operating point and 2 V later.
    put("deck.cir", squarer + "Vclock clock 0 pulse(0 4 0 1n 1n 24n 50n)\nR1 clock mean 1k\n"
                              "C1 mean 0 1u\nBout out 0 v=v(mean)*v(square)\n.tran 1n 530n\n");
    BOOST_TEST(closeTo(threshold("--probe out --shift 0.5"), 0.5, 0.02));
}

BOOST_AUTO_TEST_CASE(a_latch_that_falls_from_an_unstable_operating_point_is_not_judged_there) {
    put("deck.cir", squarer + "B1 drive 0 v=tanh(20*v(out))+v(square)\nR1 drive out 1k\n"
                              "C1 out 0 1n\nB2 0 out i=1e-9*v(out)\n.nodeset v(out)=1e-7\n");
    BOOST_TEST(!mentions(ask("--probe out --peak 0.5 --level 1").output, "PASS"));
}

BOOST_AUTO_TEST_CASE(random_detectors_behind_a_trace_agree_with_plain_transients) {
    std::mt19937 generator(3);
    const auto between = [&](double low, double high) {
        return low * std::pow(high / low, std::uniform_real_distribution<>()(generator));
    };
    for (int round = 0; round < 3; ++round) {
        const double frequency = between(1e8, 4e8);
        const double ohms = between(5e3, 1e5);
        const double timeConstant = between(60, 100) / frequency;
        const double limit = between(0.02, 0.5);
        const std::string deck = fmt::format("* title\nVfield field 0 0\nAtrace field near far "
                                             "trace\n.model trace fl_taylor(path=[0 0 "
                                             "{} 0] w=1m h=0.8m er=4.4)\nRdriver near 0 {}\nD1 far "
                                             "held d\n.model d d(is={} cjo=0.3p)\n"
                                             "Cheld held 0 {}\nRheld held 0 {}\nRfilter held out "
                                             "{}\nCfilter out 0 {}\n.tran 1n {}\n",
                                             between(0.03, 0.09), between(35, 90),
                                             between(1e-12, 1e-7), timeConstant / ohms / 2, ohms,
                                             10 * ohms, timeConstant / ohms / 10, 7 * timeConstant);
        confirmThreshold(deck, {"--probe", "out", "--shift", fmt::format("{}", limit)}, frequency,
                         "v(out)", departsBy(limit));
    }
}

BOOST_AUTO_TEST_CASE(a_digital_input_behind_a_slow_filter_flips) {
    put("deck.cir", squarer + "R1 square slow 1k\nC1 slow 0 1u\nA1 [slow] [bit] input\n"
                              ".model input adc_bridge(in_low=0.25 in_high=0.25)\n");
    BOOST_TEST(closeTo(threshold("--probe bit --report r.html"), 0.5, 0.01));
    BOOST_TEST(mentions(text("r.html"), "The weakest point"));
}

BOOST_AUTO_TEST_SUITE_END()
