// The ways by which shunt parts and chips return, and what else could pass a limit in silence.

#include "tests/support/board_parts.hpp"

#include <cmath>
#include <string>

namespace {

/// 40 mm from an output to an input. Only the driver's ground is there yet, on a via.
BoardText groundedDriver(const std::string& planeNet = "GND") {
    BoardText board;
    board.plane("B.Cu", {0, 0}, {100, 100}, planeNet).track("S", {{10, 10}, {50, 10}});
    addPart(board, "J1", "", {{planeNet, {90, 90}}});
    addPart(board, "U1", "", {{"S", {10, 10}, "output"}, {"GND", {10, 12}, "power_in"}});
    addPart(board, "U2", "", {{"S", {50, 10}, "input"}});
    return board.via(planeNet, {90, 90}).via("GND", {10, 12});
}

BoardText shuntedTo(const std::string& net) {
    BoardText board = groundedDriver();
    addPart(board, "C1", "10n", {{"S", {50, 10}}, {net, {50, 12}}});
    return board;
}

BoardResult rankedAt100MHz(const BoardText& board, const std::string& overrides = "") {
    BoardOptions options;
    options.from = options.to = 100e6;
    return rankedWithParts(board, overrides, options);
}

double receivedOn(const BoardText& board, const std::string& overrides = "") {
    return voltsAt(rankedAt100MHz(board, overrides), "U2.1");
}

std::string statusOfS(const BoardText& board) {
    return statusOf(netOf(rankedAt100MHz(board), "S"), 3);
}

} // namespace

BOOST_AUTO_TEST_SUITE(cli)
BOOST_AUTO_TEST_SUITE(board_returns)

BOOST_AUTO_TEST_CASE(a_capacitor_without_a_way_filters_nothing) {
    const double unfiltered = receivedOn(groundedDriver());
    BOOST_TEST(receivedOn(shuntedTo("GND").via("GND", {50, 12})) < unfiltered / 5);
    BOOST_TEST(closeTo(receivedOn(shuntedTo("GND")), unfiltered, 1e-6));
    BoardText bled = shuntedTo("EARTH");
    addPart(bled, "R1", "1M", {{"EARTH", {50, 12}}, {"GND", {50, 13}}});
    BOOST_TEST(closeTo(receivedOn(bled.via("GND", {50, 13})), unfiltered, 0.01));
}

BOOST_AUTO_TEST_CASE(a_ferrite_on_the_way_acts_as_it_does_between_signals) {
    BoardText board = shuntedTo("AGND");
    addPart(board, "FB1", "30R", {{"AGND", {50, 12}}, {"GND", {50, 13}}});
    board.via("GND", {50, 13});
    BOOST_TEST(closeTo(receivedOn(board), receivedOn(board, "net AGND signal"), 0.03));
}

BOOST_AUTO_TEST_CASE(a_long_way_is_flagged_for_what_it_may_add) {
    BoardText board = shuntedTo("+3V3");
    board.track("+3V3", {{50, 12}, {50, 72}}).via("GND", {50, 73});
    addPart(board, "C2", "100n", {{"+3V3", {50, 72}}, {"GND", {50, 73}}});
    BOOST_TEST(statusOfS(board).starts_with("long return for C1: 60.00 mm"));
    const RankedPin pin = pinOf(rankedAt100MHz(board), "U2.1");
    const double solved = receivedOn(board, "net +3V3 signal");
    BOOST_TEST(closeTo(pin.worthOfFlags, 20 * std::log10(1 + 60.0 / 40), 0.01));
    BOOST_TEST(pin.peak.worst.greatest * std::pow(10, pin.worthOfFlags / 20) > solved);
}

BOOST_AUTO_TEST_CASE(a_chip_must_reach_the_plane_under_its_track) {
    BOOST_TEST(statusOfS(groundedDriver()) == "ok");
    BoardText board = groundedDriver();
    addPart(board, "U3", "", {{"S", {30, 10}, "input"}, {"GND", {30, 12}, "power_in"}});
    BOOST_TEST(statusOfS(board).starts_with("no return from U3 to GND on B.Cu"));
    board.track("GND", {{30, 12}, {10, 12}});
    BOOST_TEST(statusOfS(board).starts_with("long return for the ground of U3: 20.00 mm"));
    for (const char* net : {"GND_ISO", "+3V3", "HEAT"}) {
        BOOST_TEST(statusOfS(groundedDriver(net)).starts_with("no return from U1"));
    }
}

BOOST_AUTO_TEST_CASE(a_decoupled_supply_plane_is_a_return) {
    BoardText board = groundedDriver("+3V3");
    addPart(board, "C1", "100n", {{"GND", {10, 12}}, {"+3V3", {10, 13}}});
    BOOST_TEST(statusOfS(board.via("+3V3", {10, 13})) == "ok");
}

BOOST_AUTO_TEST_CASE(an_output_pin_overrules_a_name_and_capacitors) {
    BoardText board = groundedDriver();
    board.track("0V_CROSS", {{10, 30}, {50, 30}});
    addPart(board, "U3", "", {{"0V_CROSS", {10, 30}, "output"}});
    addPart(board, "U4", "", {{"0V_CROSS", {50, 30}, "input"}});
    for (const char* reference : {"C1", "C2", "C3", "C4"}) {
        addPart(board, reference, "1n", {{"S", {10, 10}}, {"GND", {10, 12}}});
    }
    const BoardResult result = rankedAt100MHz(board);
    BOOST_TEST((netOf(result, "0V_CROSS").role == NetRole::signal));
    BOOST_TEST((netOf(result, "S").role == NetRole::signal));
}

BOOST_AUTO_TEST_CASE(a_peak_limit_is_three_decibels_stricter) {
    const auto marginUnder = [](const std::string& limit) {
        return pinOf(rankedAt100MHz(groundedDriver(), limit), "U2.1").margin.value_or(NAN);
    };
    BOOST_TEST(
        closeTo(marginUnder("limit all 7mV rms") - marginUnder("limit all 7 mV Peak"), 3.01, 1e-3));
}

BOOST_AUTO_TEST_CASE(weighing_twice_counts_the_lesser_once) {
    std::vector<Finding> findings(
        2, {.kind = Finding::Kind::slot, .text = "slot", .addedArea = 0, .addedLength = 0.1});
    weigh(findings, {1, 1}, 10);
    weigh(findings, {1, 1}, 10);
    BOOST_TEST(findings.front().text == "slot with 1 lesser");
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
