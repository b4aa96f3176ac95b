#include "tests/support/workbench.hpp"

#include <numbers>

// README.md says how an earlier version wrote each file.
namespace {

constexpr std::string_view storedTraceSweep = "immunity trace.cir --probe near --peak 10mV "
                                              "--from 100MHz --to 400MHz --step 50 --level 10";
constexpr std::string_view storedLogicSweep = "immunity logic_glitch.cir --probe latched --peak 1 "
                                              "--from 200MHz --to 400MHz --step 30 --level 10";

Csv storedCsv(const std::string& name) {
    return Csv(sourcePath("tests/stored/0.1.0/" + name));
}

void copyStoredFiles(const Workbench& bench) {
    std::filesystem::copy(sourcePath("tests/stored/0.1.0"), bench.folder.path());
}

/// The summary of a call that must succeed.
std::string summaryOfStored(const Workbench& bench, std::string_view job, std::string_view more) {
    const Finished run = bench.shell(fmt::format(R"("$0" {} {})", job, more));
    BOOST_REQUIRE(succeeded(run));
    return run.output;
}

/// Each row of the stored file must be in `got`, cell for cell; later columns may follow.
void checkStoredRowsKept(const Csv& got, const std::string& name) {
    const Csv stored = storedCsv(name);
    BOOST_REQUIRE(stored.rows.size() >= 2);
    for (const std::string& column : stored.header) {
        std::map<std::string, std::string> cells;
        for (std::size_t row = 0; row < got.rows.size(); ++row) {
            cells[got.rows[row][0]] = got.texts(column)[row];
        }
        for (std::size_t row = 0; row < stored.rows.size(); ++row) {
            BOOST_TEST(cells.at(stored.rows[row][0]) == stored.texts(column)[row]);
        }
    }
}

void checkStoredColumn(const Csv& got, const std::string& name, const std::string& column) {
    const std::vector<double> expected = storedCsv(name).numbers(column);
    BOOST_REQUIRE(!expected.empty());
    BOOST_REQUIRE_EQUAL(got.rows.size(), expected.size());
    for (std::size_t row = 0; row < expected.size(); ++row) {
        BOOST_TEST(closeTo(got.numbers(column)[row], expected[row], 1e-6));
    }
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(stored_files, Workbench)

BOOST_AUTO_TEST_CASE(shards_merge_whole_and_pass) {
    copyStoredFiles(*this);
    const std::string summary = summaryOfStored(
        *this, storedTraceSweep, "--merge trace_shard1.csv trace_shard2.csv --csv whole.csv");
    BOOST_TEST(mentions(summary, "PASS at 10 V/m"));
    const Csv whole(folder.path() / "whole.csv");
    BOOST_TEST(whole.rows.size() == 5U);
    checkStoredRowsKept(whole, "trace_shard1.csv");
    checkStoredRowsKept(whole, "trace_shard2.csv");
}

BOOST_AUTO_TEST_CASE(an_interrupted_sweep_resumes_with_its_points) {
    copyStoredFiles(*this);
    const std::string summary =
        summaryOfStored(*this, storedTraceSweep, "--resume --csv trace.csv");
    BOOST_TEST(mentions(summary, "2 of 5"));
    BOOST_TEST(mentions(summary, "PASS at 10 V/m"));
    const Csv whole(folder.path() / "trace.csv");
    BOOST_TEST(whole.rows.size() == 5U);
    checkStoredRowsKept(whole, "trace.csv.partial");
    BOOST_TEST(closeTo(whole.value("400000000", "e_fail"),
                       storedCsv("trace_shard1.csv").value("400000000", "e_fail"), 0.01));
}

BOOST_AUTO_TEST_CASE(points_without_doubts_pass_only_where_the_circuit_is_quick) {
    std::filesystem::copy(sourcePath("tests/stored/0.2.0"), folder.path());
    const std::string sweep =
        " --source V1 --probe out --shift 10mV --from 10MHz --to 40MHz --step 50 --level 10mV";
    BOOST_TEST(
        mentions(summaryOfStored(*this, "immunity quick.cir" + sweep,
                                 "--merge quick_shard1.csv quick_shard2.csv --csv whole.csv"),
                 "PASS at 10 mV"));
    BOOST_TEST(Csv(folder.path() / "whole.csv").texts("e_fail")[0] ==
               Csv(folder.path() / "quick_shard1.csv").texts("e_fail")[0]);
    const std::string resumed =
        summaryOfStored(*this, "immunity slow.cir" + sweep, "--resume --csv slow.csv");
    BOOST_TEST((mentions(resumed, "Resumed with 0 of 5") && mentions(resumed, "PASS at 10 mV")));
}

BOOST_AUTO_TEST_CASE(a_boards_points_without_doubts_merge_but_do_not_pass) {
    std::filesystem::copy(sourcePath("tests/stored/0.2.0"), folder.path());
    const std::string sweep =
        fmt::format("immunity '{}' --net /SENSE --endless --peak 50mV --from 100MHz --to 120MHz "
                    "--step 20 --level 1",
                    std::string(sourcePath("examples/sensor_board.kicad_pcb")));
    const std::string summary = summaryOfStored(*this, sweep, "--merge board.csv --csv whole.csv");
    BOOST_TEST(
        mentions(summary, "INCONCLUSIVE at 1 V/m: some points come from an earlier version"));
    BOOST_TEST(Csv(folder.path() / "whole.csv").texts("e_fail") ==
               Csv(folder.path() / "board.csv").texts("e_fail"));
}

BOOST_AUTO_TEST_CASE(shards_of_a_digital_circuit_merge_but_do_not_pass) {
    copyStoredFiles(*this);
    const std::string merge = "--merge logic_shard1.csv logic_shard2.csv --csv whole.csv";
    const std::string summary = summaryOfStored(*this, storedLogicSweep, merge);
    BOOST_TEST(mentions(summary, "INCONCLUSIVE at 10 V/m"));
    BOOST_TEST(mentions(summary, "version 0.1.0"));
    const Csv whole(folder.path() / "whole.csv");
    BOOST_TEST(whole.rows.size() == 4U);
    checkStoredRowsKept(whole, "logic_shard1.csv");
    checkStoredRowsKept(whole, "logic_shard2.csv");
    BOOST_TEST(shell(fmt::format(R"("$0" {} {} --strict)", storedLogicSweep, merge)).status == 1);
}

// The stored points say that nothing fails up to 100 kV/m.
BOOST_AUTO_TEST_CASE(an_interrupted_sweep_of_a_digital_circuit_runs_again) {
    copyStoredFiles(*this);
    BOOST_TEST(
        mentions(summaryOfStored(*this, storedLogicSweep, "--resume --csv logic.csv"), "0 of 4"));
    const Csv whole(folder.path() / "logic.csv");
    BOOST_REQUIRE(whole.texts("status") == std::vector<std::string>(4, "found"));

    // The flip-flop is clocked when the crest on its linear clock line reaches the 1.4 V threshold.
    put("linear.cir", "* The clock line of logic_glitch.cir\n"
                      "Vfield field 0 dc 0 ac 1\nAtrace field near clock trace\n"
                      ".model trace fl_taylor(path=[0 0 80m 0 80m 40m] w=1.5m h=0.8m er=4.4)\n"
                      "Rdriver near 0 33\nCpin clock 0 4p\n.ac lin 3 200meg 320meg\n.end\n");
    const Csv linear = csvOf({"run", "linear.cir"});
    for (const char* frequency : {"200000000", "260000000"}) {
        const double gain =
            std::hypot(linear.value(frequency, "clock_re"), linear.value(frequency, "clock_im"));
        BOOST_TEST(
            closeTo(whole.value(frequency, "e_fail"), 1.4 / (std::numbers::sqrt2 * gain), 0.03));
    }
}

BOOST_AUTO_TEST_CASE(scans_give_the_same_estimate) {
    copyStoredFiles(*this);
    const Csv got = csvOf({"estimate", "--e-scan", "e_scan.csv", "--h-scan", "h_scan.csv",
                           "--length", "50mm", "--er", "4.5", "--ereff", "3.4"});
    for (const char* column : {"f_hz", "v_estimate", "v_low", "v_high"}) {
        checkStoredColumn(got, "estimate.csv", column);
    }
}

BOOST_AUTO_TEST_CASE(an_exported_net_and_pair_give_the_same_worst_case) {
    copyStoredFiles(*this);
    const std::map<std::string, std::string> probes{{"sense", "U1_1"}, {"usb", "v(U1_2,U1_3)"}};
    for (const auto& [name, probe] : probes) {
        const Csv got = csvOf({"worst", name + ".lib", "--probe", probe, "--from", "100MHz", "--to",
                               "3GHz", "--points", "5"});
        for (const char* column : {"f_hz", "v_max", "v_rms"}) {
            checkStoredColumn(got, name + "_worst.csv", column);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_probes_library_drives_a_line) {
    copyStoredFiles(*this);
    put("deck.cir", replaced(text("h_probe.cir"), "Vfield field 0 dc 0 ac 1",
                             ".include probe.lib\nVin in 0 dc 0 ac 1\nXprobe in field h_probe"));
    const Csv got = csvOf({"run", "deck.cir"});
    const auto at100MHz = [&](const std::string& node) {
        return Complex(got.value("100000000", node + "_re"), got.value("100000000", node + "_im"));
    };
    // The library is a gain behind a low-pass of 133.313 ohm and 1 pF.
    const Complex moment = 1.99427e-7 / Complex(1, 2 * std::numbers::pi * 100e6 * 133.313e-12);
    BOOST_TEST(closeTo(at100MHz("field"), moment, 1e-6));
    // The scan's third position is the deck's own.
    const double perMoment = storedCsv("h_scan.csv").numbers("v").at(2);
    BOOST_TEST(closeTo(std::abs(at100MHz("near")), std::abs(moment) * perMoment, 1e-3));
}

BOOST_AUTO_TEST_CASE(a_spiceinit_block_is_replaced_or_removed) {
    copyStoredFiles(*this);
    put("undone", text("spiceinit"));
    BOOST_REQUIRE(succeeded(call({"setup", "--undo", "--file", "undone"})));
    BOOST_TEST(text("undone") == "set numdgt=4\n");

    BOOST_REQUIRE(succeeded(call({"setup", "--file", "undone"})));
    BOOST_REQUIRE(succeeded(call({"setup", "--file", "spiceinit"})));
    BOOST_TEST(text("spiceinit") == text("undone"));
}

BOOST_AUTO_TEST_CASE(a_spiceinit_block_loads_todays_plugin_and_library) {
    namespace fs = std::filesystem;
    const fs::path prefix = folder.path() / "prefix";
    fs::create_directories(prefix / "lib/fieldline");
    fs::create_directories(prefix / "share/fieldline");
    fs::create_symlink(FIELDLINE_BINARY_DIR "/fieldline.cm", prefix / "lib/fieldline/fieldline.cm");
    fs::create_directory_symlink(sourcePath("netlists"), prefix / "share/fieldline/netlists");
    std::string block = sourceText("tests/stored/0.1.0/spiceinit");
    while (block.find("/opt/fieldline") != std::string::npos) {
        block = replaced(block, "/opt/fieldline", "./prefix");
    }
    put(".spiceinit", block);
    put("deck.cir", "* A matched line halves a volt, less its 37 mohm\n.include fieldline.lib\n"
                    "V1 in 0 1\nR1 in near 50\nX1 0 near far fl_trace\nR2 far 0 50\n"
                    ".control\nop\nprint far\nquit\n.endc\n.end\n");
    const std::string atHome = "export HOME=$PWD; unset SPICE_USERINIT_DIR; ";
    BOOST_TEST(mentions(shell(atHome + "ngspice -b deck.cir").output, "far = 4.9982e-01\n"));
    const Finished run = shell(atHome + R"("$0" run deck.cir)");
    BOOST_TEST((run.status == 0 && run.errors.empty()), run.errors);
}

BOOST_AUTO_TEST_SUITE_END()
