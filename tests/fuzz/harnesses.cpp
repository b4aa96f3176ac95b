// One harness for each parser, chosen with --parser=NAME. A parser may refuse with InputError.
// Any other exception is a finding, and so is a result that breaks what its header promises.
#include "analyses/ngspice/card_lint.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/scratch_folder.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "formats/kicad/kicad_reader.hpp"
#include "formats/parts/overrides.hpp"
#include "formats/parts/part_value.hpp"
#include "formats/spice/deck.hpp"
#include "formats/spice/ltspice.hpp"
#include "formats/tables/measurements.hpp"
#include "formats/tables/touchstone.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <span>

namespace fieldline {
namespace {

void require(bool holds, const char* promise) {
    if (!holds) {
        fmt::print(stderr, "broken promise: {}\n", promise);
        std::abort();
    }
}

void allowRefusal(const std::function<void()>& parse) {
    try {
        parse();
    } catch (const InputError& error) {
        require(*error.what() != '\0', "a refusal has a message");
    }
}

bool isPositive(double value) {
    return value > 0 && std::isfinite(value);
}

void checkCurve(const Curve& curve) {
    require(!curve.empty(), "a curve has points");
    for (const auto& [frequency, value] : curve) {
        require(isPositive(frequency), "a curve's frequencies are positive and finite");
        require(isPositive(value), "a curve's values are positive and finite");
    }
}

void checkTransmissions(const std::string& text, const std::string& name,
                        std::optional<double> distance) {
    Transmissions all;
    addTransmissions(all, text, name, distance);
    for (const auto& [apart, curve] : all.byDistance) {
        require(apart >= 0 && std::isfinite(apart), "a distance is finite and not negative");
        checkCurve(curve);
    }
}

void fuzzText(const std::string& bytes) {
    const std::string text = decodeText(bytes, "input");
    require(text.find('\r') == std::string::npos, "line ends are plain");
    require(text.find('\0') == std::string::npos, "text has no zero bytes");
    require(!contains(text, "\uFEFF"), "byte-order marks are gone");
    require(decodeText(text + "end", "input") == text + "end", "the result is UTF-8");
}

void fuzzQuantity(const std::string& text) {
    for (const char* unit : {"", "m", "Hz", "V/m"}) {
        require(std::isfinite(quantity(text, unit).value_or(0)), "a quantity is finite");
    }
    if (const std::optional<double> plain = plainNumber(text)) {
        require(plainNumber(withoutThousands(text)) == plain, "a plain number has no separators");
        require(quantity(text, "m") == plain, "a plain number is a quantity");
        require(plainNumber(show(*plain, 17)) == plain, "a number that is shown reads back");
    }
}

void fuzzCards(const std::string& text) {
    const std::vector<std::string_view> lines = split(text, '\n');
    std::size_t previous = 0;
    std::vector<DeckCard> cards;
    for (const Statement& card : statements({lines.begin(), lines.end()})) {
        require(!card.text.empty(), "a card has text");
        require(card.line > previous && card.line <= lines.size(), "cards know their lines");
        previous = card.line;
        allowRefusal([&] { lintCard(card, "input"); });
        cards.push_back({card, "input"});
    }
    const NetNames names(cards, {});
    for (const DeckCard& card : cards) {
        require(contains(card.text, "_fl") ||
                    inUsersSpelling(names.forNgspice(card.text)) == card.text,
                "a net's name comes back as it was");
    }
    static_cast<void>(fromLtspice(cards, false));
}

/// What follows a form feed becomes the file part.lib, for the deck to include.
void fuzzDeck(const std::string& bytes) {
    // Without separators, no include can name a file outside the scratch folder and the library.
    std::string text = decodeText(bytes, "input");
    std::erase_if(text, [](char c) { return c == '/' || c == '\\'; });
    static const ScratchFolder folder;
    const std::vector<std::string_view> files = split(text, '\f');
    static_cast<void>(folder.write("part.lib", files.size() > 1 ? files[1] : ""));

    const std::filesystem::path before = std::filesystem::current_path();
    std::filesystem::current_path(folder.path());
    allowRefusal([&] {
        const Deck deck = Deck::fromText(std::string(files.front()));
        require(deck.lines(true).back() == ".end", "a deck ends");
        const std::vector<std::string> lines = deck.bare(".ac").lines(false);
        require(lines.size() == deck.lines(false).size(), "a bare deck keeps its line numbers");
        const std::vector<Statement> cards = statements(lines);
        require(std::ranges::count(cards, ".control", &Statement::keyword) == 0,
                "the control block comes only on request");
    });
    std::filesystem::current_path(before);
}

void fuzzCsv(const std::string& text) {
    allowRefusal([&] { checkTransmissions(text, "input.csv", std::nullopt); });
    allowRefusal([&] { checkTransmissions(text, "input.csv", 1e-3); });
    allowRefusal([&] { checkCurve(parseProbeFactor(text, "input.csv")); });
    allowRefusal([&] { checkCurve(parseScanRatios(text, "input.csv", 'e')); });
    allowRefusal([&] { checkCurve(parseScanRatios(text, "input.csv", 'h')); });
}

void fuzzTouchstone(const std::string& text) {
    const TwoPort network = parseTouchstone(text, "input.s2p");
    const std::vector<double>& frequencies = network.frequencies;
    require(isPositive(network.reference), "the reference is positive");
    require(network.s21.size() == frequencies.size() && network.s12.size() == frequencies.size(),
            "each frequency has its values");
    require(std::ranges::adjacent_find(frequencies, std::greater()) == frequencies.end(),
            "frequencies never fall");
    checkTransmissions(text, "input.s2p", 1e-3);
}

/// A first character from 1 to 8 gives the number of ports in the file's name.
void fuzzNetwork(const std::string& text) {
    const bool named = !text.empty() && text[0] >= '1' && text[0] <= '8';
    const TouchstoneNetwork network = parseTouchstoneNetwork(
        text.substr(named ? 1 : 0), named ? fmt::format("input.s{}p", text[0]) : "input.ts");
    const std::vector<double>& frequencies = network.frequencies;
    require(network.ports >= 1 && network.ports <= TouchstoneNetwork::mostPorts, "1 to 8 ports");
    require(network.references.size() == network.ports &&
                std::ranges::all_of(network.references, isPositive),
            "each port has a positive reference");
    require(!frequencies.empty() && frequencies.front() >= 0 && std::ranges::is_sorted(frequencies),
            "frequencies are not negative, and never fall");
    require(network.matrices.size() == frequencies.size() &&
                network.lines.size() == frequencies.size(),
            "each frequency has its matrix and its line");
    for (const std::vector<Complex>& matrix : network.matrices) {
        require(matrix.size() == network.ports * network.ports, "a matrix is full");
        for (const Complex value : matrix) {
            require(std::isfinite(std::abs(value)), "values are finite");
        }
    }
}

void checkNet(const Net& net, const Board& board) {
    const auto isLayer = [&](int layer) {
        return layer >= 0 && layer < board.stackup.size();
    };
    require(std::isfinite(net.length), "a net's length is finite");
    for (const Track& track : net.tracks) {
        require(std::isfinite(norm(track.end - track.start)), "a track's ends are finite");
        require(isPositive(track.width) && isLayer(track.layer), "a track has width and layer");
    }
    for (const Land& land : net.lands) {
        require(std::isfinite(norm(land.centre) + land.width + land.height), "a land is finite");
        require(isLayer(land.firstLayer) && isLayer(land.lastLayer), "a land has layers");
    }
    for (const std::size_t pour : net.pours) {
        require(pour < board.pours.size(), "a net's pours exist");
    }
}

void fuzzKicad(const std::string& text) {
    const Board board = readBoard(text, "input.kicad_pcb");
    for (int layer = 1; layer < board.stackup.size(); ++layer) {
        const Dielectric between = board.stackup.between(layer - 1, layer);
        require(isPositive(between.thickness) && isPositive(between.permittivity),
                "a dielectric parts the copper layers");
    }
    for (const Net& net : board.nets) {
        checkNet(net, board);
    }
}

void fuzzOverrides(const std::string& text) {
    for (const PartUnit unit : {PartUnit::ohm, PartUnit::farad, PartUnit::henry}) {
        require(partValue(text, unit).value_or(0) >= 0, "a part's value is not negative");
    }
    require(beadImpedance(text).value_or(0) >= 0, "a bead's impedance is not negative");
    require(elementCount(text).value_or(0) < 100, "an array is small");
    for (const VoltageLimit& limit : readOverrides(text, "input").limits) {
        require(isPositive(limit.volts), "a limit is positive and finite");
    }
}

using Harness = void (*)(const std::string&);

Harness chosen = nullptr;

Harness findHarness(std::span<char*> arguments) {
    const std::map<std::string, Harness> harnesses{
        {"text", fuzzText},   {"quantity", fuzzQuantity}, {"cards", fuzzCards},
        {"deck", fuzzDeck},   {"csv", fuzzCsv},           {"touchstone", fuzzTouchstone},
        {"kicad", fuzzKicad}, {"network", fuzzNetwork},   {"overrides", fuzzOverrides}};
    for (const auto& [name, harness] : harnesses) {
        if (std::ranges::count(arguments, "--parser=" + name) > 0) {
            return harness;
        }
    }
    return nullptr;
}

} // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer fixes these names.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    chosen = findHarness({*arguments, static_cast<std::size_t>(*count)});
    if (chosen == nullptr) {
        fmt::print(stderr, "give --parser=NAME, with the name of a folder in tests/fuzz/seeds\n");
        std::exit(2);
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    allowRefusal([&] { chosen({data, size}); });
    return 0;
}

// NOLINTEND(readability-identifier-naming)

} // namespace fieldline
