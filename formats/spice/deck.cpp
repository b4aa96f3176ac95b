#include "formats/spice/deck.hpp"

#include "formats/files/file_ledger.hpp"
#include "formats/files/installation.hpp"
#include "formats/files/text.hpp"
#include "formats/spice/bench_lines.hpp"
#include "formats/spice/call_lint.hpp"
#include "formats/spice/control_block.hpp"
#include "formats/spice/fingerprint.hpp"
#include "formats/spice/include_files.hpp"
#include "formats/spice/ltspice.hpp"
#include "formats/spice/multiplier_lint.hpp"
#include "formats/spice/ngspice_inputs.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace fieldline {
namespace {

constexpr std::size_t deepestInclude = 30;
constexpr int mostIncludes = 10000;
constexpr std::array analysisCards{".op", ".dc",   ".ac", ".tran",  ".tf", ".noise",
                                   ".sp", ".sens", ".pz", ".disto", ".pss"};

bool keepsItsLetters(std::string_view line) {
    const std::string start = lowered(trimmed(line).substr(0, 4));
    return start == ".inc" || start == ".lib" || start.starts_with('*');
}

/// Word processors and web pages put these where ngspice expects plain characters.
std::vector<std::string> plainLines(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 5> lookAlikes{
        {{"\u00A0", " "}, {"\u2212", "-"}, {"\u2013", "-"}, {"\u201C", "\""}, {"\u201D", "\""}}};
    std::vector<std::string> lines;
    for (const std::string_view part : split(text, '\n')) {
        std::string& line = lines.emplace_back(part);
        if (keepsItsLetters(line)) {
            continue;
        }
        for (const auto& [from, to] : lookAlikes) {
            replaceAll(line, from, to);
        }
    }
    return lines;
}

bool isPspiceOnly(const Statement& statement) {
    const std::string text = lowered(statement.text);
    const auto has = [&](std::string_view part) {
        return contains(text, part);
    };
    if (statement.keyword() == ".model") {
        return has("vswitch") || has("iswitch") || has("ako:");
    }
    return has(" $") || (text.front() != '.' && (has("if(") || has("if (") || has("limit(") ||
                                                 has("stp(") || has("pwrs(")));
}

/// The file name of an .include or .lib card, and the section after it.
std::pair<std::string, std::string> includeTarget(const Statement& card) {
    const std::string_view rest =
        trimmed(std::string_view(card.text).substr(card.keyword().size()));
    if (rest.starts_with('"') || rest.starts_with('\'')) {
        const std::size_t end = std::min(rest.find(rest.front(), 1), rest.size());
        return {std::string(rest.substr(1, end - 1)),
                lowered(trimmed(rest.substr(std::min(end + 1, rest.size()))))};
    }
    const std::size_t blank = rest.find_last_of(" \t");
    if (card.keyword() != ".lib" || blank == std::string_view::npos ||
        contains(rest.substr(blank), ".")) {
        return {std::string(rest), ""};
    }
    return {std::string(trimmed(rest.substr(0, blank))), lowered(rest.substr(blank + 1))};
}

/// Blanks all but one section of a library.
void keepSection(std::vector<std::string>& lines, const std::string& section,
                 const std::string& file) {
    bool inside = false;
    bool found = false;
    for (std::string& line : lines) {
        const std::string text = lowered(withoutComment(line));
        const std::vector<std::string_view> parts = words(text);
        const bool opens = parts.size() == 2 && parts[0] == ".lib" && parts[1] == section;
        inside = inside && !text.starts_with(".endl");
        if (!inside) {
            line = "*";
        }
        inside = inside || opens;
        found = found || opens;
    }
    if (!found) {
        throw InputError(fmt::format("{} has no section .lib {}", file, section));
    }
}

/// An .options card without those that change which points a transient gives.
std::string withoutOutputOptions(const std::string& card) {
    std::string spaced = card;
    replaceAll(spaced, ",", " ");
    replaceAll(spaced, "=", " = ");
    const std::vector<std::string_view> parts = words(spaced);
    std::string kept;
    bool dropped = false;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (lowered(parts[i]) == "interp" || lowered(parts[i]) == "autostop") {
            dropped = true;
            i += i + 1 < parts.size() && parts[i + 1] == "=" ? 2 : 0;
        } else {
            kept.append(parts[i]) += ' ';
        }
    }
    replaceAll(kept, " = ", "=");
    return dropped ? kept : card;
}

} // namespace

class Deck::Reader {
public:
    explicit Reader(Deck& deck) : deck_(deck) {}

    /// Adds a file's cards and control commands to the deck.
    void read(std::vector<std::string> lines, const std::filesystem::path& file,
              std::size_t depth) {
        takeCommands(lines, depth);
        for (Statement& card : statements(lines)) {
            calls_.add({card.line, withMicroAsU(card.text)}, file.string());
            deck_.needsPspice_ = deck_.needsPspice_ || (depth > 0 && isPspiceOnly(card));
            if (card.keyword().starts_with(".inc") || card.keyword() == ".lib") {
                include(card, file, depth + 1);
            } else {
                deck_.circuit_.push_back({std::move(card), file.string(), depth > 0});
            }
        }
    }

    /// Puts all that has been read into ngspice's words.
    void finish() {
        noteStartUpFiles();
        noteDataFiles(deck_.circuit_, deck_.control_, deck_.path_);
        deck_.fingerprint_ = fingerprint_.value();
        lintMultipliers({deck_.circuit_.begin(), deck_.circuit_.end()});
        deck_.warnings_ = calls_.warnings();
        deck_.names_ = NetNames(deck_.circuit_, deck_.control_);
        for (DeckCard& card : deck_.circuit_) {
            card.text = withMicroAsU(deck_.names_.forNgspice(card.text));
        }
        for (std::string& command : deck_.control_) {
            command = withMicroAsU(deck_.names_.forNgspice(command));
        }
        deck_.circuit_ = fromLtspice(deck_.circuit_, deck_.needsPspice_);
        for (const DeckCard& card : deck_.circuit_) {
            if (card.text.starts_with('.')) {
                deck_.statements_.push_back({card.line, inUsersSpelling(card.text)});
            }
        }
        for (const Statement& command : statements(deck_.control_)) {
            deck_.statements_.push_back({command.line, inUsersSpelling(command.text)});
        }
    }

private:
    /// Blanks the control commands, and all after the deck's end.
    void takeCommands(std::vector<std::string>& lines, std::size_t depth) {
        bool inControl = false;
        bool ended = false;
        for (std::string& line : lines) {
            fingerprint_.addLine(keepsItsLetters(line) ? line : withMicroAsU(line));
            const std::string keyword = Statement{0, std::string(withoutComment(line))}.keyword();
            const bool command = inControl && keyword != ".endc";
            if (trimmed(line).starts_with("*#") && !ended) {
                addHiddenCommand(trimmed(line).substr(2));
            } else if (command && !ended) {
                deck_.control_.push_back(line);
            }
            ended = ended || (keyword == ".end" && depth == 0 && !command);
            inControl = command || keyword == ".control";
            if (ended || inControl || keyword == ".endc" || keyword == ".end") {
                line = "*";
            }
        }
    }

    /// ngspice takes *# for a command; a ruler such as *###### is none.
    void addHiddenCommand(std::string_view text) {
        text = trimmed(text);
        if (!text.empty() && std::isalpha(static_cast<unsigned char>(text.front())) != 0) {
            deck_.control_.emplace_back(text);
        }
    }

    void include(const Statement& card, const std::filesystem::path& from, std::size_t depth) {
        const std::string where = fmt::format("{}:{}", from.string(), card.line);
        const auto [name, section] = includeTarget(card);
        if (count_ == 0) {
            sourcePath_ = usersSourcePath();
        }
        const std::filesystem::path file = locateInclude(name, from, sourcePath_);
        if (file.empty()) {
            throw InputError(fmt::format("{}: cannot find {} beside that file, in the working "
                                         "folder, in {} or along the sourcepath",
                                         where, name, netlistsFolder().string()));
        }
        if (depth > deepestInclude || ++count_ > mostIncludes) {
            throw InputError(
                fmt::format("{}: {} includes itself, or the limit of {} levels or {} files is past",
                            where, name, deepestInclude, mostIncludes));
        }
        FileLedger::addInput(file, "which " + where + " includes");
        std::vector<std::string> lines = plainLines(readNetlist(file));
        if (!section.empty() && card.keyword() == ".lib") {
            keepSection(lines, section, file.string());
        }
        Fingerprint asReleased = fingerprint_;
        const bool isOurs = asReleased.addLibraryFile(file);
        read(std::move(lines), file, depth);
        fingerprint_ = isOurs ? asReleased : fingerprint_;
    }

    Deck& deck_;
    CallLint calls_;
    Fingerprint fingerprint_;
    std::vector<std::filesystem::path> sourcePath_;
    int count_ = 0;
};

Deck Deck::read(const std::filesystem::path& path) {
    return fromText(withBenchAsCards(readNetlist(path)), path);
}

Deck Deck::fromText(const std::string& text, const std::filesystem::path& path) {
    Deck deck;
    deck.path_ = path;
    std::vector<std::string> lines = plainLines(text);
    // The first line that is not blank is the title, unless it is plainly a card.
    const auto first =
        std::ranges::find_if(lines, [](const auto& line) { return !trimmed(line).empty(); });
    if (first == lines.end()) {
        throw InputError(path.string() + " is empty");
    }
    const std::string_view title = trimmed(*first);
    const bool titleCard = lowered(title).starts_with(".title");
    if (!title.starts_with('.') || titleCard) {
        const std::size_t start =
            titleCard ? 6 : std::min(title.find_first_not_of('*'), title.size());
        deck.title_ = trimmed(title.substr(start));
        *first = "*";
    }
    Reader reader(deck);
    reader.read(std::move(lines), path, 0);
    reader.finish();
    return deck;
}

std::vector<std::string> Deck::lines(bool withControl) const {
    std::vector<std::string> lines{"* deck"};
    lines.reserve(circuit_.size() + control_.size() + 5);
    for (const DeckCard& card : circuit_) {
        lines.push_back(card.text);
    }
    lines.emplace_back(".options noinit");
    if (withControl && !control_.empty()) {
        const std::vector<std::string> commands = controlForLibrary(control_);
        lines.emplace_back(".control");
        lines.insert(lines.end(), commands.begin(), commands.end());
        lines.emplace_back(".endc");
    }
    lines.emplace_back(".end");
    return lines;
}

std::vector<std::string> Deck::analyses() const {
    std::vector<std::string> kinds;
    for (const std::string_view card : analysisCards) {
        if (!find(card).empty()) {
            kinds.emplace_back(card.substr(1));
        }
    }
    return kinds;
}

Deck Deck::bare(std::string_view keep) const {
    constexpr std::array outputCards{".meas", ".measure", ".print",   ".plot",
                                     ".save", ".four",    ".fourier", ".probe"};
    Deck deck = *this;
    for (DeckCard& card : deck.circuit_) {
        const std::string keyword = card.keyword();
        if (keyword.starts_with(".opt")) {
            card.text = withoutOutputOptions(card.text);
        } else if (keyword != keep && std::ranges::count(analysisCards, keyword) +
                                              std::ranges::count(outputCards, keyword) >
                                          0) {
            card.text = "*";
        }
    }
    return deck;
}

Deck Deck::with(std::string card) const {
    Deck deck = *this;
    card = names_.forNgspice(card);
    for (const std::string_view line : split(card, '\n')) {
        deck.circuit_.push_back({{0, std::string(line)}});
    }
    return deck;
}

Deck Deck::withCards(std::vector<DeckCard> cards) const {
    Deck deck = *this;
    deck.circuit_ = std::move(cards);
    return deck;
}

std::vector<Statement> Deck::find(std::string_view keyword) const {
    std::vector<Statement> found;
    std::ranges::copy_if(statements_, std::back_inserter(found), [&](const Statement& statement) {
        return statement.keyword() == keyword;
    });
    return found;
}

} // namespace fieldline
