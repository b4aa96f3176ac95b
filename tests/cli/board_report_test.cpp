// What `board` writes: its columns, its summary, and its report in a real browser.

#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

#include <unistd.h>

namespace {

/// The page after its scripts have run.
std::string pageInBrowser(const Workbench& bench, const std::string& page) {
    std::vector<std::string> arguments{"chromium",
                                       "--headless",
                                       "--disable-gpu",
                                       "--disable-quic",
                                       "--no-first-run",
                                       "--disable-background-networking",
                                       "--disable-component-update",
                                       "--disable-sync",
                                       "--disable-dev-shm-usage",
                                       "--window-size=1300,900",
                                       "--user-data-dir=" +
                                           (bench.folder.path() / "profile").string(),
                                       "--dump-dom",
                                       "file://" + (bench.folder.path() / page).string()};
    if (geteuid() == 0) {
        arguments.emplace_back("--no-sandbox"); // Chromium refuses to start as root with one
    }
    const std::optional<Finished> run = runProgram(arguments);
    BOOST_REQUIRE_MESSAGE(run, "chromium is not installed");
    BOOST_REQUIRE(succeeded(run.value()));
    return run.value().output;
}

std::string boardReportOf(const Workbench& bench, const BoardText& board,
                          std::vector<std::string> more = {}) {
    bench.put("b.kicad_pcb", board.text());
    more.insert(more.begin(), {"board", "b.kicad_pcb", "--endless", "--report", "r.html"});
    BOOST_REQUIRE(succeeded(bench.call(more)));
    return bench.text("r.html");
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(board_report, Workbench)

BOOST_AUTO_TEST_CASE(a_search_shows_the_net_on_the_picture_in_a_browser) {
    BoardText board;
    board.plane("B.Cu").line("SENSE", {{75, 80}, {90, 80}}, "1");
    board.line("CLK", {{10, 10}, {40, 10}}, "2").line("CLK2", {{10, 20}, {50, 20}}, "3");
    board.line(R"(<img>\"'</script><marquee>)", {{10, 30}, {60, 30}}, "<marquee>");
    const std::string driver = sourceText("tests/cli/board_report_driver.js");
    put("driven.html", replaced(boardReportOf(*this, board, {"--to", "200MHz"}), "</body>",
                                "<script>" + driver + "</script></body>"));
    const std::string page = pageInBrowser(*this, "driven.html");
    const std::string seen = page.substr(page.find("<body>"));
    for (const char* line :
         {"typed sense: [SENSE] SENSE: ", "zoomed: true",
          "typed CLK: [CLK] CLK: ", "typed cl: [CLK CLK2] 2 nets: ", "typed b2.1: [CLK] ",
          "typed A3: [CLK2] ", R"(typed &lt;img: [&lt;img&gt;"'&lt;/script&gt;&lt;marquee&gt;] )",
          "SENSE] No net, pad or part has that name.", "CLK CLK2 GND SENSE] \n",
          "clicked: CLK2: [CLK2] ", "broken links: 0", "injected: 0", "fetched: 0"}) {
        BOOST_TEST(mentions(seen, line));
    }
}

// At the near end of a short line, the electric and magnetic couplings add for a wave that grazes
// along it from that end.
BOOST_AUTO_TEST_CASE(the_direction_is_that_of_the_picture_on_either_side) {
    for (const bool front : {true, false}) {
        BoardText board;
        board.plane(front ? "B.Cu" : "F.Cu");
        board.line("S", {{10, 10}, {30, 30}}, "", front ? "F.Cu" : "B.Cu");
        const std::string page = boardReportOf(*this, board, {"--load", "70", "--to", "100MHz"});
        for (const auto& [pad, border] : {std::pair{"A.1", "upper left"}, {"B.1", "lower right"}}) {
            const std::size_t section = page.find(fmt::format("</b> {} on ", pad));
            BOOST_REQUIRE(section != std::string::npos);
            BOOST_TEST(mentions(page.substr(page.find("<dt>Wave", section), 120),
                                fmt::format("Grazing the {}, from the {}, with E normal",
                                            front ? "front" : "back", border)));
        }
    }
}

BOOST_AUTO_TEST_CASE(the_return_current_is_drawn_with_the_notch_to_blame) {
    BoardText board;
    board.line("S", {{5, 10}, {35, 10}});
    board.zone("GND", "B.Cu",
               {{0, 0}, {19, 0}, {19, 20}, {21, 20}, {21, 0}, {40, 0}, {40, 30}, {0, 30}});
    BOOST_TEST(occurrences(boardReportOf(*this, board, {"--to", "100MHz"}), "Return current") == 0);
    BOOST_REQUIRE(
        succeeded(call({"board", "b.kicad_pcb", "--to", "100MHz", "--report", "r.html"})));
    const std::string page = text("r.html");
    BOOST_TEST(occurrences(page, "Return current at ") == 2);
    BOOST_TEST(occurrences(page, R"(shape-rendering="crispEdges"><path fill=)") == 2);
    const std::size_t cause = page.find(R"(<g class="cause">)");
    BOOST_REQUIRE(cause != std::string::npos);
    BOOST_TEST(mentions(page.substr(cause, 120), "GND on B.Cu at (20.00, 10.00)"));
}

BOOST_AUTO_TEST_CASE(each_bands_column_is_the_ranking_of_that_band_alone) {
    put("b.kicad_pcb", BoardText().plane("B.Cu").line("S", {{10, 10}, {40, 10}, {50, 25}}).text());
    const auto ranked = [&](const std::string& from, const std::string& to) {
        return csvOf(
            {"board", "b.kicad_pcb", "--endless", "--load", "50", "--from", from, "--to", to});
    };
    const Csv whole = ranked("80MHz", "6GHz");
    BOOST_TEST(
        text("result.csv").starts_with("net,length_m,v_max,f_hz,status,pad,side,theta,phi,psi,"));
    BOOST_TEST(closeTo(whole.value("S", "v_below_1ghz"),
                       ranked("80MHz", "1GHz").value("S", "v_max"), 5e-3));
    BOOST_TEST(
        closeTo(whole.value("S", "v_1_to_3ghz"), ranked("1GHz", "3GHz").value("S", "v_max"), 5e-3));
    BOOST_TEST(closeTo(whole.value("S", "v_above_3ghz"), ranked("3GHz", "6GHz").value("S", "v_max"),
                       5e-3));
    BOOST_TEST(ranked("80MHz", "500MHz").texts("v_above_3ghz") == std::vector<std::string>(2));
}

BOOST_AUTO_TEST_CASE(strict_fails_over_a_limit_after_all_is_written) {
    put("b.kicad_pcb", BoardText().plane("B.Cu").line("S", {{10, 10}, {40, 10}}).text());
    const std::vector<std::string> ranking{"board", "b.kicad_pcb", "--endless", "--to", "200MHz"};
    const double volts = csvOf(ranking).value("S", "v_max");
    const auto gated = [&](const std::string& overrides) {
        put("o.txt", overrides);
        std::vector<std::string> arguments = ranking;
        arguments.insert(arguments.end(), {"--overrides", "o.txt", "--strict", "--csv", "n.csv",
                                           "--report", "r.html", "--pads", "p.csv"});
        return call(arguments);
    };
    const Finished over = gated(fmt::format("limit all {}V\n", volts / 2));
    BOOST_TEST(over.status == 1);
    BOOST_TEST(mentions(over.output, "FAIL at 10 V/m"));
    BOOST_TEST(mentions(text("r.html"), "FAIL at 10 V/m"));
    BOOST_TEST(mentions(text("r.html"), "6.0 dB over its limit"));
    BOOST_TEST(Csv(folder.path() / "n.csv").value("S", "margin_db") == -6.02);
    BOOST_TEST(closeTo(Csv(folder.path() / "p.csv").value("S", "limit_v"), volts / 2, 1e-6));

    const Finished under = gated(fmt::format("limit all {}V\n", 2 * volts));
    BOOST_TEST(succeeded(under));
    BOOST_TEST(mentions(under.output, "PASS at 10 V/m"));

    const Finished without = gated("");
    BOOST_TEST(without.status == 1);
    BOOST_TEST(mentions(without.errors, "no pin has a limit"));

    put("b.kicad_pcb", BoardText().line("S", {{10, 10}, {40, 10}}).text());
    const Finished unknown = gated("limit all 100V\n");
    BOOST_TEST(unknown.status == 1);
    BOOST_TEST(mentions(unknown.output, "INCONCLUSIVE at 10 V/m"));
}

BOOST_AUTO_TEST_CASE(each_pad_has_one_row_and_a_pair_has_columns) {
    const Csv nets = csvOf({"board", "--net", "/USB_P", "--net", "/USB_N",
                            sourcePath("examples/sensor_board.kicad_pcb"), "--endless", "--to",
                            "200MHz", "--pads", "p.csv"});
    BOOST_TEST(text("p.csv").starts_with("net,pad,v_max,f_hz,load,"));
    const Csv pads(folder.path() / "p.csv");
    std::vector<std::string> names = pads.texts("pad");
    const std::size_t plus = std::ranges::find(names, "U1.2") - names.begin();
    const std::size_t minus = std::ranges::find(names, "U1.3") - names.begin();
    std::ranges::sort(names);
    BOOST_REQUIRE(names == (std::vector<std::string>{"J1.2", "J1.3", "U1.2", "U1.3"}));
    BOOST_TEST(pads.texts("pair")[plus] == "U1.3");
    BOOST_TEST(pads.texts("pair")[minus] == "U1.2");
    const double across = pads.numbers("v_diff")[plus];
    BOOST_TEST((across > 0 && across < pads.numbers("v_max")[plus] / 3));
    BOOST_TEST(pads.numbers("v_diff")[minus] == across);
    BOOST_TEST(nets.value("/USB_N", "v_diff") >= across);
    BOOST_TEST(nets.value("/USB_N", "v_diff") == nets.value("/USB_P", "v_diff"));
}

BOOST_AUTO_TEST_CASE(the_summary_leads_with_pins_and_keeps_the_ground_out) {
    put("b.kicad_pcb", BoardText().plane("B.Cu").line("S", {{10, 10}, {40, 10}}).text());
    const Finished run =
        call({"board", "b.kicad_pcb", "--endless", "--load", "50", "--to", "200MHz"});
    BOOST_TEST(run.output.starts_with("The most exposed pins"));
    BOOST_TEST(occurrences(run.output, "GND") == 0);
}

BOOST_AUTO_TEST_CASE(a_value_that_is_not_read_is_listed) {
    BoardText board;
    board.plane("B.Cu").track("S", {{10, 10}, {40, 10}}).pad("S", "U1", {10, 10});
    board.items +=
        R"((footprint "R_0603" (at 40 10) (property "Reference" "R1") (property "Value" "<tbd>")
        (pad "1" smd rect (at 0 0) (size 0.4 0.4) (layers "F.Cu") (net "S"))
        (pad "2" smd rect (at 1.6 0) (size 0.4 0.4) (layers "F.Cu") (net "GND"))))";
    BOOST_TEST(mentions(boardReportOf(*this, board, {"--to", "100MHz"}),
                        "<td>R1</td><td>&lt;tbd&gt;</td>"));
    BOOST_TEST(mentions(call({"board", "b.kicad_pcb", "--endless", "--to", "100MHz"}).output,
                        R"(R1 "<tbd>" as )"));
}

BOOST_AUTO_TEST_CASE(no_output_overwrites_an_input_or_another) {
    put("b.kicad_pcb", BoardText().plane("B.Cu").line("S", {{10, 10}, {40, 10}}).text());
    put("o.txt", "limit all 1V\n");
    for (const char* pads : {"b.kicad_pcb", "o.txt", "n.csv"}) {
        BOOST_TEST(mentions(refusal({"board", "b.kicad_pcb", "--overrides", "o.txt", "--csv",
                                     "n.csv", "--pads", pads},
                                    2),
                            "is named twice"));
    }
}

BOOST_AUTO_TEST_SUITE_END()
