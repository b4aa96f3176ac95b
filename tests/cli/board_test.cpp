// Exported nets against decks written by hand, and the ranking against `fieldline worst`.

#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

#include <regex>
#include <sstream>

namespace {

constexpr const char* copper = "t=35u er=4.2 tand=0.02 sigma=58meg theta=60 phi=35 psi=25";

struct BoardBench : Workbench {
    /// Without parts and with endless planes.
    [[nodiscard]] Csv rank(const std::string& board, std::vector<std::string> more = {}) const {
        put("b.kicad_pcb", board);
        if (std::ranges::count(more, "--load") == 0) {
            more.insert(more.end(), {"--load", "50"});
        }
        more.insert(more.begin(), {"board", "b.kicad_pcb", "--endless"});
        return csvOf(more);
    }

    [[nodiscard]] std::string status(const BoardText& board) const {
        return rank(board.text(), {"--net", "S"}).texts("status").at(0);
    }

    /// The largest error at pins p1, p2 and so on of an exported `instance`, against `direct`.
    [[nodiscard]] double mismatch(const std::string& instance, const std::string& direct,
                                  int pins) const {
        std::string ends = "Vfield field 0 dc 0 ac 1\n";
        for (int pin = 1; pin <= pins; ++pin) {
            ends += fmt::format("R{0} p{0} 0 {1}\n", pin, 20 * pin * pin);
        }
        const Result got = simulate(text("n.lib") + ends + instance + " theta=60 phi=35 psi=25\n",
                                    "ac lin 30 100meg 3g");
        const Result expected = simulate(ends + direct, "ac lin 30 100meg 3g");
        double error = 0;
        for (int pin = 1; pin <= pins; ++pin) {
            const std::string node = fmt::format("p{}", pin);
            error = std::max(error, spectrumError(trace(got, node), trace(expected, node)));
        }
        return error;
    }
};

std::string lineCard(const std::string& name, const std::string& ports, const std::string& more) {
    return fmt::format("A{0} {1} {0}\n.model {0} fl_taylor({2} {3})\n", name, ports, more, copper);
}

/// A branch that ends on the middle of a track, a via to the back, and one to a shielded layer.
BoardText treeBoard() {
    BoardText board(4);
    board.plane("In1.Cu").plane("B.Cu", {0, 60}, {100, 100}).plane("In2.Cu", {0, 0}, {100, 55});
    board.track("S", {{10, 10}, {50, 10}, {60, 20}}).track("S", {{30, 10}, {30, 70}}, "F.Cu", 0.5);
    board.via("S", {60, 20}).track("S", {{60, 20}, {80, 45}}, "B.Cu");
    board.via("S", {30, 70}).track("S", {{30, 70}, {55, 70}}, "In2.Cu");
    board.pad("S", "A", {10, 10}).pad("S", "C", {55, 70}, "*.Cu");
    // Flipped and turned by 90 degrees: the pad is 2 mm along its x, so 2 mm up the page.
    board.items +=
        "(footprint \"x\" (layer \"B.Cu\") (at 81 47 90) (fp_text reference \"B\")"
        "(pad \"1\" smd rect (at 2 -1 90) (size 0.4 0.4) (layers \"B.Cu\") (net \"S\")))";
    return board;
}

/// Sums segments and arcs with none of the product's code.
std::map<std::string, double> trackLengths(const std::filesystem::path& file) {
    std::map<int, std::string> names;
    std::map<std::string, double> lengths;
    std::istringstream text(readBytes(file, 100));
    const auto pointAfter = [](const std::string& line, const std::string& key) {
        std::istringstream numbers(line.substr(line.find(key) + key.size()));
        Point point;
        numbers >> point.x >> point.y;
        return 1e-3 * point;
    };
    for (std::string line; std::getline(text, line);) {
        if (line.starts_with("  (net ")) {
            const std::size_t start = line.find(' ', 7) + 1;
            const std::size_t quote = line[start] == '"' ? 1 : 0;
            names[std::stoi(line.substr(7))] =
                line.substr(start + quote, line.rfind(')') - start - 2 * quote);
        } else if (line.starts_with("  (segment ") || line.starts_with("  (arc ")) {
            const Point start = pointAfter(line, "(start");
            double length = norm(pointAfter(line, "(end") - start);
            if (line.starts_with("  (arc ")) {
                const double half = norm(pointAfter(line, "(mid") - start);
                const double quarterAngle = std::acos(std::min(length / 2 / half, 1.0));
                length =
                    quarterAngle > 0 ? 2 * half * quarterAngle / std::sin(quarterAngle) : length;
            }
            lengths[names.at(std::stoi(line.substr(line.find("(net ") + 5)))] += length;
        }
    }
    return lengths;
}

} // namespace

BOOST_AUTO_TEST_SUITE(cli)
BOOST_FIXTURE_TEST_SUITE(board, BoardBench)

BOOST_AUTO_TEST_CASE(an_exported_tree_equals_the_deck_written_directly) {
    const Csv csv = rank(treeBoard().text(), {"--net", "S", "--spice", "n.lib"});
    BOOST_TEST(
        closeTo(csv.value("S", "length_m"), 1e-3 * (125 + std::sqrt(200) + std::sqrt(1025)), 1e-6));
    const auto via = [](double length) {
        return 2e-7 * length * (std::log(4 * length / 0.3e-3) + 1);
    };
    for (const bool front : {true, false}) {
        const std::string up = front ? "field" : "0";
        const std::string down = front ? "0" : "field";
        const std::string direct =
            lineCard("a", up + " p1 j", "path=[10m -10m 30m -10m] w=0.3m h=0.2m") +
            lineCard("b", up + " j v1", "path=[30m -10m 50m -10m 60m -20m] w=0.3m h=0.2m") +
            lineCard("c", up + " j v3", "path=[30m -10m 30m -70m] w=0.5m h=0.2m") +
            lineCard("d", down + " v2 p2", "path=[60m 20m 80m 45m] w=0.3m h=0.2m") +
            lineCard("e", "0 v4 p3", "len=25m w=0.3m h=0.2m cover=1.035m lid=1.235m") +
            fmt::format("L1 v1 v2 {}\nL2 v3 v4 {}\n", via(1.47e-3), via(1.235e-3));
        BOOST_TEST(mismatch(fmt::format("X1 {} {} p1 p2 p3 net_S_sides", up, down), direct, 3) <
                   1e-3);
    }
}

BOOST_AUTO_TEST_CASE(the_ranking_is_the_worst_case_of_the_export) {
    for (const char* load : {"50", "10k"}) {
        const Csv csv =
            rank(treeBoard().text(), {"--net", "S", "--spice", "n.lib", "--load", load, "--pad",
                                      "A.1=20", "--cload", "0.2p", "--to", "3GHz"});
        double greatest = 0;
        for (const char* pin : {"A_1", "B_1", "C_1"}) {
            const Csv worst = csvOf({"worst", "n.lib", "--probe", pin});
            greatest = std::max(greatest, 10 * std::ranges::max(worst.numbers("v_max")));
        }
        BOOST_TEST(greatest < csv.value("S", "v_max") * 1.001);
        const std::string frequency = csv.texts("f_hz").at(0);
        const Csv there =
            csvOf({"worst", "n.lib", "--probe", replaced(csv.texts("pad").at(0), ".", "_"),
                   "--from", frequency, "--to", frequency});
        BOOST_TEST(closeTo(10 * there.numbers("v_max").at(0), csv.value("S", "v_max"), 1e-4));
    }
}

BOOST_AUTO_TEST_CASE(a_pair_is_coupled_where_it_runs_side_by_side) {
    for (const bool front : {true, false}) {
        const std::string layer = front ? "F.Cu" : "B.Cu";
        BoardText board;
        board.plane(front ? "B.Cu" : "F.Cu").line("D+", {{10, 10}, {60, 10}}, "1", layer);
        board.line("D-", {{50, 30}, {50, 10.5}, {10, 10.5}}, "2", layer);
        static_cast<void>(rank(board.text(), {"--net", "D+", "--net", "D-", "--spice", "n.lib"}));
        const std::string y = front ? "-" : "";
        const std::string direct =
            fmt::format(
                "A1 field [p1 p4] [a b] pair\n.model pair fl_mtl(path=[10m {0}10m 50m {0}10m] "
                "offset=[0 {0}0.5m] w=[0.3m] h=[0.5m] {1})\n",
                y, replaced(copper, "35u", "[35u]")) +
            lineCard("a", "field a p2",
                     fmt::format("path=[50m {0}10m 60m {0}10m] w=0.3m h=0.5m", y)) +
            lineCard("b", "field b p3",
                     fmt::format("path=[50m {0}10.5m 50m {0}30m] w=0.3m h=0.5m", y));
        BOOST_TEST(mismatch("X1 field p1 p2 p3 p4 net_Dp_net_Dm", direct, 4) < 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(coplanar_ground_sublayers_and_overrides_reach_the_card) {
    BoardText board;
    board.plane("B.Cu").line("S", {{10, 10}, {50, 10}});
    board.plane("F.Cu", {0, 0}, {30, 9.65}).plane("F.Cu", {0, 10.35}, {30, 20});
    const std::string layered =
        replaced(board.text(), "(thickness 0.5) (epsilon_r 4.2)",
                 "(thickness 0.1 locked) (epsilon_r 2.1) addsublayer (thickness 0) addsublayer "
                 "(thickness 0.4) (epsilon_r 5.6)");
    const auto direct = [](const std::string& height) {
        return lineCard("a", "field p1 j", "path=[10m -10m 30m -10m] w=0.3m gap=0.2m h=" + height) +
               lineCard("b", "field j p2", "path=[30m -10m 50m -10m] w=0.3m h=" + height);
    };
    static_cast<void>(
        rank(layered, {"--net", "S", "--spice", "n.lib"})); // 0.5 / (0.1/2.1 + 0.4/5.6) = 4.2
    BOOST_TEST(mismatch("X1 field p1 p2 net_S", direct("0.5m"), 2) < 1e-3);

    put("b.kicad_pcb", replaced(board.text(), "stackup", "other"));
    const Finished run =
        call({"board", "b.kicad_pcb", "--net", "S", "--spice", "n.lib", "--er", "4.2"});
    BOOST_TEST(mentions(run.errors, "no stack-up, so this is assumed: F.Cu | 1.53 mm, er 4.2"));
    BOOST_TEST(mismatch("X1 field p1 p2 net_S", direct("1.53m"), 2) < 1e-3);
}

BOOST_AUTO_TEST_CASE(an_arc_keeps_its_length_and_equals_many_chords) {
    BoardText board;
    board.plane("B.Cu").pad("S", "A", {60, 50}).pad("S", "B", {50, 60});
    board.items += "(arc (start 60 50) (mid 42.928932 42.928932) (end 50 60) (width 0.3) (layer "
                   "\"F.Cu\") (net \"S\"))";
    const Csv csv = rank(board.text(), {"--net", "S", "--spice", "n.lib"});
    BOOST_TEST(closeTo(csv.value("S", "length_m"), 15e-3 * pi, 1e-6));
    std::vector<Point> chords;
    for (int angle = 0; angle <= 270; ++angle) {
        chords.push_back(
            {0.05 + 0.01 * std::cos(radians(angle)), -0.05 + 0.01 * std::sin(radians(angle))});
    }
    BOOST_TEST(mismatch("X1 field p1 p2 net_S",
                        lineCard("a", "field p1 p2", pathText(chords) + " w=0.3m h=0.5m"),
                        2) < 1e-3);
}

BOOST_AUTO_TEST_CASE(what_is_not_modelled_is_named_with_place_and_length) {
    const std::vector<Point> path{{10, 10}, {50, 10}};
    BOOST_TEST(status(BoardText().line("S", path)) == "no plane for 40.00 mm from (10.00, 10.00)");
    BOOST_TEST(Csv(folder.path() / "result.csv").texts("v_max").at(0).empty());
    BOOST_TEST(status(BoardText().line("S", path).plane("B.Cu", {0, 0}, {45, 20})) ==
               "no plane for 5.00 mm from (45.00, 10.00)");
    BOOST_TEST(status(BoardText()
                          .line("S", path)
                          .plane("B.Cu", {0, 0}, {20, 20})
                          .plane("B.Cu", {20.4, 0}, {60, 20}, "VCC")) ==
               "slot in GND on B.Cu for 0.40 mm from (20.00, 10.00); reference changes from GND on "
               "B.Cu to VCC on B.Cu at (20.40, 10.00)");
    BOOST_TEST(mentions(status(treeBoard()),
                        "reference changes from GND on In1.Cu to GND on In2.Cu at (60.00, 20.00)"));
    BOOST_TEST(mentions(status(BoardText().line("S", path).zone(
                            "GND", "B.Cu", {{0, 0}, {200, 0}, {0, 200}}, false)),
                        "unfilled zone GND on B.Cu for 40.00 mm from (10.00, 10.00)"));
    BOOST_TEST(mentions(status(BoardText().line("S", path).plane("B.Cu", {0, 0}, {60, 20}, "S")),
                        "mostly a pour: 1200 mm2"));
    BOOST_TEST(status(BoardText().line("S", path).plane("B.Cu").pad("S", "C", {5, 5})) ==
               "no route from A.1 to C.1 at (5.00, 5.00)");
    BOOST_TEST(status(BoardText(4).line("S", path, "", "In1.Cu").plane("F.Cu").plane("In2.Cu")) ==
               "shielded");

    // Holes are joined to the outline by a cut. That of one pin is harmless; a long one is a slot.
    const auto withHole = [&](double height) {
        return BoardText().line("S", path).zone("GND", "B.Cu",
                                                {{0, 0},
                                                 {60, 0},
                                                 {60, 30},
                                                 {0, 30},
                                                 {0, 9},
                                                 {20, 9},
                                                 {20, 9 + height},
                                                 {22, 9 + height},
                                                 {22, 9},
                                                 {20, 9},
                                                 {0, 9}});
    };
    BOOST_TEST(status(withHole(2)) == "ok");
    BOOST_TEST(status(withHole(10)) == "slot in GND on B.Cu for 2.00 mm from (20.00, 10.00)");
    const Csv order = rank(withHole(10).line("LONG", {{5, 25}, {55, 25}}, "2").text());
    BOOST_TEST(order.texts("net") == (std::vector<std::string>{"GND", "S", "LONG"}));
}

BOOST_AUTO_TEST_CASE(nets_by_number_and_by_name_are_the_same) {
    const std::string named =
        BoardText().plane("B.Cu").line("S", {{10, 10}, {30, 10}, {40, 25}}).text();
    const std::string mixed = std::regex_replace(
        replaced(named, "(setup", R"((net 0 "") (net 7 "S") (setup)"),
        std::regex(R"(\(layer "F.Cu"\) \(net "S"\))"), "(layer \"F.Cu\") (net 7)");
    const Csv expected = rank(named, {"--net", "S"});
    BOOST_TEST(expected.value("S", "v_max") > 1e-3);
    BOOST_TEST((rank(mixed, {"--net", "S"}).rows == expected.rows));
    BOOST_TEST((rank(replaced(mixed, "(net \"S\")", "(net 7 \"S\")"), {"--net", "S"}).rows ==
                expected.rows));
}

BOOST_AUTO_TEST_CASE(names_stay_text_and_distinct) {
    const std::string odd = R"(=1+<script>,\"x\"\n.control)";
    BoardText board;
    board.plane("B.Cu")
        .line("clk", {{10, 10}, {30, 10}}, "1")
        .line("CLK", {{10, 20}, {50, 20}}, "2");
    board.line(odd, {{10, 30}, {20, 30}}, "3");
    put("b.kicad_pcb", board.text());
    BOOST_REQUIRE(
        succeeded(call({"board", "b.kicad_pcb", "--csv", "n.csv", "--report", "n.html"})));
    BOOST_TEST(mentions(text("n.csv"), "\"'=1+<script>,\"\"x\"\"\n.control\",0.01,"));
    BOOST_TEST(occurrences(text("n.html"), "1+<script") == 0);
    BOOST_TEST(mentions(call({"board", "b.kicad_pcb", "--net", "clk", "--spice", "n.lib"}).output,
                        "net_clk has the pins field A1_1"));
    BOOST_TEST(mentions(call({"board", "b.kicad_pcb", "--net", "CLK", "--spice", "n.lib"}).output,
                        "net_CLK_2 has the pins field A2_1"));
    BOOST_REQUIRE(succeeded(call(
        {"board", "b.kicad_pcb", "--net", "=1+<script>,\"x\"\n.control", "--spice", "n.lib"})));
    BOOST_TEST(occurrences(text("n.lib"), "\n.control") == 0);
    BOOST_TEST(succeeded(call({"run", "n.lib"})));
}

BOOST_AUTO_TEST_CASE(bad_files_and_names_get_their_cause) {
    const std::string good = BoardText()
                                 .plane("B.Cu")
                                 .line("/SENSE", {{10, 10}, {30, 10}})
                                 .pad("NC", "C", {1, 1})
                                 .text();
    const auto reason = [&](const std::string& board, const std::string& net = "/SENSE") {
        put("b.kicad_pcb", board);
        return refusal({"board", "b.kicad_pcb", "--net", net, "--spice", "n.lib"});
    };
    BOOST_TEST(mentions(reason(good.substr(0, good.size() - 20)), "cut short"));
    BOOST_TEST(mentions(reason("(kicad_sch (version 20211123))"), "begins with (kicad_sch"));
    BOOST_TEST(mentions(reason(replaced(good, "(width 0.3)", "(width 0,3)")),
                        "b.kicad_pcb:14: (width) has 0,3"));
    BOOST_TEST(mentions(reason(replaced(good, "(start 10 10) (end 30 10)",
                                        "(start 0 0) (mid 1e-152 1e-152) (end 2e-152 0)")),
                        "no line to export"));
    BOOST_TEST(mentions(reason(good, "sense"), "did you mean /SENSE"));
    BOOST_TEST(mentions(reason(good, "NC"), "it has no tracks"));
    BOOST_TEST(!has("n.lib"));
}

BOOST_AUTO_TEST_CASE(the_example_goes_from_board_to_immunity) {
    const std::string board = sourcePath("examples/sensor_board.kicad_pcb");
    BOOST_TEST(csvOf({"board", board, "--load", "50", "--endless"}).texts("net").at(2) == "/SENSE");
    BOOST_REQUIRE(succeeded(call({"board", board, "--net", "/SENSE", "--spice", "sense.lib"})));
    // At 50 mV the clamps are off, so the threshold follows from the linear worst case.
    for (const auto& [deck, probe] : {std::pair<std::string, std::string>{"sense.lib", "U1_1"},
                                      {sourcePath("examples/sensor_board.cir"), "adc"}}) {
        const Csv worst =
            csvOf({"worst", deck, "--probe", probe, "--from", "500MHz", "--to", "500MHz"});
        const Csv immunity = csvOf({"immunity", deck, "--probe", probe, "--peak", "50mV", "--from",
                                    "500MHz", "--to", "500MHz", "--worst-angle"});
        BOOST_TEST(closeTo(immunity.numbers("e_fail").at(0),
                           0.05 / std::sqrt(2) / worst.numbers("v_max").at(0), 0.02));
    }
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(programs_of_users, BoardBench)

BOOST_AUTO_TEST_CASE(every_demo_of_kicad_gives_a_ranking) {
    int ranked = 0;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator("/usr/share/kicad/demos")) {
        if (entry.path().extension() != ".kicad_pcb") {
            continue;
        }
        BOOST_TEST_CONTEXT(entry.path()) {
            const Csv csv = csvOf({"board", entry.path(), "--endless", "--to", "1GHz"});
            const std::vector<std::string> names = csv.texts("net");
            const std::vector<double> lengths = csv.numbers("length_m");
            std::map<std::string, double> expected = trackLengths(entry.path());
            for (std::size_t i = 0; i < names.size(); ++i) {
                const double length = expected[names[i].substr(names[i].starts_with('\'') ? 1 : 0)];
                BOOST_TEST(std::abs(lengths[i] - length) <= 1e-3 * length, names[i]);
                BOOST_TEST((!csv.rows[i][2].empty() || csv.rows[i][4] != "ok"));
            }
            ++ranked;
        }
    }
    BOOST_TEST(ranked >= 10);
}

BOOST_AUTO_TEST_SUITE_END()
