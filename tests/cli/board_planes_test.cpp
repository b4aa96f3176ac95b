// What counts as a plane, and what a flaw in one is worth.

#include "analyses/board/net_model.hpp"
#include "formats/kicad/kicad_reader.hpp"
#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

namespace {

using Flag = Finding::Kind;

/// 40 mm of the first net, and a pin of ground.
BoardText trackAndGroundPin(int layers = 2, const std::string& layer = "F.Cu") {
    BoardText board(layers);
    return board.line("S", {{10, 50}, {50, 50}}, "", layer).pad("GND", "G", {90, 90}, "*.Cu");
}

NetModel firstNetOf(const BoardText& text) {
    const Board board = readBoard(text.text(), "b");
    return modelNet(board, 1, CopperMap(board));
}

Finding flagOf(const BoardText& text, Flag kind) {
    const NetModel model = firstNetOf(text);
    const auto found = std::ranges::find(model.findings, kind, &Finding::kind);
    BOOST_REQUIRE(found != model.findings.end());
    return *found;
}

/// The outline of a plane of 100 mm with rectangular holes, each given by two corners.
std::vector<Point> planeWithHoles(const std::vector<std::pair<Point, Point>>& holes) {
    std::vector<Point> outline{{0, 0}, {100, 0}, {100, 100}, {0, 100}};
    for (const auto& [low, high] : holes) {
        outline.insert(outline.end(), {{0, 0}, low, {low.x, high.y}, high, {high.x, low.y}, low});
    }
    return outline;
}

BoardText overHoles(const std::vector<std::pair<Point, Point>>& holes) {
    return trackAndGroundPin().zone("GND", "B.Cu", planeWithHoles(holes));
}

std::vector<std::pair<Point, Point>> rowOfHoles(Point first, Point pitch) {
    std::vector<std::pair<Point, Point>> holes(10);
    for (std::size_t i = 0; i < holes.size(); ++i) {
        const Point low = first + double(i) * pitch;
        holes[i] = {low, low + Point{2, 2}};
    }
    return holes;
}

BoardText throughTwoPlanes(const std::string& secondNet) {
    BoardText board(4);
    board.track("S", {{10, 50}, {30, 50}}).via("S", {30, 50});
    board.track("S", {{30, 50}, {50, 50}}, "B.Cu");
    board.pad("S", "A", {10, 50}).pad("S", "B", {50, 50}, "B.Cu");
    board.plane("In1.Cu").plane("In2.Cu", {0, 0}, {100, 100}, secondNet);
    return board.pad("GND", "G", {90, 50}, "*.Cu").pad(secondNet, "V", {95, 50}, "*.Cu");
}

} // namespace

BOOST_AUTO_TEST_SUITE(cli)
BOOST_AUTO_TEST_SUITE(board_planes)

BOOST_AUTO_TEST_CASE(only_wide_copper_that_reaches_a_pad_is_a_shield) {
    const auto inner = [] {
        return trackAndGroundPin(4, "In1.Cu").plane("In2.Cu");
    };
    const auto lid = [&](const std::string& net) {
        return inner().plane("F.Cu", {5, 40}, {55, 60}, net);
    };
    const auto isLit = [](const BoardText& board) {
        return firstNetOf(board).isExposedFrom(Side::front);
    };
    BOOST_TEST(isLit(lid("")));
    BOOST_TEST(isLit(lid("GND")));
    BOOST_TEST(isLit(lid("AUX").via("AUX", {6, 41})));
    BOOST_TEST(!isLit(lid("GND").via("GND", {6, 41})));
    BOOST_TEST(!isLit(lid("GND").track("GND", {{54, 59}, {90, 90}})));
    BOOST_TEST(!isLit(lid("GND").plane("F.Cu", {55, 0}, {100, 100})));
    BOOST_TEST(isLit(lid("GND").plane("F.Cu", {55.1, 0}, {100, 100})));
    // A finger of a large pour, and a via that stands clear in a hole.
    BOOST_TEST(isLit(inner().zone(
        "GND", "F.Cu",
        {{5, 49.8}, {60, 49.8}, {60, 0}, {100, 0}, {100, 100}, {60, 100}, {60, 50.2}, {5, 50.2}})));
    BOOST_TEST(isLit(inner().zone("GND", "F.Cu", planeWithHoles({{{89, 89}, {91, 91}}}))));
}

BOOST_AUTO_TEST_CASE(a_sketch_keeps_its_planes_and_says_so) {
    const Board board = readBoard(BoardText().plane("B.Cu").text(), "b");
    const CopperMap copper(board);
    BOOST_TEST(copper.isPlane(board.pours.at(0)));
    BOOST_TEST(mentions(copper.warnings().at(0), "no pour reaches a pad"));
}

BOOST_AUTO_TEST_CASE(a_sliver_is_no_plane_and_a_strip_is_flagged) {
    const auto strip = [](double width) {
        BoardText board;
        board.line("S", {{10, 50}, {50, 50}}).pad("GND", "G", {6, 50}, "B.Cu");
        return board.plane("B.Cu", {5, 50 - width / 2}, {55, 50 + width / 2});
    };
    BOOST_TEST(!firstNetOf(strip(0.6)).deservesFigure);
    BOOST_TEST(!flagOf(strip(1.2), Flag::narrowPlane).isHarmless());
    BOOST_TEST(firstNetOf(strip(10)).findings.empty());
    const BoardText seam = trackAndGroundPin().plane("B.Cu", {0, 50.1}, {100, 100});
    BOOST_TEST(!firstNetOf(BoardText(seam).plane("B.Cu", {0, 0}, {100, 50.1})).isFlagged());
}

BOOST_AUTO_TEST_CASE(tubes_split_where_the_plane_ends) {
    const NetModel model = firstNetOf(trackAndGroundPin().plane("B.Cu", {20, 0}, {100, 100}));
    BOOST_REQUIRE(model.tubes.size() == 2U);
    BOOST_TEST(!model.tubes[0].hasPlane);
    BOOST_TEST(model.tubes[1].hasPlane);
    BOOST_TEST(closeTo(model.tubes[1].path.front().x, 20e-3, 1e-9));
    BOOST_TEST(model.isFlagged());
}

BOOST_AUTO_TEST_CASE(holes_that_touch_are_a_slot_and_a_row_along_the_track_adds_up) {
    BOOST_TEST(flagOf(overHoles(rowOfHoles({29, 41}, {0, 2.02})), Flag::slot).worth > 10);
    BOOST_TEST(!firstNetOf(overHoles(rowOfHoles({29, 41}, {0, 2.5}))).isFlagged());
    BOOST_TEST(!flagOf(overHoles(rowOfHoles({15, 49}, {2.5, 0})), Flag::holes).isHarmless());
    BOOST_TEST(!firstNetOf(overHoles(rowOfHoles({15, 53}, {2.5, 0}))).isFlagged());
}

BOOST_AUTO_TEST_CASE(a_slot_is_worth_more_the_longer_the_way_round) {
    const auto slot = [](double top, double bottom) {
        return flagOf(overHoles({{{30, top}, {30.2, bottom}}}), Flag::slot);
    };
    BOOST_TEST(slot(49.95, 60).isHarmless());
    BOOST_TEST(slot(48, 52).worth > 1);
    BOOST_TEST(slot(40, 60).worth > slot(48, 52).worth + 10);
    BOOST_TEST(closeTo(slot(45, 58).addedArea, 5e-3 * 8e-3, 1e-3));
    const std::vector<Finding> findings{
        slot(49.95, 60), slot(48, 52), {Flag::pour, {}, 0, "a pour", 30}};
    BOOST_TEST(describe(findings, 1) ==
               "a pour; slot in GND on B.Cu for 0.20 mm from (30.00, 50.00)");
}

BOOST_AUTO_TEST_CASE(harmless_flags_can_add_up_to_harm) {
    std::vector<std::pair<Point, Point>> grazes(10);
    for (std::size_t i = 0; i < grazes.size(); ++i) {
        const double x = 12 + 3.5 * double(i);
        grazes[i] = {{x, 49.9}, {x + 0.2, 60}};
    }
    BOOST_TEST(!firstNetOf(overHoles({grazes.front()})).isFlagged());
    BOOST_TEST(firstNetOf(overHoles(grazes)).isFlagged());
}

BOOST_AUTO_TEST_CASE(a_change_of_plane_is_harmless_next_to_a_stitch) {
    const Finding far = flagOf(throughTwoPlanes("GND"), Flag::planeChange);
    BOOST_TEST(!far.isHarmless());
    BOOST_TEST(closeTo(far.change.value().stitchDistance, 60e-3, 1e-9));
    BOOST_TEST(closeTo(far.change.value().spacing, 1e-3, 1e-9));
    BOOST_TEST(
        flagOf(throughTwoPlanes("GND").via("GND", {30, 51}), Flag::planeChange).isHarmless());

    const auto withCapacitor = [](const std::string& mark) {
        BoardText board = throughTwoPlanes("VCC").via("GND", {30, 49});
        board.items += R"x((footprint "x" (at 30 52) (property "Reference" "C1"))x" + mark +
                       "(pad 1 smd rect (at -1 0) (size 1 1) (layers F.Cu) (net \"GND\"))"
                       "(pad 2 smd rect (at 1 0) (size 1 1) (layers F.Cu) (net \"VCC\")))";
        return flagOf(board, Flag::planeChange);
    };
    BOOST_TEST(withCapacitor("").isHarmless());
    BOOST_TEST(closeTo(withCapacitor("").change.value().stitchDistance, 2e-3, 1e-9));
    BOOST_TEST(!withCapacitor("(attr dnp)").isHarmless());
}

BOOST_AUTO_TEST_CASE(a_stitched_plane_behind_a_slot_bridges_it) {
    BoardText board = trackAndGroundPin(4).plane("In2.Cu");
    board.zone("GND", "In1.Cu", planeWithHoles({{{30, 30}, {30.5, 70}}}));
    BOOST_TEST(!flagOf(board, Flag::slot).isHarmless());
    BOOST_TEST(flagOf(board.via("GND", {29, 51}).via("GND", {31.5, 51}), Flag::slot).isHarmless());
}

BOOST_AUTO_TEST_CASE(copper_that_is_taken_as_a_point_counts_by_its_length) {
    const auto withPad = [](double length) {
        BoardText board = trackAndGroundPin().plane("B.Cu");
        board.items += fmt::format(
            "(footprint \"x\" (at 50 50) (pad 1 smd custom (size 1 1) (layers F.Cu) (net \"S\") "
            "(primitives (gr_line (start 0 0) (end 0 {}) (width 0.2)))))",
            length);
        return board;
    };
    BOOST_TEST(!firstNetOf(withPad(2)).isFlagged());
    BOOST_TEST(flagOf(withPad(30), Flag::largePad).worth > 6);
    const BoardText patch =
        trackAndGroundPin().plane("B.Cu").plane("F.Cu", {49, 49}, {51, 51}, "S");
    BOOST_TEST(flagOf(patch, Flag::pour).isHarmless());
}

BOOST_FIXTURE_TEST_CASE(a_tie_is_flagged_when_parts_are_left_out, Workbench) {
    BoardText board = trackAndGroundPin().plane("B.Cu").line("T", {{52, 50}, {80, 50}}, "2");
    board.items +=
        "(footprint \"x\" (at 50 50) (property Reference NT1) (net_tie_pad_groups \"1,2\")"
        "(pad 1 smd rect (at 0 0) (size 1 1) (layers F.Cu) (net \"S\"))"
        "(pad 2 smd rect (at 2 0) (size 1 1) (layers F.Cu) (net \"T\")))";
    put("b.kicad_pcb", board.text());
    const Csv csv = csvOf({"board", "b.kicad_pcb", "--net", "S", "--load", "50", "--endless"});
    BOOST_TEST(csv.texts("status").at(0) == "net tie from NT1.1 to T at (50.00, 50.00)");
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
