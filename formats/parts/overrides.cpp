#include "formats/parts/overrides.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/parts/part_value.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numbers>

namespace fieldline {
namespace {

constexpr std::size_t mostOverrideLines = 10000;

bool matchesWildcards(std::string_view pattern, std::string_view name) {
    std::size_t at = 0;
    std::size_t star = std::string_view::npos;
    std::size_t resume = 0;
    for (std::size_t i = 0; i < name.size();) {
        if (at < pattern.size() && pattern[at] == '*') {
            star = at++;
            resume = i;
        } else if (at < pattern.size() && (pattern[at] == '?' || pattern[at] == name[i])) {
            ++at;
            ++i;
        } else if (star != std::string_view::npos) {
            at = star + 1;
            i = ++resume;
        } else {
            return false;
        }
    }
    return pattern.find_first_not_of('*', at) == std::string_view::npos;
}

/// The whole text as one value.
std::optional<double> loneValue(std::string_view text, PartUnit unit) {
    const std::vector<std::string> all = valueWords(text);
    return all.size() == 1 && !text.starts_with('-') ? wordValue(all[0], unit) : std::nullopt;
}

/// One line, from which words are taken in turn.
class OverrideLine {
public:
    OverrideLine(std::string_view text, std::string place) : place_(std::move(place)) {
        for (text = trimmed(text); !text.empty() && !text.starts_with('#'); text = trimmed(text)) {
            const bool isQuoted = text.starts_with('"');
            const std::size_t end = isQuoted ? text.find('"', 1) : text.find_first_of(" \t");
            if (isQuoted && end == std::string_view::npos) {
                fail(fmt::format("the quotation mark of {} is not closed", text));
            }
            words_.emplace_back(isQuoted ? text.substr(1, end - 1) : text.substr(0, end));
            text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
        }
    }

    [[noreturn]] void fail(const std::string& reason) const {
        throw InputError(place_ + ": " + reason);
    }

    [[nodiscard]] bool isAtEnd() const { return words_.empty(); }

    std::string take(std::string_view what) {
        if (isAtEnd()) {
            fail(fmt::format("{} is missing", what));
        }
        std::string word = words_.front();
        words_.erase(words_.begin());
        return word;
    }

    /// Takes the next word if it is this one.
    bool takes(std::string_view keyword) {
        const bool isNext = !isAtEnd() && lowered(words_.front()) == keyword;
        words_.erase(words_.begin(), words_.begin() + (isNext ? 1 : 0));
        return isNext;
    }

    /// Takes the last word if it is this one, and not the only one.
    bool takesLast(std::string_view keyword) {
        const bool isLast = words_.size() > 1 && lowered(words_.back()) == keyword;
        words_.resize(words_.size() - (isLast ? 1 : 0));
        return isLast;
    }

    std::string takeRest(std::string_view what) {
        std::string rest = take(what);
        while (!isAtEnd()) {
            rest += " " + take(what);
        }
        return rest;
    }

    NamePattern takePattern(std::string_view what) { return {take(what), place_}; }

    [[nodiscard]] NamePattern everything() const { return {"*", place_}; }

private:
    std::vector<std::string> words_;
    std::string place_;
};

void readLinearLoad(const OverrideLine& line, const std::string& load, PinOverride& pin) {
    std::string parts = load;
    replaceAll(parts, "||", "|");
    for (const std::string_view part : split(parts, '|')) {
        const std::optional<double> ohms = loneValue(trimmed(part), PartUnit::ohm);
        const std::optional<double> value = ohms ? ohms : loneValue(trimmed(part), PartUnit::farad);
        std::optional<double>& slot = ohms ? pin.resistance : pin.capacitance;
        if (!value || slot) {
            line.fail(fmt::format("\"{}\" is no load; give input, output, both, supply, open, "
                                  "values such as 10k || 5pF, or spice FILE SUBCIRCUIT",
                                  load));
        }
        slot = value;
    }
}

PinOverride pinOverride(OverrideLine& line, const std::filesystem::path& folder) {
    using Kind = PinOverride::Kind;
    static const std::map<std::string, Kind> kinds{{"input", Kind::input},
                                                   {"output", Kind::output},
                                                   {"both", Kind::both},
                                                   {"supply", Kind::supply},
                                                   {"open", Kind::open}};
    PinOverride pin{line.takePattern("the pin, such as U1.3,")};
    if (line.takes("spice")) {
        pin.kind = Kind::spice;
        const std::filesystem::path file = folder / line.take("the model's file");
        pin.model = {file, line.take("the name of the subcircuit")};
        if (line.isAtEnd()) {
            return pin;
        }
    }
    const std::string load = line.takeRest("the load");
    if (const auto kind = kinds.find(lowered(load)); kind != kinds.end()) {
        pin.kind = kind->second;
    } else {
        pin.kind = Kind::linear;
        readLinearLoad(line, load, pin);
    }
    return pin;
}

PartOverride partOverride(OverrideLine& line) {
    using Kind = PartOverride::Kind;
    PartOverride part{line.takePattern("the reference, such as R5,")};
    const bool isFerrite = line.takes("ferrite");
    part.value = line.takeRest("the value");
    if (!isFerrite && (lowered(part.value) == "absent" || lowered(part.value) == "short")) {
        part.kind = lowered(part.value) == "absent" ? Kind::absent : Kind::shorted;
        return part;
    }
    const bool isOhms = loneValue(part.value, PartUnit::ohm).has_value();
    const bool isFarads = loneValue(part.value, PartUnit::farad).has_value();
    const bool isHenries = loneValue(part.value, PartUnit::henry).has_value();
    if (!isOhms && (isFerrite || (!isFarads && !isHenries))) {
        line.fail(fmt::format("\"{}\" is no value; give one such as 4k7, 100nF, 10uH or "
                              "ferrite 600, or absent, or short",
                              part.value));
    }
    if (isFerrite) {
        part.kind = Kind::ferrite;
    } else if (isFarads != isHenries) {
        part.kind = isFarads ? Kind::capacitor : Kind::inductor;
    } else if (!isFarads) {
        part.kind = Kind::resistor;
    }
    return part;
}

NetOverride netOverride(OverrideLine& line) {
    static const std::map<std::string, NetRole> roles{
        {"signal", NetRole::signal}, {"ground", NetRole::ground}, {"supply", NetRole::supply}};
    const NamePattern nets = line.takePattern("the net");
    const std::string role = line.takeRest("the role");
    if (!roles.contains(lowered(role))) {
        line.fail(fmt::format("\"{}\" is no role; give signal, ground or supply", role));
    }
    return {nets, roles.at(lowered(role))};
}

VoltageLimit voltageLimit(OverrideLine& line) {
    VoltageLimit limit{line.everything(), true};
    if (!line.takes("all")) {
        limit.isOfNets = line.takes("net");
        if (!limit.isOfNets && !line.takes("pin")) {
            line.fail("a limit is for all, net NAME or pin NAME, as in: limit pin U1.3 50mV");
        }
        limit.names = line.takePattern("the name");
    }
    const bool isPeak = !line.takesLast("rms") && line.takesLast("peak");
    const std::string text = line.takeRest("the voltage");
    const std::vector<std::string> all = valueWords(text);
    const bool isOneValue = all.size() == words(text).size() || all.size() == 1;
    limit.volts = quantity(fmt::to_string(fmt::join(all, " ")), "V").value_or(0);
    if (limit.volts <= 0 || !isOneValue || text.starts_with('-')) {
        line.fail(fmt::format("\"{}\" is no voltage above 0, such as 50mV or 70mV peak", text));
    }
    limit.volts /= isPeak ? std::numbers::sqrt2 : 1;
    return limit;
}

} // namespace

bool NamePattern::matches(std::string_view name) const {
    return matchesWildcards(text, name) ||
           (name.starts_with('/') && matchesWildcards(text, name.substr(1)));
}

BoardOverrides readOverrides(std::string_view text, const std::filesystem::path& file) {
    const std::vector<std::string_view> lines = split(text, '\n');
    if (lines.size() > mostOverrideLines) {
        throw InputError(fmt::format("{} has more than 10,000 lines", file.string()));
    }
    BoardOverrides overrides;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        std::string plain(lines[i]);
        replaceAll(plain, "\u00a0", " ");
        replaceAll(plain, "\u201c", "\"");
        replaceAll(plain, "\u201d", "\"");
        OverrideLine line(plain, fmt::format("{}:{}", file.string(), i + 1));
        if (line.takes("pin")) {
            overrides.pins.push_back(pinOverride(line, file.parent_path()));
        } else if (line.takes("part")) {
            overrides.parts.push_back(partOverride(line));
        } else if (line.takes("net")) {
            overrides.nets.push_back(netOverride(line));
        } else if (line.takes("limit")) {
            overrides.limits.push_back(voltageLimit(line));
        } else if (!line.isAtEnd()) {
            line.fail(fmt::format("a line begins with pin, part, net, limit or #, not with \"{}\"",
                                  line.take("")));
        }
    }
    return overrides;
}

} // namespace fieldline
