// The manual against the product.

#include "formats/files/installation.hpp"
#include "formats/files/text.hpp"
#include "plugin/cards/parameters.hpp"
#include "tests/support/workbench.hpp"

namespace {

/// The text of all blocks of one language on a page.
std::string blocksOf(const std::string& page, const std::string& language) {
    const std::string text = sourceText(page);
    std::string blocks;
    bool inside = false;
    for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with("```")) {
            inside = line.substr(3) == language;
        } else if (inside) {
            blocks.append(line) += '\n';
        }
    }
    return blocks;
}

struct Reader : Workbench {
    Reader() {
        std::filesystem::create_symlink(sourcePath("examples"), folder.path() / "examples");
    }
};

} // namespace

BOOST_FIXTURE_TEST_SUITE(programs_of_users, Reader)

BOOST_AUTO_TEST_CASE(the_commands_of_the_manual_run) {
    for (const char* page :
         {"README.md", "docs/commands.md", "docs/immunity.md", "docs/near-field.md",
          "docs/boards.md", "docs/finite-boards.md", "docs/board-report.md", "docs/board-export.md",
          "docs/fit.md", "docs/benches.md", "docs/cables.md", "docs/hosts.md"}) {
        const std::string commands = blocksOf(page, "sh");
        BOOST_TEST(mentions(commands, "fieldline "));
        const Finished run = shell("set -e; export HOME=$PWD PATH=${0%/*}:$PATH\n" + commands);
        BOOST_TEST(succeeded(run), page << ": " << run.errors);
    }
    BOOST_TEST(mentions(text("before.html"), "FAIL at 10 V/m"));
    BOOST_TEST(mentions(text("after.html"), "PASS at 10 V/m"));
    BOOST_TEST(mentions(text("open.html"), "the gap in GND on B.Cu"));
    BOOST_TEST(mentions(text("bridged.html"), "1 better"));
    BOOST_TEST(has("out.raw"));
}

BOOST_AUTO_TEST_CASE(the_python_of_the_manual_gets_the_same_answer) {
    put("host.py", blocksOf("docs/hosts.md", "python"));
    const Finished run = runProgram({"python3", "host.py", pluginPath()}, folder.path()).value();
    BOOST_REQUIRE(mentions(run.output, "mag(far) = "));
    const Result expected = simulate(sourceText("examples/gtem_microstrip.cir"), "ac lin 1 1g 1g");
    BOOST_TEST(closeTo(std::stod(run.output.substr(run.output.find("mag(far) = ") + 11)),
                       std::abs(trace(expected, "far").at(0)), 1e-5));
}

BOOST_AUTO_TEST_CASE(the_readme_shows_the_first_example) {
    BOOST_TEST(blocksOf("README.md", "spice") == sourceText("examples/bent_trace.cir"));
}

BOOST_AUTO_TEST_CASE(the_card_reference_is_the_parameter_table) {
    const std::string page = sourceText("docs/cards.md");
    std::map<std::string, std::string> cards;
    for (const ModelKind kind : modelKinds) {
        for (const Parameter& parameter : parameters(kind)) {
            cards[parameter.name] += std::string_view("TMC")[static_cast<std::size_t>(kind)];
        }
    }
    for (const ModelKind kind : modelKinds) {
        for (const Parameter& parameter : parameters(kind)) {
            BOOST_TEST(
                mentions(page, fmt::format("\n| `{}` | {} | {} | {} | {} |\n", parameter.name,
                                           cards[parameter.name], parameter.unit,
                                           parameter.fallback, parameter.meaning)));
        }
    }
    const std::string table = page.substr(0, page.find("A card needs"));
    BOOST_TEST(occurrences(table, "\n| `") == cards.size());
}

BOOST_AUTO_TEST_SUITE_END()
