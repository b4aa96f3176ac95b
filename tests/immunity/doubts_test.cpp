// What keeps a circuit from a PASS, and what must not.

#include "analyses/detail/judge.hpp"
#include "tests/support/workbench.hpp"

namespace {

struct DoubtBench : Workbench {
    [[nodiscard]] Finished ask(const std::string& options) const {
        return shell("$0 immunity deck.cir --csv out.csv " + options);
    }

    [[nodiscard]] double answer(const std::string& options, const std::string& column) const {
        BOOST_REQUIRE(succeeded(ask(options)));
        return Csv(folder.path() / "out.csv").numbers(column)[0];
    }
};

const std::string deckWithBenches = "title\n.include fieldline.lib\n";
const std::string deckWithTrace = "title\nVfield field 0 dc 0 ac 1\nA1 field near far m\n"
                                  ".model m fl_taylor(len=60m w=0.3m h=1.5m er=4.4)\n";

} // namespace

BOOST_FIXTURE_TEST_SUITE(immunity_doubts, DoubtBench)

BOOST_AUTO_TEST_CASE(the_judge_weighs_a_margin_against_its_doubts) {
    using enum Verdict::Outcome;
    BOOST_TEST((judge({3}, {}).outcome == pass));
    BOOST_TEST((judge({-1}, {{"unknown"}}).outcome == fail));
    BOOST_TEST((judge({-1, true}, {}).outcome == inconclusive));
    BOOST_TEST((judge({3}, {{"small", 2}}).outcome == pass));
    BOOST_TEST(judge({3}, {{"small", 2}, {"large", 4}}).reason == "large");
    BOOST_TEST((judge({HUGE_VAL}, {{"unknown"}}).outcome == inconclusive));
    BOOST_TEST((judge({6, true}, {}).leastMargin == 6 && !judge({6, true}, {}).margin));
    BOOST_TEST(
        (worseOf(inconclusive, fail) == fail && worseOf(inconclusive, pass) == inconclusive));
}

BOOST_AUTO_TEST_CASE(trouble_far_above_the_level_is_no_doubt) {
    put("deck.cir",
        "title\nV1 in 0 0\nR1 in 0 50\nB1 x 0 v=abs(v(in))>10 ? (v(x)>0.5 ? 0 : 1) : 0\n");
    const std::string call = "--source V1 --probe in --peak 50 --from 10meg --to 10meg --level ";
    BOOST_TEST(mentions(ask(call + "1").output, "PASS at 1 V; the margin is at least"));
    BOOST_TEST(mentions(ask(call + "20").output, "INCONCLUSIVE"));
    // What the first call has shown does not hold for the second.
    BOOST_TEST(mentions(shell("$0 immunity deck.cir --csv low.csv " + call +
                              "1 >/dev/null; $0 immunity deck.cir --merge low.csv " + call + "20")
                            .output,
                        "INCONCLUSIVE"));
}

BOOST_AUTO_TEST_CASE(a_frequency_past_the_models_range_does_not_pass) {
    put("deck.cir",
        "title\nVf field 0 0\nA1 field near far wire\n.model wire fl_taylor(len=0.8 h=0.1 "
        "radius=1m)\nR1 near 0 300\nR2 far 0 300\n");
    const std::string call = "--probe far --peak 30 --level 3 --from 200meg --step 100 --to ";
    BOOST_TEST(mentions(ask(call + "290meg").output, "PASS"));
    BOOST_TEST(mentions(ask(call + "400meg").output, "the model wire holds up to 300 MHz"));
}

BOOST_AUTO_TEST_CASE(a_resonance_between_two_steps_is_tested) {
    // At 5.0329 MHz, the capacitor of this series circuit has Q = 31.6 times the source.
    put("deck.cir", "title\nV1 in 0 0\nR1 in a 10\nL1 a out 10u\nC1 out 0 100p\n");
    const std::string call = "--source V1 --probe out --peak 1 --from 4meg --to 6meg --step 50";
    BOOST_TEST(mentions(ask(call + " --level 25mV").output, "FAIL"));
    const Csv csv(folder.path() / "out.csv");
    BOOST_REQUIRE(csv.numbers("f_hz").size() == 3U);
    BOOST_TEST(closeTo(csv.numbers("f_hz")[1], 1 / (2 * pi * std::sqrt(1e-15)), 1e-3));
    BOOST_TEST(closeTo(csv.numbers("e_fail")[1], 10 / std::sqrt(2e5), 0.02));
    const std::string command = "$0 immunity deck.cir " + call;
    BOOST_REQUIRE(succeeded(shell(command + " --shard 1/2 --csv a.csv && " + command +
                                  " --shard 2/2 --csv b.csv && " + command +
                                  " --merge a.csv b.csv --csv merged.csv")));
    BOOST_TEST(Csv(folder.path() / "merged.csv").numbers("f_hz") == csv.numbers("f_hz"));
}

BOOST_AUTO_TEST_CASE(a_run_that_ends_before_the_pulse_has_acted_is_made_longer) {
    const std::string pulse = "title\nV1 in 0 pulse(0 1 1n 1n 1n 9n 1)\n.tran 0.5n 50n\n";
    const std::string call = "--source V1 --pulse --probe out --peak 1mV";
    // An impulse of area A peaks at A / (e T) behind two buffered filters of time constant T.
    const std::string filters = "R1 in a 1k\nC1 a 0 10n\nE1 b 0 a 0 1\nR2 b out 1k\nC2 out 0 10n\n";
    put("deck.cir", pulse + filters);
    BOOST_TEST(closeTo(answer(call, "peak"), 1e-3 * std::exp(1) * 1e-5 / 1e-8, 0.01));
    put("deck.cir",
        pulse + "A1 0 in out m\n.model m fl_taylor(len=90 h=1m z0=50 ereff=1)\nR1 out 0 50\n");
    BOOST_TEST(closeTo(answer(call, "peak"), 1e-3, 0.01));

    const std::string measure = "--source V1 --pulse --measure top --within 1mV --level 10";
    put("deck.cir", pulse + filters + ".meas tran top max v(out)\n");
    BOOST_TEST(mentions(ask(measure).output, "departs further until the run ends at 50 ns"));
    put("deck.cir",
        pulse + "T1 in 0 out 0 z0=50 td=300n\nR1 out 0 50\n.meas tran top max v(out)\n");
    BOOST_TEST(mentions(ask(measure).output, "has not crossed the lines"));
}

BOOST_AUTO_TEST_CASE(a_pulse_has_both_polarities_and_comes_at_any_instant) {
    const std::string call = "--source V1 --pulse --probe out --peak 1";
    const std::string pulse = "title\nV1 in 0 pwl(0 0 20n 0 22n 1 24n 0)\n.tran 0.5n 900n\n";
    put("deck.cir", pulse + "B1 out 0 v=v(in)>0 ? v(in)/10 : v(in)/2\n");
    BOOST_TEST(closeTo(answer(call, "peak"), 2, 0.01));
    BOOST_TEST(answer(call, "polarity") == -1);
    put("deck.cir",
        pulse +
            "Vgate gate 0 pulse(0 1 333n 1n 1n 0.5n 400n)\nB1 out 0 v=v(gate)*min(v(in),0)/5\n");
    BOOST_TEST(closeTo(answer(call, "peak"), 5, 0.03));
    BOOST_TEST(std::abs(std::fmod(answer(call, "shift_s"), 400e-9) - 312.25e-9) < 0.5e-9);
}

BOOST_AUTO_TEST_CASE(a_burst_is_resolved_whatever_the_decks_step) {
    for (const char* run : {".tran 0.2n 3u\n", ".tran 2u 200u\n"}) {
        put("deck.cir", deckWithBenches + "X1 out fl_burst delay=2.3u\nR1 out 0 50\n" + run);
        BOOST_TEST(closeTo(answer("--source X1 --pulse --probe out --peak 3", "peak"), 6, 0.01),
                   run);
    }
}

BOOST_AUTO_TEST_CASE(a_discharge_takes_its_level_in_volts_or_amperes) {
    put("deck.cir",
        deckWithBenches + "X1 out 0 fl_esd_contact level=8k\nR1 out 0 1\n.tran 0.1n 80n\n");
    const std::string call = "--source X1 --pulse --probe out --peak 7.5 --level ";
    // The standard has 3.75 A for each kilovolt.
    BOOST_TEST(mentions(ask(call + "4kV").output, "FAIL at 4 kV"));
    BOOST_TEST(closeTo(answer(call + "4kV", "charging_voltage"), 2000, 0.03));
    BOOST_TEST(closeTo(answer(call + "4kV", "peak"), 7.5, 0.01));
    BOOST_TEST(closeTo(answer(call + "15A", "margin_db"), -6.02, 0.01));
    BOOST_TEST(closeTo(answer(call + "15", "charging_voltage"), 2000, 0.03));

    const Result open = simulate(
        ".include fieldline.lib\nX1 tip 0 fl_esd_contact level=8k\nR1 tip 0 1g\n", "tran 20p 300n");
    const double highest = std::ranges::max(trace(open, "tip").real);
    BOOST_TEST((highest <= 8000 && highest > 7600), highest);
}

BOOST_AUTO_TEST_CASE(a_steady_current_through_a_choke_changes_nothing) {
    const std::string choke = deckWithTrace + "R1 supply near 50\nL1 far out 50u\nL2 0 back 50u\n"
                                              "K1 L1 L2 0.99\nR2 out back 100\nR3 far out 20k\n";
    const std::string call = "--probe out --peak 10mV --from 200meg --to 200meg";
    put("deck.cir", choke + "V1 supply 0 3\n.ac lin 1 200meg 200meg\n");
    const double perField =
        std::abs(trace(simulate(text("deck.cir").substr(6), "run"), "out").at(0));
    BOOST_TEST(closeTo(answer(call, "e_fail"), 0.01 / std::sqrt(2) / perField, 0.02));
}

BOOST_AUTO_TEST_CASE(a_model_that_uses_node_zero_on_a_floating_ground_is_named) {
    const auto warnings = [&](const std::string& ground, const std::string& inside) {
        put("deck.cir",
            fmt::format("title\nVcm moving 0 0\nVdd vdd {0} 5\nR1 {0} in 1k\nR2 moving in "
                        "10k\nXbuffer in out vdd {0} buffer\n.subckt buffer a y vp vn\n"
                        "C1 a {1} 5p\nE1 y vn a vn 1\nR1 vp vn 10k\n.ends\n",
                        ground, inside));
        return ask("--source Vcm --probe in --peak 1 --from 50meg --to 50meg").errors;
    };
    BOOST_TEST(mentions(warnings("moving", "0"), "buffer of xbuffer uses node 0"));
    BOOST_TEST(!mentions(warnings("moving", "vn"), "node 0"));
    BOOST_TEST(!mentions(warnings("0", "0"), "node 0"));
}

BOOST_AUTO_TEST_CASE(a_model_that_leaves_its_own_start_is_judged_from_where_it_settles) {
    put("part.lib", ".subckt part a y\nE1 b 0 a 0 1\nR1 b y 1k\nC1 y 0 1n\n.ic v(y)=2\n.ends\n");
    put("deck.cir",
        "title\n.include part.lib\nV1 in 0 0.5\nB1 square 0 v=v(in)*v(in)\nX1 square out part\n");
    const std::string call = "--source V1 --probe out --shift 10mV --from 100meg --to 100meg";
    BOOST_TEST(mentions(ask(call).output, "at rest"));
    BOOST_TEST(closeTo(answer(call, "e_fail"), 0.1, 0.01));
}

BOOST_AUTO_TEST_SUITE_END()
