#include "formats/spice/ngspice_inputs.hpp"

#include "formats/files/file_ledger.hpp"
#include "formats/files/installation.hpp"
#include "formats/files/text.hpp"
#include "formats/spice/include_files.hpp"
#include "models/input_error.hpp"

#include <algorithm>
#include <array>

namespace fieldline {
namespace {

constexpr std::array fileParameters{"file", "input_file", "state_file", "simulation"};
constexpr std::array loadingCommands{"load",     "source",        "codemodel", "osdi",
                                     "pre_osdi", "pre_codemodel", "snload",    "fopen"};

/// Code models look beside the deck and in the working folder, and some releases of ngspice put
/// the name in lower case first.
void noteDataFile(std::string_view token, const std::filesystem::path& deck,
                  const std::string& role) {
    std::string name(token);
    std::erase_if(name, [](char c) { return c == '"' || c == '\''; });
    for (const std::string& spelling : {name, lowered(name)}) {
        for (const auto& file : {deck.parent_path() / spelling, std::filesystem::path(spelling)}) {
            if (std::error_code ignored; is_regular_file(file, ignored)) {
                FileLedger::addInput(file, role);
            }
        }
    }
}

} // namespace

void noteDataFiles(const std::vector<DeckCard>& cards, const std::vector<std::string>& commands,
                   const std::filesystem::path& deck) {
    for (const DeckCard& card : cards) {
        if (card.keyword() != ".model") {
            continue;
        }
        const std::vector<std::string_view> tokens = cardTokens(card.text);
        for (std::size_t i = 1; i < tokens.size(); ++i) {
            if (std::ranges::count(fileParameters, lowered(tokens[i - 1])) > 0) {
                noteDataFile(tokens[i], deck, "which " + card.place() + " reads");
            }
        }
    }
    for (const Statement& command : statements(commands)) {
        if (std::ranges::count(loadingCommands, command.keyword()) == 0) {
            continue;
        }
        const std::vector<std::string_view> tokens = cardTokens(command.text);
        for (std::size_t i = 1; i < tokens.size(); ++i) {
            noteDataFile(tokens[i], deck, "which the control block of " + deck.string() + " reads");
        }
    }
}

void noteStartUpFiles() {
    FileLedger::addInput(activeStartUpFile(), "which ngspice reads at its start");
    try {
        FileLedger::addInput(pluginPath(), "which is the plugin");
    } catch (const InputError&) {
        // A deck can be read without the plugin. The session says that it is missing.
    }
}

} // namespace fieldline
