#include "formats/tables/test_level.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/tables/measurements.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace fieldline {
namespace {

constexpr double generatorOhms = 50;

/// Levels are RMS, and a voltage is that of the open circuit, so these words add nothing.
std::string withoutRmsOrEmf(std::string letters) {
    replaceAll(letters, "rms", "");
    replaceAll(letters, "emf", "");
    return letters;
}

/// Letters only, as the names of a CSV's columns are.
std::string unitLetters(std::string_view name) {
    std::string letters = lowered(name);
    replaceAll(letters, "\u00B5", "u");
    replaceAll(letters, "\u03BC", "u");
    std::erase_if(letters, [](unsigned char c) { return std::isalpha(c) == 0; });
    return withoutRmsOrEmf(letters);
}

/// The column of levels, and the unit that its name ends in.
std::pair<std::size_t, std::optional<LevelUnit>> levelColumn(const CsvTable& table) {
    constexpr std::array stems{"testlevel", "level",   "limit",        "fieldstrength", "field",
                               "current",   "voltage", "forwardpower", "power"};
    for (const std::string_view stem : stems) {
        std::vector<std::size_t> found;
        for (std::size_t i = 0; i < table.header().size(); ++i) {
            if (withoutRmsOrEmf(table.header()[i]).starts_with(stem)) {
                found.push_back(i);
            }
        }
        if (found.empty()) {
            continue;
        }
        const std::string ending =
            withoutRmsOrEmf(table.header()[found.front()]).substr(stem.size());
        if (found.size() > 1) {
            throw InputError(
                fmt::format("{} has several columns of levels; keep one", table.headerPlace()));
        }
        if (!ending.empty() && (!LevelUnit::named(ending) || ending != unitLetters(ending))) {
            throw InputError(fmt::format("{}: \"{}\" after {} is no unit of a level",
                                         table.headerPlace(), ending, stem));
        }
        return {found.front(), LevelUnit::named(ending)};
    }
    throw InputError(table.headerPlace() +
                     " has no column for the level, such as level_ma or Level (dBuA)");
}

} // namespace

std::optional<LevelUnit> LevelUnit::named(std::string_view name) {
    const double oneWatt = std::sqrt(4 * generatorOhms);
    const double oneKilowatt = std::sqrt(4e3 * generatorOhms);
    const double oneMilliwatt = std::sqrt(4e-3 * generatorOhms);
    const std::initializer_list<LevelUnit> units{{"V/m", "V/m", 1},
                                                 {"kV/m", "V/m", 1e3},
                                                 {"mV/m", "V/m", 1e-3},
                                                 {"uV/m", "V/m", 1e-6},
                                                 {"dBV/m", "V/m", 1},
                                                 {"dBmV/m", "V/m", 1e-3},
                                                 {"dBuV/m", "V/m", 1e-6},
                                                 {"V", "V", 1},
                                                 {"kV", "V", 1e3},
                                                 {"mV", "V", 1e-3},
                                                 {"uV", "V", 1e-6},
                                                 {"dBV", "V", 1},
                                                 {"dBmV", "V", 1e-3},
                                                 {"dBuV", "V", 1e-6},
                                                 {"A", "A", 1},
                                                 {"kA", "A", 1e3},
                                                 {"mA", "A", 1e-3},
                                                 {"uA", "A", 1e-6},
                                                 {"dBA", "A", 1},
                                                 {"dBmA", "A", 1e-3},
                                                 {"dBuA", "A", 1e-6},
                                                 {"W", "V", oneWatt},
                                                 {"kW", "V", oneKilowatt},
                                                 {"mW", "V", oneMilliwatt},
                                                 {"uW", "V", 1e-3 * oneWatt},
                                                 {"dBW", "V", oneWatt},
                                                 {"dBm", "V", oneMilliwatt}};
    for (const LevelUnit& unit : units) {
        if (unitLetters(unit.name_) == unitLetters(name)) {
            return unit;
        }
    }
    return std::nullopt;
}

std::string LevelUnit::axisName() const {
    if (inDecibels()) {
        return std::string(name_);
    }
    return name_.ends_with('W') ? "W" : base_;
}

double LevelUnit::toBase(double value) const {
    if (inDecibels()) {
        return scale_ * std::pow(10, value / 20);
    }
    return scale_ * (name_.ends_with('W') ? std::sqrt(value) : value);
}

double LevelUnit::onAxis(double base) const {
    if (inDecibels()) {
        return 20 * std::log10(base / scale_);
    }
    return name_.ends_with('W') ? base * base / (4 * generatorOhms) : base;
}

std::string LevelUnit::show(double base) const {
    return inDecibels() ? fmt::format("{:.1f} {}", onAxis(base), name_)
                        : showWithUnit(onAxis(base), axisName());
}

std::optional<TestLevel> TestLevel::parse(std::string_view text) {
    const std::size_t end = text.find_last_of("0123456789.") + 1;
    std::optional<LevelUnit> unit = LevelUnit::named(text.substr(end));
    std::optional<double> level = plainNumber(text.substr(0, end));
    if (unit && level) {
        // Units are taken in any case, but nobody writes millivolts like this.
        const bool isMega = trimmed(text.substr(end)).starts_with("MV/m");
        level = unit->toBase(*level) * (isMega ? 1e9 : 1);
    } else {
        level = quantity(text, "V/m");
        unit = lowered(text).ends_with("v/m") ? LevelUnit::named("V/m") : std::nullopt;
    }
    return level > 0 && std::isfinite(*level) ? std::optional(TestLevel(*level, unit))
                                              : std::nullopt;
}

TestLevel TestLevel::parseTable(const std::string& text, const std::string& name) {
    std::string plain = text;
    replaceAll(plain, "\u00B5", "u");
    replaceAll(plain, "\u03BC", "u");
    const CsvTable table = measuredTable(plain, name);
    const std::vector<double> frequencies = frequenciesIn(table);
    const auto [column, headerUnit] = levelColumn(table);
    TestLevel curve(0, headerUnit);
    curve.corners_.clear();
    curve.file_ = name;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto [number, written] = table.measure(row, column);
        const std::optional<LevelUnit> unit =
            written.empty() ? headerUnit : LevelUnit::named(written);
        curve.unit_ = row == 0 ? unit : curve.unit_;
        const double level = unit ? unit->toBase(number) : number;
        const bool sameKind = unit && curve.unit_ ? unit->base() == curve.unit_->base()
                                                  : !unit && !curve.unit_ && written.empty();
        if (!sameKind || !(level > 0) || !std::isfinite(level)) {
            throw InputError(
                fmt::format("{}: \"{}\" is no positive level of the same kind as the others",
                            table.where(row), table.text(row, column)));
        }
        curve.corners_.push_back({frequencies[row], level});
    }
    if (frequencies.front() > frequencies.back()) {
        std::ranges::reverse(curve.corners_);
    }
    if (!std::ranges::is_sorted(curve.corners_, {}, &Corner::frequency)) {
        throw InputError(name + ": its frequencies are not in order");
    }
    return curve;
}

double TestLevel::at(double frequency) const {
    constexpr double sameWithin = 1e-9;
    if (!isCurve()) {
        return corners_.front().level;
    }
    double level = 0;
    for (std::size_t i = 0; i < corners_.size(); ++i) {
        const Corner& low = corners_[i];
        const Corner& high = corners_[std::min(i + 1, corners_.size() - 1)];
        if (std::abs(frequency / low.frequency - 1) <= sameWithin) {
            level = std::max(level, low.level);
        } else if (frequency > low.frequency && frequency < high.frequency) {
            const double part =
                std::log(frequency / low.frequency) / std::log(high.frequency / low.frequency);
            level = std::max(level, low.level * std::pow(high.level / low.level, part));
        }
    }
    if (level == 0) {
        throw InputError(fmt::format(
            "{} covers {} to {}, but not {}", file_, showWithUnit(corners_.front().frequency, "Hz"),
            showWithUnit(corners_.back().frequency, "Hz"), showWithUnit(frequency, "Hz")));
    }
    return level;
}

} // namespace fieldline
