#include "formats/parts/part_value.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

constexpr std::string_view digitLetters = "0123456789";

bool isDigitAt(std::string_view text, std::size_t at) {
    return at < text.size() && digitLetters.find(text[at]) != std::string_view::npos;
}

std::size_t leadingDigits(std::string_view text) {
    return std::min(text.find_first_not_of(digitLetters), text.size());
}

/// A comma within a number is a decimal mark. If it may as well mark thousands, the number is made
/// unreadable. The commas of 4u7,50V and 470,1% part words.
void readDecimalCommas(std::string& text) {
    for (std::size_t i = 1; i < text.size(); ++i) {
        if (text[i] != ',' || !isDigitAt(text, i - 1) || !isDigitAt(text, i + 1)) {
            continue;
        }
        const std::size_t start = text.find_last_not_of(digitLetters, i - 1) + 1;
        const std::size_t digits = leadingDigits(std::string_view(text).substr(i + 1));
        const bool beginsWord = start == 0 || contains(" /_(xX*", text.substr(start - 1, 1));
        if (beginsWord && text[i + 1 + digits] != '%' && text[i + 1 + digits] != '.') {
            text[i] = digits == 3 && text[start] != '0' ? '?' : '.';
        }
    }
}

bool partsWordsAt(std::string_view text, std::size_t at) {
    const bool isOfExponent =
        text[at] == '-' && at >= 2 && text[at - 1] == 'e' && isDigitAt(text, at - 2);
    return !isOfExponent && contains("/_()[];,@|:-", text.substr(at, 1));
}

/// `text` is what follows the digits: a prefix, the unit, both or neither.
std::optional<double> multiplierOf(std::string_view text, PartUnit unit) {
    const std::string lower = lowered(text);
    const bool isOhm = unit == PartUnit::ohm;
    const std::string symbol = isOhm ? "r" : (unit == PartUnit::farad ? "f" : "h");
    const auto is = [&](const std::string& prefix) {
        return lower == prefix || lower == prefix + symbol;
    };
    if (lower == symbol || (isOhm && (text.empty() || text == "E"))) {
        return 1;
    }
    if (is("m") && text.front() == 'm') {
        return 1e-3;
    }
    using Prefixes = std::vector<std::pair<std::string, double>>;
    static const Prefixes large{{"k", 1e3}, {"m", 1e6}, {"meg", 1e6}, {"g", 1e9}};
    static const Prefixes small{{"u", 1e-6}, {"n", 1e-9}, {"p", 1e-12}};
    for (const auto& [prefix, factor] : isOhm ? large : small) {
        if (is(prefix)) {
            return factor;
        }
    }
    return std::nullopt;
}

bool isUnitWord(std::string_view word) {
    return std::ranges::any_of(std::vector{PartUnit::ohm, PartUnit::farad, PartUnit::henry},
                               [&](PartUnit unit) { return multiplierOf(word, unit).has_value(); });
}

/// The length of the 8x in 8x10k, or 0.
std::size_t countLength(std::string_view word) {
    const std::size_t digits = leadingDigits(word);
    const bool hasCount =
        digits > 0 && digits < 3 && digits < word.size() && contains("xX*", word.substr(digits, 1));
    return hasCount ? digits + 1 : 0;
}

/// A bare number may as well be a package, a rating or the 1 of 1/4W.
bool isBareValue(std::string_view word, std::string_view next) {
    const bool isPackage = (word.starts_with('0') && isDigitAt(word, 1)) || word == "1206" ||
                           word == "1812" || word == "2010" || word == "2512";
    const std::string after = lowered(next);
    const bool isPower = word == "1" && after.ends_with('w') && !contains(after, ".");
    return !isPackage && !isPower && after != "w" && after != "v" && after != "a" && after != "%";
}

/// As in 1 000 or 4 700 pF, which may as well be two numbers. 10 100V is a value and a rating.
bool hasSpacedThousands(std::string_view field) {
    std::string text(field);
    for (const char* space : {"\u00a0", "\u2009", "\u202f"}) {
        replaceAll(text, space, " ");
    }
    const std::vector<std::string_view> all = words(text);
    for (std::size_t i = 1; i < all.size(); ++i) {
        const std::string_view before = all[i - 1];
        if (before.size() <= 3 && leadingDigits(before) == before.size() &&
            leadingDigits(all[i]) == 3 && !lowered(all[i]).ends_with('v') &&
            !lowered(all[i]).ends_with('w') && !lowered(all[i]).ends_with("ppm")) {
            return true;
        }
    }
    return false;
}

/// After a value, NP may mean not populated, or non-polar.
bool mayBeUnpopulated(const std::vector<std::string>& all) {
    return std::ranges::any_of(all, [](const std::string& word) {
        return lowered(word) == "np" || lowered(word) == "n.p.";
    });
}

} // namespace

std::vector<std::string> valueWords(std::string_view field) {
    std::string text(field);
    using Spelling = std::pair<std::string_view, std::string_view>;
    for (const auto& [from, to] : {Spelling{"\u00b5", "u"},
                                   {"\u03bc", "u"},
                                   {"\u03a9", "R"},
                                   {"\u2126", "R"},
                                   {"\u00d7", "x"},
                                   {"\u00b1", " "},
                                   {"\u00a0", " "},
                                   {"{slash}", "/"}}) {
        replaceAll(text, from, to);
    }
    for (std::size_t at = 0; (at = lowered(text).find("ohm")) != std::string::npos;) {
        text.replace(at, lowered(text.substr(at, 4)) == "ohms" ? 4 : 3, "R");
    }
    readDecimalCommas(text);
    std::string marked;
    for (std::size_t i = 0; i < text.size(); ++i) {
        marked += partsWordsAt(text, i) ? '/' : text[i];
    }
    std::vector<std::string> found;
    for (const std::string_view part : split(marked, '/')) {
        bool followsNumber = false;
        for (const std::string_view word : words(part)) {
            if (followsNumber && isUnitWord(word)) {
                found.back() += word;
            } else {
                found.emplace_back(word);
            }
            followsNumber = plainNumber(word.substr(countLength(word))).has_value();
        }
    }
    return found;
}

std::optional<double> wordValue(std::string_view word, PartUnit unit) {
    if (word.empty() || word.starts_with('-')) {
        return std::nullopt;
    }
    // 4E7 is 4.7 ohm to some, and 40 Mohm to others.
    if (plainNumber(word)) {
        const bool isClear = unit == PartUnit::ohm ? !contains(word, "E") : contains(word, "e-");
        return isClear ? plainNumber(word) : std::nullopt;
    }
    const std::size_t letters = std::min(word.find_first_not_of("0123456789."), word.size());
    const std::size_t fraction = std::min(word.find_first_of(digitLetters, letters), word.size());
    std::string number(word.substr(0, letters));
    std::string suffix(word.substr(letters, fraction - letters));
    if (fraction < word.size()) {
        // The prefix stands for the decimal point. Four digits are those of R0402 or 1N4148.
        const std::size_t digits = leadingDigits(word.substr(fraction));
        if (digits > 3 || suffix.size() != 1) {
            return std::nullopt;
        }
        number += "." + std::string(word.substr(fraction, digits));
        suffix += word.substr(fraction + digits);
    }
    const std::optional<double> mantissa = plainNumber(number);
    const std::optional<double> factor = multiplierOf(suffix, unit);
    return mantissa && factor ? std::optional(*mantissa * *factor) : std::nullopt;
}

std::optional<double> partValue(std::string_view field, PartUnit unit) {
    std::vector<std::string> all = valueWords(field);
    for (std::string& word : all) {
        word.erase(0, countLength(word));
    }
    std::erase(all, "");
    if (hasSpacedThousands(field) || mayBeUnpopulated(all)) {
        return std::nullopt;
    }
    std::optional<double> found;
    for (const std::string& word : all) {
        const std::optional<double> value = wordValue(word, unit);
        if (value && !plainNumber(word)) {
            if (found && std::abs(*found - *value) > 1e-9 * *value) {
                return std::nullopt;
            }
            found = value;
        }
    }
    if (!found && !all.empty() && isBareValue(all[0], all.size() > 1 ? all[1] : "")) {
        return wordValue(all[0], unit);
    }
    return found;
}

std::optional<double> beadImpedance(std::string_view field) {
    for (const std::string& word : valueWords(lowered(field))) {
        if (word.starts_with("blm") || word.starts_with("mmz") || word.starts_with("mpz")) {
            // The series, the size, letters, then two digits and a power of ten.
            const std::size_t sizeEnd = 3 + leadingDigits(word.substr(3));
            const std::size_t code = word.find_first_of(digitLetters, sizeEnd);
            if (code != std::string::npos && leadingDigits(word.substr(code)) == 3) {
                return std::stoi(word.substr(code, 2)) * std::pow(10, word[code + 2] - '0');
            }
        }
    }
    return partValue(field, PartUnit::ohm);
}

std::optional<int> elementCount(std::string_view field) {
    for (const std::string& word : valueWords(field)) {
        if (countLength(word) > 0) {
            return std::stoi(word);
        }
    }
    return std::nullopt;
}

bool saysNotFitted(std::string_view field, bool isPassive) {
    std::string text = lowered(trimmed(field));
    for (const char* phrase : {"do not", "not fit", "no fit", "not pop", "no pop", "not mount",
                               "not assembl", "not install", "not used", "no stuff"}) {
        if (contains(text, phrase)) {
            return true;
        }
    }
    replaceAll(text, "n/a", "na");
    replaceAll(text, "n/c", "nc");
    replaceAll(text, "n/f", "nf");
    std::vector<std::string> all = valueWords(text);
    for (std::string& word : all) {
        std::erase_if(word, [](char letter) { return letter == '.' || letter == '*'; });
    }
    const auto has = [&](std::initializer_list<std::string_view> marks) {
        return std::ranges::find_first_of(all, marks) != all.end();
    };
    // After a value, NP leaves the part unread: on a capacitor it may mean non-polar.
    const bool beginsSo = text.starts_with("na(") || text.starts_with("ns(") ||
                          (isPassive && !all.empty() && (all[0] == "np" || all[0] == "open"));
    return beginsSo || has({"dnp", "dnf", "dni", "dnm", "dns", "nopop", "nofit", "nostuff"}) ||
           (isPassive && has({"nf", "na", "nc", "nm"}));
}

} // namespace fieldline
