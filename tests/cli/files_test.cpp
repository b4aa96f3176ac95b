// What the commands read stays as it is, and what they cannot write is an error.
#include "tests/support/board_parts.hpp"

namespace {

const std::string dividerCards = "V1 in 0 dc 1 ac 1\nR1 in out 1k\n";
const std::string resistivePin = ".subckt PIN p g\nR1 p g 10k\n.ends\n";

/// The call must be refused as a wrong one, say `words`, and change no file in the folder.
void checkNothingIsWritten(const Workbench& bench, const std::string& arguments,
                           const std::string& words) {
    const std::string listing = "find . -type f -exec cksum {} + | sort";
    const std::string before = bench.shell(listing).output;
    const Finished run = bench.shell("$0 " + arguments);
    BOOST_TEST(run.status == 2, arguments << ": " << run.errors);
    BOOST_TEST(mentions(run.errors, words));
    BOOST_TEST(bench.shell(listing).output == before, arguments);
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(users_files, Workbench)

BOOST_AUTO_TEST_CASE(no_output_replaces_an_include_under_any_name) {
    put("deck.cir", "Title\n" + dividerCards + ".include lib/outer.inc\n.op\n");
    put("lib/outer.inc", "* outer\n.lib corners.lib slow\n");
    put("lib/corners.lib", ".lib slow\nR2 out 0 1k\n.endl\n");
    BOOST_REQUIRE(
        succeeded(shell("ln -s lib/corners.lib soft && ln lib/corners.lib hard && ln -s lib way")));
    for (const std::string name :
         {"lib/corners.lib", "./lib/../lib//corners.lib", "soft", "hard", "way/corners.lib"}) {
        checkNothingIsWritten(*this, "run deck.cir --report r.html --csv " + name,
                              name + " is named twice; writing it would overwrite "
                                     "lib/corners.lib, which lib/outer.inc:2 includes");
    }
    for (const std::string start :
         {"worst deck.cir --probe out --report", "scan deck.cir --probe out --best",
          "estimate deck.cir --probe out --plot", "immunity deck.cir --probe out --peak 1 --csv"}) {
        checkNothingIsWritten(*this, start + " lib/outer.inc", "which deck.cir:4 includes");
    }
    BOOST_TEST(closeTo(csvOf({"run", "deck.cir"}).numbers("out").front(), 0.5, 1e-9));
}

BOOST_AUTO_TEST_CASE(no_output_replaces_a_pin_s_model_even_an_unused_one) {
    put("b.kicad_pcb", twoChips("output", "input").text());
    put("pins.txt", "pin U2.1 spice pin.lib PIN\n");
    put("pin.lib", ".include inner.lib\n");
    put("inner.lib", resistivePin);
    const std::string options = " b.kicad_pcb --endless --to 100MHz --overrides pins.txt --net S ";
    for (const std::string& start :
         {"board" + options + "--spice ", "board" + options + "--load 50 --pads ",
          "immunity" + options + "--from 100MHz --peak 1 --csv "}) {
        checkNothingIsWritten(*this, start + "pin.lib", "pin.lib, the pin model of pins.txt:1");
        checkNothingIsWritten(*this, start + "inner.lib", "pin.lib:1 includes");
    }
}

BOOST_AUTO_TEST_CASE(no_output_replaces_what_ngspice_reads_by_itself) {
    put("deck.cir", "Title\nA1 %v([in]) wave\n.model wave filesource(file=\"wave.csv\" "
                    "amploffset=[0] amplscale=[1])\nR1 in 0 1k\n.tran 1n 10n\n"
                    ".control\nload old.raw\n.endc\n");
    put("wave.csv", "0 0\n1 1\n");
    put("old.raw", "earlier results\n");
    put(".spiceinit", "* mine\n");
    checkNothingIsWritten(*this, "run deck.cir --csv wave.csv", "which deck.cir:3 reads");
    checkNothingIsWritten(*this, "run deck.cir --csv old.raw", "the control block of deck.cir");
    checkNothingIsWritten(*this, "run deck.cir --csv .spiceinit", "reads at its start");
    checkNothingIsWritten(*this, "setup --file .spiceinit --csv ./.spiceinit", "writes too");
}

BOOST_AUTO_TEST_CASE(no_file_beside_a_result_replaces_an_input) {
    put("deck.cir", "Title\n" + dividerCards + ".include out.op1.csv\n.include out.best.csv\n" +
                        ".include out.csv.partial\n.control\nop\nac lin 2 1 2\n.endc\n");
    for (const char* name : {"out.op1.csv", "out.best.csv", "out.csv.partial"}) {
        put(name, "* a part of the deck\n");
    }
    checkNothingIsWritten(*this, "run deck.cir --csv out.csv", "overwrite out.op1.csv");
    checkNothingIsWritten(*this, "scan deck.cir --probe out --csv out.csv",
                          "overwrite out.best.csv");
    checkNothingIsWritten(*this,
                          "immunity deck.cir --source V1 --probe out --peak 1 --from 1MHz --to "
                          "1MHz --csv out.csv",
                          "overwrite out.csv.partial");
}

BOOST_AUTO_TEST_CASE(a_lost_summary_is_an_error_and_the_files_are_still_written) {
    put("deck.cir", "Title\n" + dividerCards + "R2 out 0 1k\n.op\n");
    // Descriptor 4 is a pipe whose reader has gone.
    const std::string deadPipe = "rm -f pipe out.csv; mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; ";
    for (const auto& [redirection, reason] : {std::pair{">/dev/full", "No space left"},
                                              {">&-", "Bad file descriptor"},
                                              {">&4", "Broken pipe"}}) {
        for (const char* arguments :
             {"--version", "section --w 1mm --h 1mm", "run deck.cir --csv out.csv"}) {
            const Finished run = shell(fmt::format("{}$0 {} {}", deadPipe, arguments, redirection));
            BOOST_TEST(run.status == 1, arguments << " " << redirection);
            BOOST_TEST(mentions(run.errors, "cannot write the summary"));
        }
        BOOST_TEST(closeTo(Csv(folder.path() / "out.csv").numbers("out").front(), 0.5, 1e-9));
        BOOST_TEST(mentions(
            shell(fmt::format("{}$0 run deck.cir {}", deadPipe, redirection)).errors, reason));
    }
}

BOOST_AUTO_TEST_CASE(a_schematic_is_called_one) {
    using namespace std::string_literals;
    for (const auto& [name, content, words] :
         {std::tuple{"a.txt", "Version 4\r\nSHEET 1 880 680\r\n"s, "a schematic of LTspice"},
          {"a.kicad_sch", "(kicad_sch (version 20230121))\n", "a schematic of KiCad"},
          {"a.sch", "v {xschem version=3.4.4}\n", "a schematic of Xschem"},
          {"a.cir", "[Main]\nFileType=CIR\n", "a schematic of Micro-Cap"},
          {"b.sch", "v 20110115 2\nC 40000 40000 0 0 0 title-B.sym\n", "a schematic, not"},
          {"a.SchDoc", "\xD0\xCF\x11\xE0\0\0\0\x01"s, "a schematic, not"},
          {"a.kicad_pcb", "(kicad_pcb (version 4))\n", "a KiCad board"}}) {
        put(name, content);
        BOOST_TEST(mentions(refusal({"run", name}), fmt::format("{} is {}", name, words)));
    }
    put("deck.cir", "Title\n.include a.txt\n.op\n");
    BOOST_TEST(mentions(refusal({"run", "deck.cir"}), "a.txt is a schematic"));
    put("deck.asc", "Version 4 of my schematic\n" + dividerCards + "R2 out 0 1k\n.op\n");
    BOOST_TEST(closeTo(csvOf({"run", "deck.asc"}).numbers("out").front(), 0.5, 1e-9));
}

BOOST_AUTO_TEST_CASE(an_export_loads_in_ngspice_or_names_the_path_that_stops_it) {
    put("b.kicad_pcb", twoChips("output", "input").text());
    put("load.cir", "Title\n.include n.lib\nV1 a 0 1\nR1 a 0 1k\n.op\n.end\n");
    const auto exportFrom = [&](const std::string& place) {
        put(place + "/pin.lib", resistivePin);
        put(place + "/pins.txt", "pin U2.1 spice .//pin.lib PIN\n");
        return call({"board", "b.kicad_pcb", "--endless", "--to", "100MHz", "--overrides",
                     place + "/pins.txt", "--net", "S", "--spice", "n.lib"});
    };
    BOOST_TEST(!mentions(exportFrom("my models").errors, "stock ngspice"));
    BOOST_TEST(succeeded(shell("ngspice -n -b load.cir")));
    for (const std::string place : {"rev;b", "for $5"}) {
        const Finished run = exportFrom(place);
        BOOST_TEST(mentions(run.errors, "stock ngspice cannot load this export"));
        BOOST_TEST(mentions(run.errors, place + "/./pin.lib"));
        BOOST_TEST(succeeded(call({"run", "load.cir"})));
    }
    BOOST_TEST(mentions(exportFrom("5\" board").errors, "the path has a quotation mark"));
}

BOOST_AUTO_TEST_CASE(a_capital_m_is_mega_in_a_load_and_gets_a_warning_elsewhere) {
    put("b.kicad_pcb", twoChips("output", "input").text());
    const auto voltsWith = [&](const char* load) {
        return csvOf({"board", "b.kicad_pcb", "--endless", "--to", "100MHz", "--net", "S", "--load",
                      load})
            .numbers("v_max")
            .front();
    };
    const double mega = voltsWith("2.2meg");
    for (const char* load : {"2.2M", "2.2Mohm", "2.2 MOhm", "2.2MEG"}) {
        BOOST_TEST(voltsWith(load) == mega, load);
    }
    BOOST_TEST(voltsWith("2.2m") < 0.01 * mega);
    BOOST_TEST(mentions(
        call({"section", "--w", "1mm", "--h", "1mm", "--t", "35u", "--sigma", "58M"}).errors,
        "58M is 0.058 S/m"));
    BOOST_TEST(call({"section", "--w", "1MM", "--h", "1mm", "--freq", "100M"}).errors == "");
}

BOOST_AUTO_TEST_SUITE_END()
