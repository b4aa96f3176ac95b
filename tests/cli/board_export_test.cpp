// The exported subcircuits with parts and loads against the ranking, and immunity on a board.

#include "formats/files/text.hpp"
#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

using namespace fieldline;
using namespace fieldline::test;

namespace {

std::string passiveText(const std::string& reference, const std::string& value, Point at,
                        const std::string& first, const std::string& second) {
    return fmt::format(
        "(footprint \"x:R_0603_1608Metric\" (at {} {}) (property \"Reference\" \"{}\") (property "
        "\"Value\" \"{}\")\n (pad \"1\" smd rect (at 0 0) (size 0.8 0.8) (layers \"F.Cu\") (net "
        "\"{}\"))\n (pad \"2\" smd rect (at 1.6 0) (size 0.8 0.8) (layers \"F.Cu\") (net "
        "\"{}\")))\n",
        at.x, at.y, reference, value, first, second);
}

/// U1 drives U2 through 22 ohm, and 2.2 pF lie at U2. A notch in the plane may cross the track.
std::string filteredBoard(bool hasNotch) {
    BoardText board;
    board.items += "(gr_rect (start 0 0) (end 80 40) (layer \"Edge.Cuts\"))\n";
    std::vector<Point> plane{{0, 0}, {80, 0}, {80, 40}, {0, 40}};
    if (hasNotch) {
        plane.insert(plane.begin() + 1, {{48, 0}, {48, 28}, {53, 28}, {53, 0}});
    }
    board.zone("GND", "B.Cu", plane).pad("GND", "TP1", {5, 5}, "B.Cu");
    board.pad("OUT", "U1", {10, 20}).track("OUT", {{10, 20}, {25, 20}});
    board.items += passiveText("R1", "22", {25, 20}, "OUT", "IN");
    board.track("IN", {{26.6, 20}, {70, 20}, {70, 23}}).pad("IN", "U2", {70, 20});
    board.items += passiveText("C1", "2p2", {70, 23}, "IN", "GND");
    return board.via("GND", {71.6, 23}).text();
}

using CallWords = std::vector<std::string>;

CallWords extendedBy(CallWords arguments, const CallWords& more) {
    arguments.insert(arguments.end(), more.begin(), more.end());
    return arguments;
}

/// Of the net IN, under 1 V/m.
Csv rankingOfIn(const Workbench& bench, const CallWords& options) {
    return bench.csvOf(
        extendedBy({"board", "b.kicad_pcb", "--net", "IN", "--field", "1"}, options));
}

/// The file's finite subcircuit on nodes that have its pins' names.
std::string onFiniteSubcircuit(const std::string& file) {
    const std::string start = ".subckt net_IN_finite ";
    const std::size_t first = file.find(start);
    BOOST_REQUIRE(first != std::string::npos);
    const std::size_t pins = first + start.size();
    return file + "Xnet " + file.substr(pins, file.find('\n', pins) - pins) + " net_IN_finite\n";
}

Complex phasorAtU2(const std::string& cards, double frequency) {
    return trace(simulate(cards, fmt::format("ac lin 1 {0} {0}", frequency)), "u2_1").at(0);
}

double decibelsBetween(double value, double other) {
    return std::abs(20 * std::log10(value / other));
}

constexpr const char* clampedPin =
    ".subckt clamped pad ground\nC1 pad ground 5p\nR1 pad ground 1meg\n"
    "D1 pad ground fast\n.model fast d(is=1e-14)\n.ends\n";

} // namespace

BOOST_FIXTURE_TEST_SUITE(board_export, Workbench)

BOOST_AUTO_TEST_CASE(the_loaded_subcircuit_agrees_with_the_endless_ranking) {
    put("b.kicad_pcb", filteredBoard(false));
    const Csv ranking = rankingOfIn(*this, {"--endless", "--spice", "n.lib"});
    const std::string peak = ranking.texts("f_hz").front();
    const Csv worst = csvOf({"worst", "n.lib", "--probe", "U2_1", "--from", peak, "--to", peak});
    BOOST_TEST(closeTo(worst.numbers("v_max").front(), ranking.value("IN", "v_max"), 0.01));

    const std::string file = text("n.lib");
    const std::string instance = file.substr(file.find("*> Xnet") + 3);
    const std::string cards =
        file + "V1 field 0 ac 1\n" + instance.substr(0, instance.find('\n') + 1);
    BOOST_TEST(
        closeTo(std::abs(phasorAtU2(cards, std::stod(peak))), ranking.value("IN", "v_max"), 0.01));
    const std::string bare = file.substr(0, file.find(".subckt net_IN_loaded"));
    BOOST_TEST(occurrences(bare, "part") == occurrences(bare, "parts and"));
    BOOST_TEST(occurrences(bare, "U1_1") == 0U);
    BOOST_TEST(occurrences(file, "_finite") == 0U);
}

BOOST_AUTO_TEST_CASE(two_nets_that_nothing_joins_are_loaded_side_by_side) {
    BoardText board;
    board.plane("B.Cu").line("A", {{10, 20}, {50, 20}}, "1").line("B", {{10, 60}, {90, 60}}, "2");
    put("b.kicad_pcb", board.text());
    const Csv ranking = csvOf({"board", "b.kicad_pcb", "--net", "A", "--net", "B", "--endless",
                               "--field", "1", "--spice", "n.lib"});
    const std::string peak = ranking.texts("f_hz").front();
    const std::string pin = replaced(ranking.texts("pad").front(), ".", "_");
    const Csv worst = csvOf({"worst", "n.lib", "--probe", pin, "--from", peak, "--to", peak});
    BOOST_TEST(closeTo(worst.numbers("v_max").front(), ranking.numbers("v_max").front(), 0.01));
}

BOOST_AUTO_TEST_CASE(the_finite_subcircuit_agrees_with_the_ranking_in_ac_and_in_time) {
    put("pins.txt", "pin U1.1 output\npin U2.1 input\n");
    for (const bool hasNotch : {false, true}) {
        put("b.kicad_pcb", filteredBoard(hasNotch));
        const Csv ranking =
            rankingOfIn(*this, {"--overrides", "pins.txt", "--to", "1.5GHz", "--spice", "n.lib"});
        BOOST_TEST((occurrences(text("n.lib"), "Xbare") > 0) == hasNotch);
        const double peak = ranking.value("IN", "f_hz");
        const std::string cards = onFiniteSubcircuit(text("n.lib")) +
                                  fmt::format("V1 field 0 dc 0 ac 1 sin(0 1 {})\n", peak);
        const Complex small = phasorAtU2(cards, peak);
        BOOST_TEST(decibelsBetween(std::abs(small), ranking.value("IN", "v_max")) < 0.5);
        const Result run =
            simulate(cards, fmt::format("tran {0} {1} 0 {0}", 0.005 / peak, 60 / peak));
        BOOST_TEST(closeTo(steadyPhasor(run, "u2_1", peak), small, 0.02));
        // At DC, 22 ohm lead to 1 Mohm.
        const Result rest = simulate(cards + "V2 U1_1 0 3\n", "op");
        BOOST_TEST(closeTo(trace(rest, "u2_1").real.front(), 3, 1e-3));
    }
}

BOOST_AUTO_TEST_CASE(another_direction_can_be_chosen) {
    put("b.kicad_pcb", filteredBoard(false));
    const CallWords band{"--to", "750MHz", "--load", "50", "--spice", "n.lib"};
    const Csv ranking = rankingOfIn(*this, band);
    const auto voltageFrom = [&](double turnOfPsi) {
        const std::string direction =
            fmt::format("{},{},{},{}", ranking.texts("side").front(), ranking.value("IN", "theta"),
                        ranking.value("IN", "phi"), ranking.value("IN", "psi") + turnOfPsi);
        static_cast<void>(rankingOfIn(*this, extendedBy(band, {"--direction", direction})));
        const std::string cards = onFiniteSubcircuit(text("n.lib")) + "V1 field 0 ac 1\n";
        const double peak = ranking.value("IN", "f_hz");
        const std::string pin = lowered(replaced(ranking.texts("pad").front(), ".", "_"));
        return std::abs(trace(simulate(cards, fmt::format("ac lin 1 {0} {0}", peak)), pin).at(0));
    };
    BOOST_TEST(decibelsBetween(voltageFrom(0), ranking.value("IN", "v_max")) < 0.5);
    BOOST_TEST(voltageFrom(90) < 0.3 * ranking.value("IN", "v_max"));
    BOOST_TEST(mentions(refusal({"board", "b.kicad_pcb", "--net", "IN", "--spice", "n.lib",
                                 "--direction", "front,120,0,0"},
                                2),
                        "--direction front,120,0,0"));
}

// The threshold of a linear circuit is the limit over its pickup. Levels are RMS.
BOOST_AUTO_TEST_CASE(immunity_takes_each_frequency_s_worst_case) {
    put("b.kicad_pcb", filteredBoard(true));
    put("pins.txt", "pin U1.1 output\npin U2.1 both\n");
    for (const CallWords& planes : {CallWords{"--overrides", "pins.txt"},
                                    CallWords{"--overrides", "pins.txt", "--endless"}}) {
        const Csv sweep =
            csvOf(extendedBy({"immunity", "b.kicad_pcb", "--net", "IN", "--peak", "50mV", "--from",
                              "175MHz", "--to", "700MHz", "--step", "100"},
                             planes));
        BOOST_REQUIRE(sweep.rows.size() >= 3U);
        for (std::size_t i = 0; i < sweep.rows.size(); ++i) {
            const std::string frequency = sweep.texts("f_hz")[i];
            const double pickup =
                rankingOfIn(*this, extendedBy({"--from", frequency, "--to", frequency}, planes))
                    .value("IN", "v_max");
            BOOST_TEST(decibelsBetween(sweep.numbers("e_fail")[i], 0.05 / std::sqrt(2) / pickup) <
                           0.5,
                       frequency << " Hz: " << sweep.numbers("e_fail")[i] << " V/m, " << pickup);
        }
    }
}

// A diode to the ground conducts from about 0.5 V, and then shifts the mean; nothing linear does.
BOOST_AUTO_TEST_CASE(a_pin_s_model_rectifies_on_the_board_and_in_a_deck) {
    put("b.kicad_pcb", filteredBoard(false));
    put("pin.lib", clampedPin);
    put("pins.txt", "pin U1.1 output\npin U2.1 spice pin.lib clamped\n");
    const Csv ranking =
        rankingOfIn(*this, {"--overrides", "pins.txt", "--to", "750MHz", "--spice", "n.lib"});
    const std::string peak = ranking.texts("f_hz").front();
    const CallWords test{"--shift", "10mV", "--from", peak, "--to", peak};
    const double onBoard = csvOf(extendedBy({"immunity", "b.kicad_pcb", "--net", "IN", "--probe",
                                             "U2.1", "--overrides", "pins.txt"},
                                            test))
                               .numbers("e_fail")
                               .front();
    const double swing = std::sqrt(2) * onBoard * ranking.value("IN", "v_max");
    BOOST_TEST((swing > 0.5 && swing < 1.2), swing << " V");

    const std::string file = text("n.lib");
    const std::string instance = onFiniteSubcircuit(file).substr(file.size());
    put("own.cir", "Own deck\n.include n.lib\nV1 field 0 sin(0 5 1meg)\n" + instance + ".end\n");
    const CallWords own = extendedBy({"immunity", "own.cir", "--probe", "U2_1"}, test);
    const Finished run = call(extendedBy(own, {"--csv", "own.csv"}));
    BOOST_REQUIRE(succeeded(run));
    BOOST_TEST(mentions(run.output, "V/m"));
    BOOST_TEST(mentions(run.errors, "only the one direction"));
    BOOST_TEST(decibelsBetween(Csv(folder.path() / "own.csv").numbers("e_fail").front(), onBoard) <
               0.5);
    BOOST_TEST(mentions(refusal(extendedBy(own, {"--worst-angle"}), 2), "holds for one direction"));
    put("own.cir", "Own deck\n.include n.lib\nB1 field 0 v=0\n" + instance + ".end\n");
    BOOST_TEST(mentions(refusal(own), "with a V source"));
}

BOOST_AUTO_TEST_CASE(immunity_on_a_board_says_what_it_cannot_do) {
    put("b.kicad_pcb", filteredBoard(false));
    const CallWords base{"immunity", "b.kicad_pcb", "--from", "100MHz",
                         "--to",     "1GHz",        "--peak", "1"};
    const CallWords onNet = extendedBy(base, {"--endless", "--net", "IN"});
    BOOST_TEST(mentions(refusal(base, 2), "one --net"));
    BOOST_TEST(mentions(refusal(extendedBy(base, {"--endless", "--net", "GND"})), "no figure"));
    BOOST_TEST(mentions(refusal(extendedBy(onNet, {"--probe", "U9.1"})), "U2.1"));
    BOOST_TEST(mentions(refusal(extendedBy(onNet, {"--source", "V1"}), 2), "need a deck"));
}

BOOST_AUTO_TEST_CASE(a_shielded_net_is_exported_without_pickup_and_is_not_tested) {
    BoardText board(4);
    board.plane("In1.Cu", {0, 0}, {60, 40}).plane("B.Cu", {0, 0}, {60, 40});
    board.line("IN", {{10, 20}, {50, 20}}, "", "In2.Cu").pad("ALONE", "U3", {30, 5});
    put("b.kicad_pcb", board.text());
    static_cast<void>(rankingOfIn(*this, {"--to", "500MHz", "--spice", "n.lib"}));
    const std::string cards = onFiniteSubcircuit(text("n.lib")) + "V1 field 0 ac 1\n";
    BOOST_TEST(std::abs(trace(simulate(cards, "ac lin 1 200meg 200meg"), "b_1").at(0)) == 0);

    const CallWords test{"immunity", "b.kicad_pcb", "--peak", "50mV",    "--from",
                         "200MHz",   "--to",        "200MHz", "--level", "10"};
    for (const CallWords& onPlanes : {test, extendedBy(test, {"--endless"})}) {
        BOOST_TEST(
            mentions(refusal(extendedBy(onPlanes, {"--net", "IN"})), "net IN has no pickup"));
        BOOST_TEST(mentions(refusal(extendedBy(onPlanes, {"--net", "ALONE"})), "net ALONE has no"));
    }
}

// The level lies 2 dB over the threshold that the ranking's peak gives.
BOOST_AUTO_TEST_CASE(a_resonance_between_two_steps_fails) {
    put("b.kicad_pcb", filteredBoard(false));
    put("pins.txt", "pin U1.1 output\npin U2.1 input\n");
    const CallWords band{"--overrides", "pins.txt", "--from", "100MHz", "--to", "700MHz"};
    for (const CallWords& planes : {band, extendedBy(band, {"--endless"})}) {
        const Csv ranking = rankingOfIn(*this, planes);
        const double threshold = 0.05 / std::sqrt(2) / ranking.value("IN", "v_max");
        const Finished run = call(
            extendedBy({"immunity", "b.kicad_pcb", "--net", "IN", "--peak", "50mV", "--step", "600",
                        "--level", std::to_string(1.26 * threshold), "--csv", "sweep.csv"},
                       planes));
        BOOST_TEST(mentions(run.output, "FAIL at"));
        const std::vector<double> failing = Csv(folder.path() / "sweep.csv").numbers("e_fail");
        BOOST_TEST(std::min(failing.front(), failing.back()) > 1.26 * threshold);
        BOOST_TEST(decibelsBetween(std::ranges::min(failing), threshold) < 0.5);
    }
}

BOOST_AUTO_TEST_CASE(a_pass_needs_the_margin_of_the_flags_and_every_part_s_value) {
    const auto verdictAtMargin = [&](const std::string& board, double decibels) {
        put("b.kicad_pcb", board);
        const CallWords band{"--endless", "--from", "200MHz", "--to", "200MHz"};
        const double threshold =
            0.05 / std::sqrt(2) / rankingOfIn(*this, band).value("IN", "v_max");
        const std::string level = std::to_string(threshold / std::pow(10, decibels / 20));
        return call(extendedBy({"immunity", "b.kicad_pcb", "--net", "IN", "--peak", "50mV",
                                "--level", level},
                               band))
            .output;
    };
    BOOST_TEST(mentions(verdictAtMargin(filteredBoard(false), 2), "PASS at"));
    const std::string flagged = verdictAtMargin(filteredBoard(true), 2);
    BOOST_TEST(mentions(flagged, "INCONCLUSIVE at"));
    BOOST_TEST(mentions(flagged, "flags may be worth"));
    BOOST_TEST(mentions(verdictAtMargin(filteredBoard(true), 60), "PASS at"));
    BOOST_TEST(mentions(verdictAtMargin(filteredBoard(true), -2), "FAIL at"));
    const std::string unread = verdictAtMargin(replaced(filteredBoard(false), "2p2", "TBD"), 20);
    BOOST_TEST(mentions(unread, "INCONCLUSIVE at"));
    BOOST_TEST(mentions(unread, "the value of C1 is not known"));
}

BOOST_AUTO_TEST_SUITE_END()
