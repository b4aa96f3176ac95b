// Finite planes against openEMS, and what must hold for any board.

#include "analyses/board/rank_board.hpp"
#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

#include <cstdlib>
#include <sstream>

namespace {

double decibelsOf(double ratio) {
    return 20 * std::log10(ratio);
}

/// With 50 ohm on each pad.
BoardResult rankedAt(const std::string& file, Band band, BoardOptions options = {}) {
    options.file = file;
    options.from = band.from;
    options.to = band.to;
    options.usesParts = false;
    return rankBoard(options);
}

double pickupOf(const BoardResult& result) {
    return result.exposedNets().at(0)->perVoltPerMetre();
}

struct FiniteBench : Workbench {
    [[nodiscard]] BoardResult ranked(const BoardText& board, Band band,
                                     const BoardOptions& options = {}) const {
        put("b.kicad_pcb", board.text());
        return rankedAt(folder.path() / "b.kicad_pcb", band, options);
    }

    [[nodiscard]] double pickup(const BoardText& board, double frequency,
                                const BoardOptions& options = {}) const {
        return pickupOf(ranked(board, {frequency, frequency}, options));
    }
};

/// A bent track over the slot of an L-shaped plane, turned by an angle and perhaps mirrored.
BoardText crookedBoard(double angle = 0, double mirror = 1) {
    const auto moved = [&](std::vector<Point> points) {
        const Point axis{std::cos(radians(angle)), std::sin(radians(angle))};
        for (Point& point : points) {
            point = Point{120, 90} + point.x * axis + mirror * point.y * leftOf(axis);
        }
        return points;
    };
    BoardText board;
    const std::vector<Point> outline =
        moved({{0, 0}, {70, 0}, {70, 25}, {45, 25}, {45, 40}, {0, 40}, {0, 0}});
    for (std::size_t i = 1; i < outline.size(); ++i) {
        board.items += fmt::format("(gr_line (start {} {}) (end {} {}) (layer \"Edge.Cuts\"))\n",
                                   outline[i - 1].x, outline[i - 1].y, outline[i].x, outline[i].y);
    }
    board.zone("GND", "B.Cu",
               moved({{0, 0},
                      {30, 0},
                      {30, 22},
                      {31, 22},
                      {31, 0},
                      {70, 0},
                      {70, 25},
                      {45, 25},
                      {45, 40},
                      {0, 40}}));
    return board.line("S", moved({{8, 30}, {20, 12}, {60, 12}}));
}

/// Two planes 1 mm apart, a track that goes from the front to the back, and one stitching via.
BoardText stitchedBoard(double distance) {
    BoardText board(4);
    board.plane("In1.Cu", {0, 0}, {60, 50}).plane("In2.Cu", {0, 0}, {60, 50});
    board.track("S", {{25, 25}, {30, 25}})
        .via("S", {30, 25})
        .track("S", {{30, 25}, {35, 25}}, "B.Cu");
    board.pad("S", "A", {25, 25}).pad("S", "B", {35, 25}, "B.Cu");
    return board.via("GND", {30, 25 + distance}).pad("GND", "G", {30, 25 + distance});
}

double meanSizeOf(const std::vector<double>& errors) {
    double sum = 0;
    for (const double error : errors) {
        sum += std::abs(error);
    }
    return sum / double(errors.size());
}

/// Every fifth frequency of each case in a folder is held to that case's marks.
void compareWithFullWave(const std::string& folder) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing sets the environment meanwhile
    const std::size_t stride = std::getenv("FIELDLINE_TEST_ALL_FREQUENCIES") != nullptr ? 1 : 5;
    const Csv cases(sourcePath(folder + "/cases.csv"));
    BOOST_REQUIRE(!cases.texts("board").empty());
    for (std::size_t i = 0; i < cases.texts("board").size(); ++i) {
        const std::string stem = sourcePath(folder + "/" + cases.texts("board")[i]);
        BoardOptions options;
        std::istringstream words(cases.texts("options")[i]);
        for (std::string option, cable; words >> option >> cable;) {
            options.cables.push_back(cable);
        }
        const Csv reference(stem + ".csv");
        std::vector<double> errors;
        std::vector<double> unexcused;
        for (std::size_t row = i % stride; row < reference.numbers("f_hz").size(); row += stride) {
            const double frequency = reference.numbers("f_hz")[row];
            options.nets = {"SIG"};
            const BoardResult result =
                rankedAt(stem + ".kicad_pcb", {frequency, frequency}, options);
            const double error = decibelsOf(pickupOf(result) / reference.numbers("v_max")[row]);
            // Resonances between planes are not modelled: their flag must cover what is missed.
            double excused = 0;
            for (const Finding& finding : result.nets.at(0).model.findings) {
                excused +=
                    finding.text.find("can resonate") != std::string::npos ? finding.worth : 0;
            }
            errors.push_back(error);
            unexcused.push_back(std::max({error, -error - excused, 0.0}));
        }
        BOOST_TEST_MESSAGE(fmt::format("{}: mean {:.2f} dB, from {:+.1f} to {:+.1f}", stem,
                                       meanSizeOf(errors), std::ranges::min(errors),
                                       std::ranges::max(errors)));
        BOOST_TEST(meanSizeOf(unexcused) <= cases.numbers("mean_db")[i], stem);
        BOOST_TEST(std::ranges::max(unexcused) <= cases.numbers("worst_db")[i],
                   stem << ": worst " << std::ranges::max(unexcused));
    }
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(finite_boards, FiniteBench)

BOOST_AUTO_TEST_CASE(rectangular_boards_agree_with_full_wave) {
    compareWithFullWave("tests/boards/rectangles");
}

BOOST_AUTO_TEST_CASE(other_boards_agree_with_full_wave) {
    compareWithFullWave("tests/boards");
}

BOOST_AUTO_TEST_CASE(a_cable_raises_the_pickup_at_its_resonance) {
    const std::string file = sourcePath("tests/boards/rectangles/cable.kicad_pcb");
    const double with = pickupOf(rankedAt(file, {3e8, 3e8}, {.cables = {"J1=250mm"}}));
    BOOST_TEST(std::abs(decibelsOf(with / pickupOf(rankedAt(file, {3e8, 3e8}))) - 12.4) < 1.5);
}

BOOST_AUTO_TEST_CASE(a_sweep_finds_the_peak_that_single_frequencies_have) {
    const BoardResult swept = ranked(crookedBoard(), {7e8, 2.2e9}, {.advisedPins = 1});
    const double peak = swept.exposedNets().at(0)->peak.value_or(BandPeak{}).frequency;
    BOOST_TEST(std::abs(decibelsOf(pickup(crookedBoard(), peak) / pickupOf(swept))) < 0.25);
    for (const double frequency : {0.95 * peak, std::min(1.05 * peak, 2.2e9), 9e8}) {
        BOOST_TEST(decibelsOf(pickup(crookedBoard(), frequency) / pickupOf(swept)) < 0.1);
    }
    const ReturnCurrent current = swept.advice.at(0).returnCurrent.value_or(ReturnCurrent{});
    BOOST_TEST(mentions(current.cause.value_or(ReturnCurrent::Cause{}).text, "gap in GND on B.Cu"));
    // The slot is 22 mm long, so the current that goes round it crowds at its tip.
    BOOST_REQUIRE(!current.cells.empty());
    const ReturnCurrent::Cell densest =
        std::ranges::max(current.cells, {}, &ReturnCurrent::Cell::density);
    BOOST_TEST(norm(densest.corners[0] - Point{0.1505, -0.112}) < 3e-3);
}

BOOST_AUTO_TEST_CASE(a_turned_or_mirrored_board_gives_the_same_figures) {
    for (const double frequency : {3e8, 2.4e9}) {
        const double straight = pickup(crookedBoard(), frequency);
        for (const auto& [angle, mirror] : {std::pair{90.0, 1.0}, {33.0, 1.0}, {200.0, -1.0}}) {
            const double turned = pickup(crookedBoard(angle, mirror), frequency);
            BOOST_TEST(std::abs(decibelsOf(turned / straight)) < 0.1,
                       angle << ": " << turned / straight);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_finer_mesh_converges) {
    const auto at = [&](double fineness) {
        return decibelsOf(pickup(crookedBoard(), 1.2e9, {.fineness = fineness}));
    };
    const double coarse = at(0.5);
    const double usual = at(1);
    const double fine = at(2);
    BOOST_TEST(std::abs(fine - usual) < std::abs(usual - coarse));
    BOOST_TEST(std::abs(fine - usual) < 0.5);
}

BOOST_AUTO_TEST_CASE(a_narrow_bridge_over_a_slot_lowers_the_pickup) {
    BoardText bridged = crookedBoard();
    bridged.track("GND", {{149, 100}, {152, 100}}, "B.Cu", 0.2);
    for (const double frequency : {5e8, 1.5e9}) {
        BOOST_TEST(decibelsOf(pickup(bridged, frequency) / pickup(crookedBoard(), frequency)) < -3);
    }
}

BOOST_AUTO_TEST_CASE(a_capacitor_across_a_split_lowers_the_pickup) {
    BoardText split;
    split.plane("B.Cu", {0, 0}, {30, 40}).plane("B.Cu", {31, 0}, {60, 40}, "+3V3");
    split.line("S", {{10, 20}, {50, 20}});
    BoardText joined = split;
    for (BoardText* board : {&split, &joined}) {
        board->items += fmt::format(
            "(footprint \"C_0603\" (at 30.5 22) (property \"Reference\" \"C1\") (property "
            "\"Value\" "
            "\"{}\") (pad \"1\" smd rect (at -1 0) (size 0.8 0.8) (layers \"B.Cu\") (net \"GND\")) "
            "(pad \"2\" smd rect (at 1 0) (size 0.8 0.8) (layers \"B.Cu\") (net \"+3V3\")))\n",
            board == &split ? "DNP" : "100n");
    }
    BOOST_TEST(decibelsOf(pickup(joined, 3e8) / pickup(split, 3e8)) < -10);
}

// At 100 MHz the loop to a far stitch is nearly all of the pickup: jw mu0 H times its area, halved
// by the two loads.
BOOST_AUTO_TEST_CASE(a_change_of_plane_costs_the_loop_through_the_stitch) {
    const double expected = 2 * pi * 1e8 / lightSpeed * 1e-3 * 20e-3 / 2;
    BOOST_TEST(closeTo(pickup(stitchedBoard(20), 1e8), expected, 0.15));
    BOOST_TEST(pickup(stitchedBoard(1), 1e8) < expected / 3);
}

// The loop is 40 mm long, and closes by a ground track 15 mm from the plane.
BOOST_AUTO_TEST_CASE(a_part_returns_through_its_own_ground_pin) {
    BoardText board;
    board.plane("B.Cu", {0, 17}, {60, 23}).track("S", {{10, 20}, {50, 20}}).pad("S", "A", {10, 20});
    board.pad("GND", "G", {10, 22}, "B.Cu")
        .track("GND", {{10, 22}, {10, 38}, {50, 38}, {50, 27}}, "B.Cu");
    board.items +=
        "(footprint \"x\" (at 50 20) (property \"Reference\" \"U1\")"
        " (pad \"1\" smd rect (at 0 0) (size 0.4 0.4) (layers \"F.Cu\") (net \"S\"))"
        " (pad \"2\" smd rect (at 0 7) (size 0.4 0.4) (layers \"B.Cu\") (net \"GND\")))\n";
    const BoardResult result = ranked(board, {1e7, 1e7});
    // Half of jw mu0 H A, with A from the plane's near edge or from its middle.
    BOOST_TEST(closeTo(pickupOf(result), 2 * pi * 1e7 / lightSpeed * 40e-3 * 16.5e-3 / 2, 0.15));
    BOOST_TEST(mentions(statusOf(result.nets.at(0), 1), "ground pin"));
}

BOOST_AUTO_TEST_CASE(a_split_has_an_unknown_worth_on_endless_planes) {
    BoardText split;
    split.plane("B.Cu", {0, 0}, {30, 40}).plane("B.Cu", {31, 0}, {60, 40});
    const BoardResult result =
        ranked(split.line("S", {{10, 20}, {50, 20}}), {1e6, 1e6}, {.hasEndlessPlanes = true});
    BOOST_TEST(std::isinf(result.pins.at(0).worthOfFlags));
}

BOOST_AUTO_TEST_CASE(a_board_too_large_for_the_mesh_says_so) {
    BoardText board;
    board.plane("B.Cu", {0, 0}, {900, 900}).line("S", {{400, 400}, {430, 400}});
    const BoardResult result = ranked(board, {5e9, 5e9});
    BOOST_TEST(
        mentions(fmt::format("{}", fmt::join(result.remarks.warnings, "\n")), "taken as endless"));
    BOOST_TEST(mentions(statusOf(result.nets.at(0), 1), "rough"));
    BOOST_TEST(closeTo(pickupOf(result), pickup(board, 5e9, {.hasEndlessPlanes = true}), 0.01));
}

BOOST_AUTO_TEST_CASE(two_cables_make_a_dipole_of_a_board) {
    BoardText board;
    board.plane("B.Cu", {0, 0}, {60, 40}).line("S", {{10, 20}, {50, 20}});
    board.pad("GND", "J1", {1, 20}, "B.Cu").pad("GND", "J2", {59, 20}, "B.Cu");
    // Half a wave of 140 MHz is 1.07 m; one cable alone is fed at its end, and off resonance.
    const double one = pickup(board, 1.35e8, {.cables = {"J1=0.5m"}});
    BOOST_TEST(decibelsOf(pickup(board, 1.35e8, {.cables = {"J1=0.5m", "J2=500mm"}}) / one) > 15);
}

BOOST_AUTO_TEST_CASE(a_cable_that_will_not_do_is_refused) {
    put("b.kicad_pcb", crookedBoard().pad("GND", "J1", {121, 100}, "B.Cu").text());
    const auto refused = [&](std::vector<std::string> more, int status) {
        more.insert(more.begin(), {"board", "b.kicad_pcb", "--cable"});
        return refusal(more, status);
    };
    BOOST_TEST(mentions(refused({"J2=1m"}, 1), "no part \"J2\""));
    BOOST_TEST(mentions(refused({"A=1m"}, 1), "no pad on a ground net"));
    BOOST_TEST(mentions(refused({"J1"}, 2), "CONNECTOR=LENGTH"));
    BOOST_TEST(mentions(refused({"J1=250"}, 2), "250 metres"));
    BOOST_TEST(mentions(refused({"J1=1m", "--cable", "J1=2m"}, 2), "twice"));
    BOOST_TEST(mentions(refused({"J1=1m", "--endless"}, 2), "--endless"));
}

BOOST_AUTO_TEST_SUITE_END()
