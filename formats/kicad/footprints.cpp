#include "formats/kicad/footprints.hpp"

#include "formats/files/text.hpp"

#include <cctype>
#include <map>
#include <set>

namespace fieldline {
namespace {

using Names = std::vector<std::string>;

/// In lower case, with one blank around each run of letters and digits.
std::string spacedWords(std::string_view text) {
    std::string plain = lowered(text);
    std::ranges::replace_if(
        plain, [](unsigned char letter) { return std::isalnum(letter) == 0; }, ' ');
    std::string spaced = " ";
    for (const std::string_view word : words(plain)) {
        spaced.append(word) += ' ';
    }
    return spaced;
}

bool isOneOf(const std::string& spaced, std::initializer_list<std::string_view> choices) {
    return std::ranges::count(choices, trimmed(spaced)) > 0;
}

bool saysNotFitted(const std::string& spaced) {
    const auto phrases = {" dnp ",          " dni ",           " dnf ",
                          " nofit ",        " nopop ",         " no fit ",
                          " not fitted ",   " not populated ", " not mounted ",
                          " do not fit ",   " do not place ",  " do not populate ",
                          " do not mount ", " do not stuff ",  " do not install "};
    return std::ranges::any_of(phrases,
                               [&](const char* phrase) { return contains(spaced, phrase); });
}

bool marksNotFitted(const std::string& name, const std::string& value) {
    const bool isNo = isOneOf(value, {"no", "n", "false", "0"});
    if (saysNotFitted(name)) {
        return !isNo && !isOneOf(value, {"", "fit", "fitted", "populate"});
    }
    if (isOneOf(name, {"populate", "populated", "fit", "fitted", "mount", "mounted", "place",
                       "install", "installed", "stuff", "assemble", "assembly"})) {
        return isNo || saysNotFitted(value);
    }
    return isOneOf(name, {"value", "config", "note", "notes", "comment", "status", "bom"}) &&
           saysNotFitted(value);
}

/// The numbers in each group of a net tie.
std::vector<Names> tiedNumbers(Expression item) {
    std::vector<Names> groups;
    if (const auto ties = item.find("net_tie_pad_groups")) {
        for (const std::string& list : ties->words()) {
            Names& group = groups.emplace_back();
            for (const std::string_view number : split(list, ',')) {
                group.emplace_back(trimmed(number));
            }
        }
    } else if (item.wordOf("tags").starts_with("net tie")) { // up to KiCad 6
        Names& group = groups.emplace_back();
        for (const Expression part : item.parts()) {
            if (part.name() == "pad") {
                group.push_back(part.word());
            }
        }
    }
    return groups;
}

} // namespace

std::optional<std::string> propertyOf(Expression footprint, std::string_view name) {
    for (const Expression part : footprint.parts()) {
        if ((part.name() == "property" || part.name() == "fp_text") &&
            lowered(part.word(0)) == name) {
            return part.word(1);
        }
    }
    return std::nullopt;
}

bool isFitted(Expression footprint) {
    return std::ranges::none_of(footprint.parts(), [](Expression part) {
        if (part.name() == "property" || part.name() == "fp_text") {
            const Names texts = part.words();
            return texts.size() > 1 && marksNotFitted(spacedWords(texts[0]), spacedWords(texts[1]));
        }
        return (part.name() == "attr" && part.hasWord("dnp")) ||
               (part.isList() && part.name() == "dnp" && !part.hasWord("no"));
    });
}

std::vector<Names> readJoinedPads(Expression item, const Footprint& footprint, const Board& board) {
    std::vector<Names> numbers = tiedNumbers(item);
    if (const auto jumpers = item.find("jumper_pad_groups"); jumpers && footprint.isFitted) {
        for (const Expression group : jumpers->parts()) {
            numbers.push_back(group.words());
            numbers.back().emplace_back(group.name());
        }
    }
    std::vector<Names> groups;
    for (const Names& group : numbers) {
        std::set<std::string> names;
        for (const PadIndex pad : footprint.pads) {
            const std::string& name = board.land(pad).name;
            if (std::ranges::count(group, name.substr(footprint.reference.size() + 1)) > 0) {
                names.insert(name);
            }
        }
        if (names.size() > 1) {
            groups.emplace_back(names.begin(), names.end());
        }
    }
    return groups;
}

void nameDistantPadsApart(const Footprint& footprint, Board& board) {
    std::map<std::string, std::vector<Land*>> byName;
    for (const PadIndex pad : footprint.pads) {
        Land& land = board.nets[pad.net].lands[pad.land];
        byName[land.name].push_back(&land);
    }
    for (auto& [name, rest] : byName) {
        for (int count = 1; !rest.empty(); ++count) {
            std::vector<Land*> touching{rest.front()};
            rest.erase(rest.begin());
            for (std::size_t i = 0; i < touching.size(); ++i) {
                Land& land = *touching[i];
                land.name = count == 1 ? name : name + '~' + std::to_string(count);
                const auto reached =
                    std::stable_partition(rest.begin(), rest.end(), [&](const Land* other) {
                        return !land.layerTouching(*other);
                    });
                touching.insert(touching.end(), reached, rest.end());
                rest.erase(reached, rest.end());
            }
        }
    }
}

} // namespace fieldline
