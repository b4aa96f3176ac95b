// `board --against`, on boards whose changes are known in closed form.

#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

namespace {

/// Straight tracks over a plane, by name and length in mm; the pads of the first are A0.1 and B0.1.
BoardText revisedBoard(const std::vector<std::pair<std::string, double>>& nets) {
    BoardText board;
    board.plane("B.Cu");
    for (std::size_t i = 0; i < nets.size(); ++i) {
        const double y = 10 + 5 * double(i);
        if (nets[i].second > 0) {
            board.line(nets[i].first, {{10, y}, {10 + nets[i].second, y}}, std::to_string(i));
        }
    }
    return board;
}

/// Up to 20 MHz the tracks are short, and pick up in proportion to length and frequency.
Finished rankRevision(const Workbench& bench, const BoardText& board, const std::string& more,
                      const std::string& test = "--load 50 --endless --from 10MHz --to 20MHz") {
    bench.put("b.kicad_pcb", board.text());
    return bench.shell(fmt::format(R"("$0" board b.kicad_pcb {} {})", test, more));
}

std::map<std::string, std::string> changesByNet(const Workbench& bench) {
    const Csv csv(bench.folder.path() / "new.csv");
    std::map<std::string, std::string> changes;
    for (std::size_t row = 0; row < csv.rows.size(); ++row) {
        changes[csv.rows[row][0]] = csv.texts("change")[row];
    }
    return changes;
}

constexpr const char* againstOld = "--against old.csv --csv new.csv";

} // namespace

BOOST_FIXTURE_TEST_SUITE(board_revision, Workbench)

BOOST_AUTO_TEST_CASE(each_kind_of_change_is_told_with_its_decibels) {
    BoardText before =
        revisedBoard({{"LONGER", 20}, {"SHORTER", 40}, {"KEPT", 30}, {"OLD", 10}, {"DROPPED", 25}});
    before.line("LOST", {{10, 80}, {30, 80}}, "L").pad("GAINED", "AG", {10, 90});
    BOOST_REQUIRE(succeeded(rankRevision(*this, before, "--csv old.csv")));
    BoardText after = revisedBoard(
        {{"LONGER", 40}, {"SHORTER", 10}, {"KEPT", 30}, {"RENAMED", 10}, {"", 0}, {"FRESH", 15}});
    after.pad("LOST", "AL", {10, 80}).line("GAINED", {{10, 90}, {30, 90}}, "G");
    const Finished run = rankRevision(*this, after, std::string(againstOld) + " --report r.html");
    BOOST_REQUIRE(succeeded(run));

    const std::map<std::string, std::string> expected{{"GND", "same"},
                                                      {"LONGER", "worse"},
                                                      {"SHORTER", "better"},
                                                      {"KEPT", "same"},
                                                      {"FRESH", "new"},
                                                      {"RENAMED", "same"},
                                                      {"LOST", "lost its figure"},
                                                      {"GAINED", "gained a figure"}};
    BOOST_TEST((changesByNet(*this) == expected));
    const Csv csv(folder.path() / "new.csv");
    BOOST_TEST(std::abs(csv.value("LONGER", "change_db") - 6.02) < 0.1);
    BOOST_TEST(std::abs(csv.value("SHORTER", "change_db") + 12.04) < 0.1);
    BOOST_TEST(csv.value("KEPT", "v_max_old") == csv.value("KEPT", "v_max"));
    for (const std::string& told : {run.output, text("r.html")}) {
        BOOST_TEST(mentions(told, "1 worse, 1 lost its figure, 1 new, 1 gained a figure, 1 better, "
                                  "1 gone, 3 within 0.5 dB"));
        BOOST_TEST(mentions(told, "+6.0 dB"));
        BOOST_TEST(mentions(told, "DROPPED"));
        BOOST_TEST(mentions(told, "same, was OLD"));
    }
    BOOST_TEST(occurrences(run.errors, "old.csv") == 0);

    const Finished one = rankRevision(*this, after, "--against old.csv --net KEPT");
    BOOST_TEST(mentions(one.output, "old.csv: 1 gone, 1 within"));
}

BOOST_AUTO_TEST_CASE(another_field_is_scaled_and_another_test_is_warned_of) {
    const BoardText board = revisedBoard({{"S", 20}});
    BOOST_REQUIRE(succeeded(rankRevision(*this, board, "--field 3 --csv old.csv")));
    const Finished scaled = rankRevision(*this, board, againstOld);
    BOOST_TEST(mentions(scaled.output, "scaled from 3 V/m to 10 V/m"));
    BOOST_TEST(changesByNet(*this).at("S") == "same");
    const auto warning = [&](const std::string& test) {
        return rankRevision(*this, board, againstOld, "--from 10MHz " + test).errors;
    };
    BOOST_TEST(mentions(warning("--to 40MHz --load 50 --endless"),
                        R"(other frequencies ("10 MHz to 20 MHz", now "10 MHz to 40 MHz"))"));
    BOOST_TEST(mentions(warning("--to 20MHz --endless"), R"(other loads ("50 ohm", now "parts"))"));
    BOOST_TEST(
        mentions(warning("--to 20MHz --load 50"), R"(other planes ("endless", now "finite"))"));
}

BOOST_AUTO_TEST_CASE(a_ranking_of_the_ten_released_columns_still_compares) {
    const BoardText board = revisedBoard({{"P", 10}, {"Q", 20}, {"R", 30}});
    BOOST_REQUIRE(succeeded(rankRevision(*this, board, "--csv old.csv")));
    std::string released = "net,length_m,v_max,f_hz,status,pad,side,theta,phi,psi\n";
    const Csv today(folder.path() / "old.csv");
    for (const std::vector<std::string>& row : today.rows) {
        released += fmt::format("\"{}\"\n", fmt::join(row.begin(), row.begin() + 10, "\",\""));
    }
    put("old.csv", released);
    const Finished same = rankRevision(*this, board, againstOld);
    BOOST_TEST(mentions(same.output, "old.csv: 4 within 0.5 dB."));
    BOOST_TEST(occurrences(same.errors, "old.csv") == 0);
    BOOST_TEST(mentions(rankRevision(*this, board, "--against old.csv --field 30").errors,
                        "the same +9.5 dB; was old.csv made with --field 10?"));
    const std::string other =
        rankRevision(*this, board, againstOld, "--endless --from 10MHz --to 15MHz").errors;
    BOOST_TEST(mentions(other, "knew neither parts nor edges"));
    BOOST_TEST(mentions(other, "a peak at 20 MHz lies outside"));
}

BOOST_AUTO_TEST_CASE(odd_names_find_their_nets) {
    const BoardText board = revisedBoard({{"!RESET", 10},
                                          {"#WP", 12},
                                          {"1,234", 14},
                                          {R"(=a;\"b\"\nc)", 16},
                                          {"-IN", 18},
                                          {"\u00B5C", 20}});
    BOOST_REQUIRE(succeeded(rankRevision(*this, board, "--csv old.csv --spreadsheet")));
    const Finished run = rankRevision(*this, board, againstOld);
    BOOST_TEST(mentions(run.output, "old.csv: 7 within 0.5 dB."));
    BOOST_TEST(occurrences(run.output, ", was ") == 0);
}

BOOST_AUTO_TEST_CASE(a_file_that_a_spreadsheet_saved_again_gives_the_same_change) {
    const BoardText board = revisedBoard({{"-IN", 18}, {"\u00B5C", 20}});
    BOOST_REQUIRE(succeeded(rankRevision(*this, board, "--csv new.csv")));
    const Csv csv(folder.path() / "new.csv");
    const auto row = [&](const std::string& saved, const std::string& net, const char* pad) {
        const std::string volts = fmt::format("{:.2E}", csv.value(net, "v_max") / 2);
        return fmt::format("{};0,02;{};2,00E+07;ok;{}\r\n", saved, replaced(volts, ".", ","), pad);
    };
    put("old.csv", "Revision A;;;;;\r\n\r\nNet;length_m;v_max;f_hz;status;pad\r\n" +
                       row("#NAME?", "-IN", "A0.1") +
                       row("\xB5"
                           "C",
                           "\u00B5C", "A1.1") +
                       ";;;;;\r\n");
    BOOST_REQUIRE(succeeded(rankRevision(*this, board, againstOld)));
    for (const char* net : {"-IN", "\u00B5C"}) {
        BOOST_TEST(std::abs(Csv(folder.path() / "new.csv").value(net, "change_db") - 6.02) < 0.05);
    }
}

BOOST_AUTO_TEST_CASE(a_bad_file_gets_its_cause_and_nothing_is_written) {
    const BoardText board = revisedBoard({{"S", 20}});
    const auto reason = [&](const std::string& old) {
        put("old.csv", old);
        const Finished run = rankRevision(*this, board, againstOld);
        BOOST_TEST(run.status == 1);
        return run.errors;
    };
    BOOST_TEST(mentions(reason("a,b\n1,2\n"), "no header row with net and v_max"));
    BOOST_TEST(mentions(reason("f_hz,v_max\n1,2\n"), "no column net"));
    BOOST_TEST(mentions(reason("net,v_max\n"), "no nets"));
    BOOST_TEST(mentions(reason("net,v_max\nS,1e-3\nS,2e-3\n"), "old.csv:3: net S is already at"));
    BOOST_TEST(mentions(reason("net,v_max\nS,-1\n"), "-1, which is negative"));
    BOOST_TEST(mentions(reason("net,v_max\n\"S,1\n"), "old.csv:2: a quote is never closed"));
    BOOST_TEST(mentions(reason("net,v_max,f_hz\nS,0.00,2e7\n"), "digits were lost"));
    BOOST_TEST(mentions(reason("net,pad,v_max,f_hz,load\nS,A.1,1,1,x\n"), "a row for each pad"));
    BOOST_TEST(!has("new.csv"));

    put("old.csv", "net,v_max\nS,0.001\n");
    BOOST_TEST(mentions(rankRevision(*this, board, againstOld).errors, "only one or two digits"));
    for (const char* output : {"--csv", "--pads", "--report"}) {
        const Finished run =
            rankRevision(*this, board, fmt::format("--against old.csv {} ./old.csv", output));
        BOOST_TEST(run.status == 2);
    }
    BOOST_TEST(text("old.csv") == "net,v_max\nS,0.001\n");
}

BOOST_AUTO_TEST_SUITE_END()
