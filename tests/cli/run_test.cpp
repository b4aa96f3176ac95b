#include "tests/support/workbench.hpp"

namespace {

// Matched, in air, and a quarter wave long at 299.79 MHz: the near end has 2 h there.
const std::string quarterWave =
    "A title\nVfield field 0 dc 0 ac 1 sin(0 1 299.792458meg)\nA1 field near far line\n"
    ".model line fl_taylor(len=0.25 h=10m z0=200 ereff=1)\nRnear near 0 200\nRfar far 0 200\n";
const std::string quarterWaveAc = quarterWave + ".ac lin 1 299.792458meg 299.792458meg\n.end\n";

std::string utf16(const std::string& ascii, bool littleEndian) {
    std::string bytes;
    for (const char c : ascii) {
        bytes += littleEndian ? std::string{c, 0} : std::string{0, c};
    }
    return bytes;
}

std::string withLineEnds(const std::string& text, const std::string& ending) {
    std::string result;
    for (const char c : text) {
        result += c == '\n' ? ending : std::string(1, c);
    }
    return result;
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(cli, Workbench)

BOOST_AUTO_TEST_CASE(run_writes_csv_and_a_self_contained_report) {
    put("deck.cir", quarterWave + ".tran 10p 20n\n.end\n");
    const Finished run =
        call({"run", "deck.cir", "--csv", "out.csv", "--report", "out.html", "--plot", "out.svg"});
    BOOST_REQUIRE(succeeded(run));
    BOOST_TEST(run.errors == "");
    BOOST_TEST(mentions(run.output, "20 mV"));
    const Csv csv(folder.path() / "out.csv");
    BOOST_TEST(csv.header[0] == "t_s");
    BOOST_TEST(closeTo(std::ranges::max(csv.numbers("near")), 0.02, 1e-3));
    BOOST_TEST(occurrences(text("out.html"), "<svg") == 3U);
    BOOST_TEST(
        occurrences(text("out.html"), "src=") + occurrences(text("out.html"), "href=\"http") == 0U);
    BOOST_TEST(text("out.svg").starts_with("<svg"));
}

BOOST_AUTO_TEST_CASE(ac_columns_are_real_and_imaginary_parts) {
    put("deck.cir", quarterWaveAc);
    const Csv csv = csvOf({"run", "deck.cir", "--probe", "v(near,far)"});
    BOOST_TEST(csv.header ==
               (std::vector<std::string>{"f_hz", "v(near,far)_re", "v(near,far)_im"}));
    BOOST_TEST(closeTo(csv.numbers("v(near,far)_re")[0], -0.02, 1e-6));
    BOOST_TEST(mentions(refusal({"run", "deck.cir", "--probe", "nea"}), "did you mean near"));
}

BOOST_AUTO_TEST_CASE(a_control_block_runs_once_and_may_quit) {
    put("deck.cir", quarterWave + ".control\nforeach h 10m 20m\naltermod line h=$h\nac lin 1 "
                                  "299.792458meg 299.792458meg\n"
                                  "print mag(near)\nend\nplot near\nquit\necho unreached\n.endc\n");
    const Finished run = call({"run", "deck.cir", "--csv", "out.csv"});
    BOOST_REQUIRE(succeeded(run));
    BOOST_TEST(occurrences(run.output, "mag(near) = ") == 2U);
    BOOST_TEST(occurrences(run.output, "unreached") == 0U);
    BOOST_TEST(closeTo(Csv(folder.path() / "out.csv").numbers("near_re")[0], -0.04, 1e-6));
    BOOST_TEST(std::ranges::count_if(
                   std::filesystem::directory_iterator(folder.path()),
                   [](const auto& entry) { return entry.path().extension() == ".csv"; }) == 2);

    put("deck.cir",
        quarterWave + ".control\nop\nif 1\nquit 3\nend\nshell touch unreached\n.endc\n");
    BOOST_TEST(mentions(refusal({"run", "deck.cir"}), "status 3"));
    BOOST_TEST(!has("unreached"));
}

BOOST_AUTO_TEST_CASE(decks_as_people_save_them_give_the_same_result) {
    std::string upper = quarterWaveAc;
    std::ranges::transform(upper, upper.begin(), [](unsigned char c) { return std::toupper(c); });
    const std::vector<std::string> variants{
        "\xEF\xBB\xBF" + quarterWaveAc,
        "\xFF\xFE" + utf16(withLineEnds(quarterWaveAc, "\r\n"), true),
        "\xFE\xFF" + utf16(quarterWaveAc, false),
        utf16(quarterWaveAc, true),
        replaced(replaced(quarterWaveAc, "A title",
                          "Gr\xF6\xDF"
                          "e in \xB5m \x80"),
                 "h=10m", "h=10000\xB5"),
        withLineEnds(quarterWaveAc, "\r\n"),
        withLineEnds(quarterWaveAc, "\r"),
        withLineEnds(quarterWaveAc, " \t\n\n"),
        upper,
        replaced(quarterWaveAc, "\n.end\n", ""),
        "\n\n" + quarterWaveAc,
        quarterWaveAc + "notes after the end\n\x1A",
        replaced(quarterWaveAc, " z0=200", " ; height\n* impedance\n+ z0 = 200")};
    for (const std::string& variant : variants) {
        put("My Decks/Line 1.CIR", variant);
        BOOST_TEST(
            closeTo(csvOf({"run", "My Decks/Line 1.CIR"}).numbers("near_re")[0], -0.02, 1e-6));
    }
}

BOOST_AUTO_TEST_CASE(includes_are_found_beside_their_file_and_in_the_library) {
    put("A Folder/Parts/Ends.LIB",
        "\xFF\xFE" + utf16(".lib wrong\r\nRnear near 0 1\r\n.endl\r\n.lib Right\r\n.include "
                           "Far.inc\r\nRnear near 0 200\r\n.endl\r\n",
                           true));
    put("A Folder/Parts/Far.inc", "Rfar far 0 200");
    std::string deck = replaced(quarterWaveAc, "Rnear near 0 200\nRfar far 0 200",
                                ".lib \"Parts/Ends.LIB\" right");
    put("A Folder/deck.cir", replaced(deck, "Vfield field 0 dc 0 ac 1 sin(0 1 299.792458meg)",
                                      ".include stimuli.lib\nX1 field fl_cw"));
    BOOST_TEST(closeTo(csvOf({"run", "A Folder/deck.cir"}).numbers("near_re")[0], -0.02, 1e-6));

    put("deck.cir", "title\n\n.include missing.lib\n");
    BOOST_TEST(mentions(refusal({"run", "deck.cir"}), "deck.cir:3: cannot find missing.lib"));
    put("deck.cir", "title\n.include deck.cir\n");
    BOOST_TEST(mentions(refusal({"run", "deck.cir"}), "includes itself"));
}

BOOST_AUTO_TEST_CASE(what_ngspice_ignores_on_our_cards_is_an_error) {
    for (const auto& [fault, expected] :
         {std::pair{
              "ereff=1 phii=90",
              "deck.cir:4: model line: phii=90 is no parameter of fl_taylor; did you mean phi"},
          {"ereff=1 er=4,5", "er=4,5 is two values"},
          {"ereff=1 h=1m", "h is given twice"},
          {"ereff=1 offset=2cm", "would read 2cm as metres"},
          {"ereff=[1]", "must be one value"},
          {"ereff=1 er=0.5", "model line: er=0.5 is below 1"}}) {
        put("deck.cir", replaced(quarterWaveAc, "ereff=1", fault));
        const std::string message = refusal({"run", "deck.cir", "--csv", "out.csv"});
        BOOST_TEST(mentions(message, expected));
        BOOST_TEST(occurrences(message, "\n") == 1U);
        BOOST_TEST(!has("out.csv"));
    }
}

BOOST_AUTO_TEST_CASE(what_ngspice_ignores_in_calls_of_our_subcircuits_is_shown) {
    for (const auto& [arguments, expected] :
         {std::pair{"LENGTH = 0.1", "deck.cir:3: length=0.1 is no parameter of fl_trace"},
          {"params: len=10cm", "deck.cir:3: len: ngspice would read 10cm as metres"},
          {"len={2 * 50m} turn=1", ""}}) {
        put("deck.cir", fmt::format("title\nV1 near 0 1\nX1 0 near far fl_trace {}\nR1 far 0 "
                                    "50\n.include fieldline.lib\n.op\n",
                                    arguments));
        const Finished run = call({"run", "deck.cir"});
        BOOST_TEST(succeeded(run));
        BOOST_TEST(mentions(run.errors, expected));
        BOOST_TEST(occurrences(run.errors, "\n") == (*expected == 0 ? 0U : 1U));
    }
}

BOOST_AUTO_TEST_CASE(what_ngspice_ignores_on_other_cards_is_shown) {
    put("deck.cir",
        replaced(quarterWaveAc, ".end", "D1 far 0 pad\n.model pad d(breakdown=5)\n.end"));
    const Finished run = call({"run", "deck.cir"});
    BOOST_TEST(succeeded(run));
    BOOST_TEST(mentions(run.errors, "breakdown"));
}

BOOST_AUTO_TEST_CASE(failures_exit_with_1_and_wrong_calls_with_2) {
    put("broken.cir", quarterWave + "X1 near nowhere\n.op\n");
    BOOST_TEST(mentions(refusal({"run", "broken.cir"}), "nowhere"));
    put("idle.cir", quarterWave);
    BOOST_TEST(mentions(refusal({"run", "idle.cir"}), "runs no analysis"));
    put("binary.cir", std::string("\x7F"
                                  "ELF\x02\x01\0\0\0x",
                                  10));
    BOOST_TEST(mentions(refusal({"run", "binary.cir"}), "not a text file"));
    BOOST_TEST(mentions(refusal({"run", "absent.cir"}), "absent.cir"));
    BOOST_TEST(mentions(refusal({"run", "idle.cir", "--csv", "no/folder.csv"}), "no/folder.csv"));
    BOOST_TEST(mentions(refusal({"run", "idle.cir", "--csv", "idle.cir"}, 2), "overwrite"));
    BOOST_TEST(mentions(refusal({"run"}, 2), "deck"));
    BOOST_TEST(mentions(refusal({"fly"}, 2), "fly"));
    BOOST_TEST(mentions(refusal({}, 2), "Usage"));
}

BOOST_AUTO_TEST_CASE(no_result_overwrites_another) {
    BOOST_TEST(mentions(refusal({"board", sourcePath("examples/sensor_board.kicad_pcb"), "--net",
                                 "/SENSE", "--spice", "out", "--csv", "./out"},
                                2),
                        "named twice"));
    BOOST_TEST(mentions(refusal({"scan", sourcePath("examples/probe_scan.cir"), "--probe", "far",
                                 "--best", "out", "--plot", "out"},
                                2),
                        "named twice"));
    BOOST_TEST(!has("out"));
}

BOOST_AUTO_TEST_CASE(a_full_disk_leaves_the_old_result) {
    put("deck.cir", quarterWave + ".tran 10p 100n\n");
    put("out.csv", "old");
    const Finished run = shell("ulimit -f 50; $0 run deck.cir --csv out.csv");
    BOOST_TEST(run.status == 1);
    BOOST_TEST(mentions(run.errors, "cannot write out.csv"));
    BOOST_TEST(text("out.csv") == "old");
    BOOST_TEST(shell("ls").output == "deck.cir\nout.csv\n");
}

BOOST_AUTO_TEST_CASE(users_text_stays_text) {
    put("deck.cir", replaced(quarterWave, "A title", "<script>alert(1)</script> `touch run`") +
                        "R3 far @a<b>&c 1\nR4 @a<b>&c 0 1meg\n.tran 10p 2n\n");
    BOOST_REQUIRE(succeeded(call({"run", "deck.cir", "--report", "out.html", "--csv", "out.csv"})));
    BOOST_TEST(occurrences(text("out.html"), "<script>alert") +
                   occurrences(text("out.html"), "a<b>") ==
               0U);
    BOOST_TEST(mentions(text("out.html"), "&lt;script&gt;alert(1)"));
    BOOST_TEST(occurrences(text("out.csv"), ",@") == 0U);
    BOOST_TEST(!has("run"));
}

BOOST_AUTO_TEST_CASE(without_gnuplot_the_rest_works) {
    put("deck.cir", quarterWaveAc);
    BOOST_TEST(succeeded(shell("PATH=/nowhere $0 run deck.cir --csv out.csv --report out.html")));
    BOOST_TEST(has("out.csv"));
    BOOST_TEST(mentions(text("out.html"), "gnuplot is not installed"));
}

BOOST_AUTO_TEST_CASE(decks_run_with_an_empty_spinit) {
    put("deck.cir", quarterWaveAc);
    put("spinit", "* nothing\n");
    BOOST_TEST(mentions(shell("SPICE_SCRIPTS=. $0 run deck.cir").output, "20 mV"));
}

BOOST_AUTO_TEST_CASE(doctor_finds_a_working_plugin_and_names_what_is_missing) {
    const Finished run = shell("$0 doctor");
    BOOST_TEST(mentions(run.output, "ngspice-" + Session::get().version()));
    BOOST_TEST(mentions(run.output, "20 mV for an exact 20 mV"));
    BOOST_TEST(mentions(shell("touch .spiceinit && $0 doctor").output, "need \"fieldline setup\""));
    BOOST_TEST(mentions(shell("$0 setup --file .spiceinit && $0 doctor; rm .spiceinit").output,
                        "loads the plugin"));
    put("spinit", "* a start-up file\ncodemodel /nowhere/analog.cm\n");
    const Finished broken = shell("SPICE_SCRIPTS=. $0 doctor");
    BOOST_TEST(broken.status == 1);
    BOOST_TEST(mentions(broken.output, "/nowhere/analog.cm"));
    BOOST_TEST(mentions(shell("FIELDLINE_PLUGIN=absent.cm $0 doctor").errors, "absent.cm"));
}

BOOST_AUTO_TEST_CASE(doctor_checks_openblas_and_does_without_it) {
    BOOST_TEST(mentions(shell("$0 doctor").output, "agrees with Eigen; OpenBLAS 0."));
    put("libopenblas.so.0", "a broken installation");
    const Finished without = shell("LD_LIBRARY_PATH=. $0 doctor --csv found.csv");
    BOOST_TEST(succeeded(without));
    BOOST_TEST(mentions(text("found.csv"), "OpenBLAS,missing"));
    BOOST_TEST(mentions(without.output, "install libopenblas0-pthread"));
}

BOOST_AUTO_TEST_CASE(csv_goes_down_a_pipe) {
    const Finished run =
        Workbench().shell("\"$0\" section --w 1mm --h 1mm --csv /dev/stdout --report r.html | cat");
    BOOST_TEST(mentions(run.output, "quantity,value,unit\n"));
}

BOOST_AUTO_TEST_SUITE_END()
