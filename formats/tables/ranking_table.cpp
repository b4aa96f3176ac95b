#include "formats/tables/ranking_table.hpp"

#include "formats/tables/csv_reader.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace fieldline {
namespace {

/// Nothing for an empty cell, or a column that the file lacks.
std::optional<double> figureAt(const CsvTable& table, std::size_t row, std::string name) {
    std::erase(name, '_');
    const std::optional<std::size_t> column = table.find(name);
    if (!column || table.text(row, *column).empty()) {
        return std::nullopt;
    }
    const double value = table.number(row, *column);
    if (value < 0) {
        throw InputError(fmt::format("{}: column {} has {}, which is negative", table.where(row),
                                     name, table.text(row, *column)));
    }
    return value;
}

std::string wordsAt(const CsvTable& table, std::size_t row, const std::string& name) {
    const std::optional<std::size_t> column = table.find(name);
    return column ? table.text(row, *column) : "";
}

RankingRow rankingRow(const CsvTable& table, std::size_t row) {
    RankingRow result;
    result.place = table.where(row);
    result.net = table.text(row, table.column("net"));
    result.pad = wordsAt(table, row, "pad");
    result.volts = figureAt(table, row, "v_max");
    result.frequency = figureAt(table, row, "f_hz");
    for (std::size_t band = 0; band < bandColumns.size(); ++band) {
        result.bands[band] = figureAt(table, row, bandColumns[band]);
    }
    // Only a net that picks something up has a frequency.
    if (result.frequency && result.volts.value_or(0) == 0) {
        throw InputError(fmt::format("{}: v_max is \"{}\", but the net has a worst frequency; its "
                                     "digits were lost when the file was saved",
                                     result.place, wordsAt(table, row, "vmax")));
    }
    return result;
}

RankingConditions conditionsAt(const CsvTable& table, std::size_t row) {
    const auto positive = [&](const std::string& name) {
        const double value = table.number(row, table.column(name));
        if (value <= 0) {
            throw InputError(fmt::format("{}: column {} has {}, which is not positive",
                                         table.where(row), name, show(value)));
        }
        return value;
    };
    RankingConditions conditions{positive("field_v_per_m"), positive("from_hz"), positive("to_hz")};
    conditions.loads = table.text(row, table.column("loads"));
    conditions.planes = table.text(row, table.column("planes"));
    return conditions;
}

RankingConditions conditionsOfAll(const CsvTable& table) {
    const auto members = [](const RankingConditions& one) {
        return std::tuple{one.field, one.from, one.to, one.loads, one.planes};
    };
    RankingConditions first = conditionsAt(table, 0);
    for (std::size_t row = 1; row < table.rows(); ++row) {
        if (members(conditionsAt(table, row)) != members(first)) {
            throw InputError(fmt::format("{}: its field, band, loads or planes are not those of "
                                         "{}; give the ranking of one run",
                                         table.where(row), table.where(0)));
        }
    }
    return first;
}

/// A spreadsheet saves a number as its cell shows it.
bool hasRoundedFigures(const std::vector<RankingRow>& rows) {
    const auto isFigure = [](const RankingRow& row) {
        return row.volts.value_or(0) > 0;
    };
    const auto isShort = [&](const RankingRow& row) {
        return isFigure(row) && show(*row.volts, 2) == show(*row.volts, 10);
    };
    return 2 * std::ranges::count_if(rows, isShort) > std::ranges::count_if(rows, isFigure);
}

} // namespace

RankingTable parseRankingTable(const std::string& text, const std::string& file) {
    const CsvTable table(text, file, [](const std::string& name) { return name == "vmax"; },
                         "net and v_max, as `fieldline board --csv` writes it",
                         {"net", "status", "pad", "pair", "loads", "planes"});
    if (table.find("load") && !table.find("lengthm")) {
        throw InputError(file + " has a row for each pad; give the file that --csv wrote");
    }
    static_cast<void>(table.column("net"));
    if (table.rows() == 0) {
        throw InputError(file + " has no nets under its header");
    }
    RankingTable ranking;
    ranking.file = file;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        ranking.rows.push_back(rankingRow(table, row));
    }
    if (table.find("fieldvperm")) {
        ranking.conditions = conditionsOfAll(table);
    }
    ranking.isRounded = hasRoundedFigures(ranking.rows);
    return ranking;
}

} // namespace fieldline
