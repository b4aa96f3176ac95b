#include "tests/support/reference_line.hpp"
#include "tests/support/workbench.hpp"

namespace {

struct ImmunityBench : Workbench {
    const Bundle line = Bundle::single({{0, 0}, {0.08, 0}, {0.08, 0.02}}, 50, 3.3, 1e-3, 4.4);
    const std::string lineCards = "A1 field near far m\n" + line.taylorModel("m");

    void putDeck(const std::string& loads) const {
        put("deck.cir", "title\nVfield field 0 0\n" + lineCards + loads);
    }

    [[nodiscard]] Csv sweep(const std::string& probe, const std::string& from,
                            const std::string& to, std::vector<std::string> more) const {
        more.insert(more.begin(),
                    {"immunity", "deck.cir", "--probe", probe, "--from", from, "--to", to});
        return csvOf(more);
    }

    /// The shift of a node's mean at the end of a plain transient under this RMS field.
    [[nodiscard]] double plainShift(const std::string& loads, const std::string& node,
                                    double frequency, double field, double cycles) const {
        const Result result =
            simulate(fmt::format("Vfield field 0 sin(0 {} {})\n.save {}\n", field * std::sqrt(2),
                                 frequency, node) +
                         lineCards + loads,
                     fmt::format("tran {} {}", 0.01 / frequency, cycles / frequency));
        double sum = 0;
        for (int i = 0; i < 1000; ++i) {
            sum += valueAt(result, node, (cycles - i / 1000.0) / frequency);
        }
        return std::abs(sum / 1000 - trace(result, node).real.front());
    }
};

const std::string mildLoads = "R1 near 0 30\nR2 far 0 200\n";
const std::string quickSweep = " immunity deck.cir --probe far --peak 1 --from 100meg --to 1g";

} // namespace

BOOST_FIXTURE_TEST_SUITE(cli, ImmunityBench)

BOOST_AUTO_TEST_CASE(immunity_with_linear_loads_is_the_ac_answer_through_a_resonance) {
    // The quarter-wave resonance at 344 MHz has a Q of about 60.
    putDeck("R1 near 0 0.5\nR2 far 0 20k\nC2 far 0 2.5p\n");
    const Csv csv = sweep("far", "320meg", "370meg", {"--peak", "0.5"});
    BOOST_TEST(fmt::format("{}", fmt::join(csv.header, ",")).starts_with("f_hz,e_fail"));
    BOOST_TEST(closeTo(csv.numbers("f_hz")[1], 323.2e6, 1e-12));
    const std::vector<double> fields = csv.numbers("e_fail");
    BOOST_TEST(std::ranges::min(fields) < 0.2 * std::min(fields.front(), fields.back()));
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const double f = csv.numbers("f_hz")[i];
        const Complex response =
            referenceVoltages(line, f, Eigen::Vector2cd(2, Complex(5e-5, 2 * pi * f * 2.5e-12)))(1);
        BOOST_TEST(closeTo(fields[i], 0.5 / std::sqrt(2) / std::abs(response), 0.02),
                   f << ": " << fields[i] * std::abs(response) * std::sqrt(8));
    }
}

BOOST_AUTO_TEST_CASE(immunity_behind_a_slow_filter_is_that_of_a_long_transient) {
    const std::string loads = mildLoads + "D1 far held d\nC3 held 0 20p\nR3 held 0 10k\nR4 held "
                                          "out 100k\nC4 out 0 10p\n.model d d(is=1n cjo=0.2p)\n";
    putDeck(loads);
    const double field = sweep("out", "200meg", "200meg", {"--shift", "0.1"}).numbers("e_fail")[0];
    BOOST_TEST(plainShift(loads, "out", 2e8, 0.98 * field, 2000) < 0.1);
    BOOST_TEST(plainShift(loads, "out", 2e8, 1.02 * field, 2000) > 0.1);
}

BOOST_AUTO_TEST_CASE(immunity_does_not_step_over_a_low_threshold) {
    // The mean of this bump rises with the amplitude, and falls again.
    const std::string loads =
        mildLoads + "B1 out 0 v=exp(-(abs(v(far))-0.2)*(abs(v(far))-0.2)/0.002)\n";
    putDeck(loads);
    const double field = sweep("out", "200meg", "200meg", {"--shift", "0.4"}).numbers("e_fail")[0];
    BOOST_TEST(plainShift(loads, "out", 2e8, 0.98 * field, 10) < 0.4);
    BOOST_TEST(plainShift(loads, "out", 2e8, 1.02 * field, 10) > 0.4);
    BOOST_TEST(plainShift(loads, "out", 2e8, 1.5 * field, 10) < 0.4);
}

BOOST_AUTO_TEST_CASE(no_failure_and_no_convergence_are_never_numbers) {
    // Once the field is strong enough to matter, this load has no solution.
    putDeck(mildLoads + "B1 out 0 v=abs(v(far))>1 ? (v(out)>0.5 ? 0 : 1) : 0\n");
    const Csv immune = sweep("far", "200meg", "200meg", {"--peak", "1", "--max-field", "10"});
    BOOST_TEST((immune.texts("e_fail")[0].empty() && immune.texts("status")[0] == "no_failure"));
    const Csv stalled = sweep("far", "200meg", "200meg", {"--peak", "5"});
    BOOST_TEST(
        (stalled.texts("e_fail")[0].empty() && stalled.texts("status")[0] == "no_convergence"));
}

BOOST_AUTO_TEST_CASE(modulation_level_and_worst_angle) {
    putDeck(mildLoads + ".ac lin 1 500meg 500meg\n");
    const double greatest = csvOf({"worst", "deck.cir", "--probe", "far"}).numbers("v_max")[0];
    const Csv csv = sweep("far", "500meg", "500meg",
                          {"--peak", "1", "--am", "0.8", "--worst-angle", "--level", "10"});
    const double expected = 1 / (1.8 * std::sqrt(2) * greatest);
    BOOST_TEST(closeTo(csv.numbers("e_fail")[0], expected, 5e-3));
    BOOST_TEST(std::abs(csv.numbers("margin_db")[0] - 20 * std::log10(expected / 10)) < 0.05);

    BOOST_TEST(mentions(shell("$0" + quickSweep + " --step 100 --level 10 --strict").output,
                        "PASS at 10 V/m"));
    const Finished failing = shell("$0" + quickSweep + " --step 100 --level 5k");
    BOOST_TEST((failing.status == 0 && mentions(failing.output, "FAIL at 5 kV/m")));
    BOOST_TEST(shell("$0" + quickSweep + " --step 100 --level 5k --strict").status == 1);
    BOOST_TEST(shell("$0" + quickSweep + " --am 80").status == 2);
    BOOST_TEST(shell("$0" + quickSweep + " --shard 3/2").status == 2);
}

BOOST_AUTO_TEST_CASE(shards_under_gnu_parallel_merge_into_the_whole) {
    putDeck(mildLoads);
    const std::string call = "$0" + quickSweep + " --step 20";
    BOOST_REQUIRE(succeeded(shell(call + " --csv whole.csv && parallel --will-cite " + call +
                                  " --jobs 1 --shard {}/3 --csv part{}.csv ::: 1 2 3")));
    BOOST_REQUIRE(
        succeeded(shell(call + " --merge part?.csv --csv merged.csv --report merged.html")));
    BOOST_TEST(text("merged.csv") == text("whole.csv"));
    BOOST_TEST(mentions(text("merged.html"), "The weakest point"));
    BOOST_TEST(
        mentions(shell(call + " --merge part1.csv part2.csv").errors, "the parts lack 4 of 14"));
    BOOST_TEST(mentions(shell(call + " --am 0.8 --merge part?.csv").errors, "other settings"));
}

BOOST_AUTO_TEST_CASE(an_interrupted_or_killed_sweep_resumes) {
    putDeck(mildLoads);
    const std::string call = "$0" + quickSweep + " --step 6 --csv out.csv";
    BOOST_REQUIRE(succeeded(shell(call + " && mv out.csv whole.csv")));
    for (const std::string signal : {"INT", "KILL"}) {
        static_cast<void>(shell("rm -f out.csv; set -m; " + call +
                                " --jobs 1 & until [ $(cat out.csv.partial | wc -l) -gt 3 ]; do "
                                "sleep 0.01; done; kill -" +
                                signal + " $!; wait; printf 1.2e8,3 >> out.csv.partial"));
        BOOST_TEST(!has("out.csv"));
        const Finished resumed = shell(call + " --resume");
        BOOST_TEST((mentions(resumed.output, "Resumed with") &&
                    !mentions(resumed.output, "Resumed with 0")));
        BOOST_TEST(text("out.csv") == text("whole.csv"));
        BOOST_TEST(!has("out.csv.partial"));
    }
}

BOOST_AUTO_TEST_CASE(a_crashed_worker_loses_one_point) {
    putDeck(mildLoads);
    const std::string call = "$0" + quickSweep + " --step 6 --csv out.csv";
    const Finished run = shell(
        call + " --jobs 1 & until [ $(cat out.csv.partial | wc -l) -gt 3 ]; do sleep 0.01; done; "
               "kill -KILL $(cat /proc/$!/task/$!/children); wait $!");
    BOOST_TEST(succeeded(run));
    BOOST_TEST(mentions(run.errors, "a worker crashed and lost 1 of 41"));
    BOOST_TEST(occurrences(text("out.csv"), "found") == 40U);
    BOOST_TEST(mentions(shell(call + " --resume").output, "Resumed with 40 of 41"));
}

BOOST_AUTO_TEST_CASE(a_vendors_macromodel_is_a_load_in_all_commands) {
    put("Vendor/OPAMP.LIB", sourceText("tests/cli/vendor_opamp.lib"));
    const std::string loads = ".lib Vendor/OPAMP.LIB\n.include fieldline.lib\nVp vp 0 5\nVn vn 0 "
                              "-5\nX1 far out vp vn out FLOPA\nRout out 0 1k\n" +
                              mildLoads;
    put("deck.cir", "title\nXfield field fl_cw rms=100 f=500meg\n" + lineCards + loads +
                        ".ac lin 1 100k 100k\n.tran 50p 10n\n");
    BOOST_TEST(succeeded(call({"run", "deck.cir"})));
    // As a follower, it passes 100 kHz on as it is.
    BOOST_TEST(closeTo(csvOf({"worst", "deck.cir", "--probe", "out"}).numbers("v_max")[0],
                       csvOf({"worst", "deck.cir", "--probe", "far"}).numbers("v_max")[0], 1e-3));
    // Its square term gives an offset of the squared amplitude at the input.
    const double field = sweep("out", "800meg", "800meg", {"--shift", "2m"}).numbers("e_fail")[0];
    BOOST_TEST(closeTo(
        field, sweep("far", "800meg", "800meg", {"--peak", "44.7m"}).numbers("e_fail")[0], 0.02));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(examples, Workbench)

BOOST_AUTO_TEST_CASE(a_filter_capacitor_turns_fail_into_pass) {
    for (const auto& [name, verdict] : {std::pair{"examples/sensor_input.cir", "FAIL"},
                                        std::pair{"examples/sensor_input_filtered.cir", "PASS"}}) {
        const Finished run = call({"immunity", sourcePath(name), "--probe", "adc", "--peak", "50mV",
                                   "--from", "80MHz", "--to", "1GHz", "--step", "27", "--am", "0.8",
                                   "--level", "10", "--worst-angle", "--csv", "out.csv"});
        BOOST_TEST(mentions(run.output, verdict));
        const double perField =
            csvOf({"worst", sourcePath(name), "--probe", "adc", "--from", "80MHz", "--to", "80MHz"})
                .numbers("v_max")[0];
        BOOST_TEST(closeTo(Csv(folder.path() / "out.csv").numbers("e_fail")[0],
                           0.05 / (1.8 * std::sqrt(2) * perField), 0.02));
    }
}

BOOST_AUTO_TEST_SUITE_END()
