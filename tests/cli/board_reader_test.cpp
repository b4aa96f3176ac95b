// What the reader makes of KiCad's files, against places and sizes worked out by hand.

#include "analyses/board/net_model.hpp"
#include "formats/files/text.hpp"
#include "formats/kicad/kicad_reader.hpp"
#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

namespace {

Board boardWith(const std::string& items, int layers = 2) {
    BoardText text(layers);
    text.items += items;
    return readBoard(text.text(), "b");
}

Board boardOfKicad5(const std::string& items) {
    return readBoard(
        "(kicad_pcb (version 20171130) (layers (31 Bottom signal) (0 Top signal) "
        "(2 Supply power) (1 Ground mixed) (44 Edge.Cuts user)) (net 0 \"\") (net 1 S)" +
            items + ')',
        "b");
}

std::string partWith(const std::string& items) {
    return R"x((footprint "x" (at 10 10) (property "Reference" "X1"))x" + items + ')';
}

std::string squarePad(const std::string& number, double x, const std::string& net = "S") {
    return fmt::format(R"x((pad "{}" smd rect (at {} 0) (size 1 1) (layers F.Cu) (net "{}")))x",
                       number, x, net);
}

/// From KiCad's millimetres.
Point onSheet(double x, double y) {
    return {1e-3 * x, -1e-3 * y};
}

bool isAt(Point point, double x, double y) {
    return norm(point - onSheet(x, y)) < 1e-8;
}

double squareMillimetres(const Pour& pour) {
    return 1e6 * std::abs(signedArea(pour.outline));
}

NetGraph graphOfFirstNet(const Board& board) {
    return connect(board, 1, CopperMap(board));
}

std::string warningsFor(const std::string& text, const StackupOverrides& overrides = {}) {
    return fmt::format("{}", fmt::join(readBoard(text, "b", overrides).warnings, "\n"));
}

} // namespace

BOOST_AUTO_TEST_SUITE(cli)
BOOST_AUTO_TEST_SUITE(board_reader)

BOOST_AUTO_TEST_CASE(old_files_have_modules_renamed_layers_and_arcs_by_angle) {
    const Board board = boardOfKicad5(
        "(module R (at 10 20 90) (fp_text reference R1) (fp_text value 4k7)"
        " (pad 1 smd rect (at 2 0 90) (size 1 1) (layers Bottom) (net 1 S))"
        " (fp_line (start 0 0) (end 3 0) (layer Edge.Cuts) (width 0.1)))"
        "(segment (start 0 0) (end 1 0) (width 0.2) (layer Supply) (net 1))"
        "(gr_arc (start 50 50) (end 60 50) (angle 90) (layer Edge.Cuts) (width 0.1))");
    BOOST_TEST(board.stackup.layers.at(1).name == "Ground");
    BOOST_TEST(board.nets.at(1).tracks.at(0).layer == 2);
    BOOST_TEST(board.nets[1].lands.at(0).firstLayer == 3);
    BOOST_TEST(isAt(board.nets[1].lands[0].centre, 10, 18));
    BOOST_TEST(board.footprints.at(0).value == "4k7");
    BOOST_TEST(isAt(board.edges.at(0).back(), 10, 17));
    BOOST_TEST(isAt(board.edges.at(1).back(), 50, 60));
    const Board oldest =
        readBoard("(kicad_pcb (version 3) (layers (15 Front signal) (0 Back signal)))", "b");
    BOOST_TEST(oldest.stackup.layers.at(0).name == "Front");
}

BOOST_AUTO_TEST_CASE(an_old_fill_reaches_half_its_pen_further) {
    const std::string withHole =
        "(filled_polygon (pts (xy 0 0) (xy 20 0) (xy 20 20) (xy 0 20) (xy 0 5) (xy 5 5) (xy 5 15) "
        "(xy 15 15) (xy 15 5) (xy 5 5) (xy 0 5)))";
    const auto fill = [](const std::string& items) {
        return boardOfKicad5("(zone (net 1) (layer Top) (min_thickness 1)" + items + ')').pours;
    };
    BOOST_TEST(closeTo(squareMillimetres(fill(withHole).at(0)), 440 + pi / 4 - 81, 1e-4));
    BOOST_TEST(CopperMap::rings(fill(withHole).at(0)).size() == 2U);
    BOOST_TEST(closeTo(squareMillimetres(fill("(filled_areas_thickness no)" + withHole).at(0)), 300,
                       1e-9));
    const auto strokes = fill("(fill_segments (pts (xy 0 0) (xy 10 0)) (pts (xy 10 0) (xy 20 0)))");
    BOOST_TEST(strokes.size() == 1U);
    BOOST_TEST(closeTo(squareMillimetres(strokes.at(0)), 20 + pi / 4, 1e-3));
}

BOOST_AUTO_TEST_CASE(a_zone_that_was_filled_and_left_empty_is_not_unfilled) {
    const std::string zone =
        "(zone (net \"S\") (layer F.Cu) (fill yes) (polygon (pts (xy 0 0) (xy 9 0) (xy 0 9))))";
    BOOST_TEST(boardWith(zone).pours.empty());
    BOOST_TEST(!boardWith(replaced(zone, "fill yes", "fill")).pours.at(0).isFilled);
}

BOOST_AUTO_TEST_CASE(a_transform_moves_turns_and_scales) {
    const Board board =
        boardWith(replaced(partWith(replaced(squarePad("1", 2), "2 0)", "2 0 90)")), "(at 10 10)",
                           "(transform (translate 30 40) (rotate 90) (scale 2 1))"));
    const Land& pad = board.nets.at(1).lands.at(0);
    BOOST_TEST(isAt(board.footprints.at(0).centre, 30, 40));
    BOOST_TEST(isAt(pad.centre, 30, 36));
    BOOST_TEST(closeTo(pad.distanceTo(onSheet(30, 33)), 2e-3, 1e-9));
    BOOST_TEST(closeTo(pad.distanceTo(onSheet(33, 36)), 2.5e-3, 1e-9));
}

BOOST_AUTO_TEST_CASE(pads_have_their_true_copper_on_each_layer) {
    const auto gap = [](const std::string& pad, double x, double y, int layer = 0) {
        const Board board =
            boardWith(partWith("(pad 1 thru_hole " + pad + " (layers *.Cu) (net \"S\"))"), 4);
        return 1e3 * board.nets.at(1).lands.at(0).distanceTo(onSheet(10 + x, 10 + y), layer);
    };
    const std::string shifted = "rect (at 0 0 90) (size 2 1) (drill 0.5 (offset 1 0))";
    BOOST_TEST(closeTo(gap(shifted, 0, 1), 1, 1e-6));
    BOOST_TEST(closeTo(gap(shifted, 0, -3), 1, 1e-6));
    const std::string custom = "custom (at 0 0) (size 1 1) (primitives (gr_line (start 0 0) (end 5 "
                               "0) (width 0.4)) (gr_circle (center 0 4) (end 1 4) (width 0)))";
    BOOST_TEST(closeTo(gap(custom, 4, 1), 0.8, 1e-6));
    BOOST_TEST(closeTo(gap(custom, -4, 0), 3.5, 1e-6));
    BOOST_TEST(gap(custom, 0, 4, 3) == 0);
    const std::string stack =
        "circle (at 0 0) (size 1 1) (padstack (mode front_inner_back) (layer \"Inner\" (shape "
        "circle) (size 2 2)) (layer \"B.Cu\" (shape rect) (size 4 4) (offset 0.5 0)))";
    BOOST_TEST(closeTo(gap(stack, 3, 0, 0), 2.5, 1e-6));
    BOOST_TEST(closeTo(gap(stack, 3, 0, 2), 2, 1e-6));
    BOOST_TEST(closeTo(gap(stack, 3, 0, 3), 0.5, 1e-6));
    BOOST_TEST(closeTo(gap("roundrect (at 0 0) (size 2 2) (roundrect_rratio 0.25)", 1, 1),
                       std::sqrt(0.5) - 0.5, 1e-6));
    BOOST_TEST(closeTo(gap("trapezoid (at 0 0) (size 2 2) (rect_delta 0 1)", 2.5, 1), 1, 1e-6));
}

BOOST_AUTO_TEST_CASE(parts_that_are_not_fitted_are_marked_in_many_ways) {
    const auto isFitted = [](const std::string& mark) {
        return boardWith(partWith(mark)).footprints.at(0).isFitted;
    };
    for (const char* mark :
         {"(attr smd dnp)", "(dnp yes)", "(property DNP DNP)", "(property dnp 1)",
          "(property \"Do not populate\" x)", "(property Populate No)", "(property Config +DNF)",
          "(fp_text value \"10k (DNI)\")"}) {
        BOOST_TEST(!isFitted(mark), mark);
    }
    for (const char* mark : {"(attr smd exclude_from_bom)", "(dnp no)", "(property dnp \"\")",
                             "(property DNP ~)", "(property DNP false)", "(property Populate yes)",
                             "(property Value ADNP3)", "(variant (name A) (dnp yes))"}) {
        BOOST_TEST(isFitted(mark), mark);
    }
}

BOOST_AUTO_TEST_CASE(ties_and_jumpers_name_their_pads) {
    using Groups = std::vector<std::vector<std::string>>;
    const auto joined = [](const std::string& mark) {
        const std::string pads =
            squarePad("1", 0) + squarePad("2", 2, "T") + squarePad("3", 4, "U");
        return boardWith(partWith(mark + pads)).footprints.at(0).joinedPads;
    };
    const Groups firstTwo{{"X1.1", "X1.2"}};
    BOOST_TEST(joined("").empty());
    BOOST_TEST((joined("(attr dnp) (net_tie_pad_groups \"2, 1\" \"3,9\")") == firstTwo));
    BOOST_TEST((joined("(jumper_pad_groups (\"1\" \"2\"))") == firstTwo));
    BOOST_TEST(joined("(attr dnp) (jumper_pad_groups (\"1\" \"2\"))").empty());
    BOOST_TEST((joined("(fp_line (start 0 0) (end 2 0) (width 0.3) (layer F.Cu))") == firstTwo));
    BOOST_TEST((joined("(tags \"net tie\")") == Groups{{"X1.1", "X1.2", "X1.3"}}));
}

BOOST_AUTO_TEST_CASE(pads_are_one_node_only_if_the_part_joins_them) {
    const std::string twins = squarePad("1", 0) + squarePad("1", 20) + squarePad("1", 0.5);
    BOOST_TEST(graphOfFirstNet(boardWith(partWith(twins))).nodes == 1);
    const Board apart = boardWith(partWith("(duplicate_pad_numbers_are_jumpers no)" + twins));
    const NetGraph graph = graphOfFirstNet(apart);
    BOOST_TEST(graph.nodes == 2);
    BOOST_TEST(graph.ports.at(1).pad == "X1.1~2");
    const std::string pair = squarePad("1", 0) + squarePad("2", 2);
    BOOST_TEST(graphOfFirstNet(boardWith(partWith(pair))).nodes == 2);
    BOOST_TEST(graphOfFirstNet(boardWith(partWith("(jumper_pad_groups (1 2))" + pair))).nodes == 1);
}

BOOST_AUTO_TEST_CASE(a_pour_joins_the_pads_that_it_touches) {
    const auto nodesWithPourTo = [](double right) {
        BoardText text;
        text.pad("S", "A", {10, 10}).pad("S", "B", {20, 10});
        text.plane("F.Cu", {9, 9}, {right, 11}, "S");
        return graphOfFirstNet(readBoard(text.text(), "b")).nodes;
    };
    BOOST_TEST(nodesWithPourTo(19.85) == 1);
    BOOST_TEST(nodesWithPourTo(19.75) == 2);
}

BOOST_AUTO_TEST_CASE(copper_graphics_become_tracks_and_pours_of_the_net_that_they_touch) {
    const Board board = boardWith(
        partWith(squarePad("1", 0) + "(fp_line (start 30 0) (end 30 5) (width 0.2) (layer F.Cu))"
                                     "(fp_line (start 0 0) (end 30 0) (width 0.2) (layer F.Cu))"
                                     "(fp_line (start 0 0) (end 0 9) (width 0.2) (layer B.Cu))") +
        "(gr_rect (start 0 0) (end 40 20) (fill yes) (layer B.Cu) (net \"GND\"))"
        "(gr_rect (start 50 0) (end 60 5) (stroke (width 1)) (fill no) (layer B.Cu) (net "
        "\"GND\"))");
    BOOST_TEST(closeTo(board.nets.at(1).length, 35e-3, 1e-9));
    BOOST_TEST(closeTo(board.nets.at(2).length, 30e-3, 1e-9));
    BOOST_TEST(board.pours.size() == 1U);
    BOOST_TEST(closeTo(squareMillimetres(board.pours.at(0)), 800, 1e-9));
}

BOOST_AUTO_TEST_CASE(what_kicad_forgives_is_read) {
    const Board board = boardWith(
        "\n  # a comment (\n" +
        partWith("(pad 1 smd rect (size 1 1) (teardrops (curved_edges no)filter_ratio 0.9) "
                 "(enabled yes)) (layers F.Cu) (net \"S\"))") +
        "(segment (start 0 0) (end 4 0) (width 0.2) (layer F.Cu) (net 40))");
    BOOST_TEST(board.nets.at(1).lands.size() == 1U);
    BOOST_TEST(board.nets[0].tracks.size() == 1U);
    BOOST_TEST(mentions(board.warnings.at(0), "such as 40"));
}

BOOST_AUTO_TEST_CASE(a_placeholder_for_a_stack_up_gets_a_warning) {
    const std::string real = BoardText(4).pad("S", "A", {0, 0}).text();
    const auto everywhere = [](std::string text, const char* from, const char* to) {
        replaceAll(text, from, to);
        return text;
    };
    const std::string thirds =
        everywhere(everywhere(real, "(thickness 1)", "(thickness 0.2)"), "4.2", "4.5");
    BOOST_TEST(warningsFor(real).empty());
    BOOST_TEST(mentions(warningsFor(thirds), "KiCad's default of 200 um"));
    BOOST_TEST(warningsFor(thirds, {.outerHeight = 1e-4}).empty());
    BOOST_TEST(mentions(warningsFor(everywhere(real, "4.2", "0")), "an er of 0"));
    BOOST_TEST(mentions(warningsFor(everywhere(real, "4.2", "1")), "an er of 1"));
    BOOST_TEST(mentions(warningsFor(everywhere(real, "0.035", "35")), "F.Cu is 35 mm thick"));
    BOOST_TEST(mentions(warningsFor(replaced(real, "(setup", "(general (thickness 0.8)) (setup")),
                        "add up to 1.54 mm"));
    const Board flat = readBoard(replaced(real, "(thickness 1)", "(thickness 0)"), "b");
    BOOST_TEST(mentions(flat.warnings.at(0), "no dielectric between In1.Cu and In2.Cu"));
    BOOST_TEST(closeTo(flat.stackup.between(0, 1).thickness, (1.6e-3 - 4 * 35e-6) / 3, 1e-9));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
