#include "formats/tables/csv_reader.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

std::vector<std::string> cellsOf(std::string_view line, char separator) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (std::size_t i = 0; i < line.size(); ++i) {
        if (line[i] == '"' && quoted && line.substr(i).starts_with("\"\"")) {
            cells.back() += line[++i];
        } else if (line[i] == '"') {
            quoted = !quoted;
        } else if (line.substr(i).starts_with("\u00A0")) {
            cells.back() += ' ';
            ++i;
        } else if (line.substr(i).starts_with("\u2212")) {
            cells.back() += '-';
            i += 2;
        } else if (line[i] != separator || quoted) {
            cells.back() += line[i];
        } else if (separator != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) {
        cell = trimmed(cell);
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

std::string plainName(const std::string& cell) {
    std::string name = lowered(cell);
    std::erase_if(name, [](unsigned char c) { return std::isalnum(c) == 0; });
    return name;
}

/// "100 MHz" without its unit.
std::string numberPart(std::string_view cell) {
    const std::size_t end = cell.find_last_of("0123456789.") + 1;
    const std::string_view unit = trimmed(cell.substr(end));
    const bool isUnit = !unit.empty() && std::isalpha(static_cast<unsigned char>(unit[0])) != 0;
    return std::string(isUnit ? cell.substr(0, end) : cell);
}

std::optional<double> withMark(std::string cell, char mark) {
    cell = withoutThousands(numberPart(cell));
    if (contains(cell, mark == ',' ? "." : ",")) {
        return std::nullopt;
    }
    std::ranges::replace(cell, ',', '.');
    return plainNumber(cell);
}

/// Such as 1,234: a decimal comma, or a thousand and more.
bool couldBeThousands(std::string_view cell, char mark) {
    cell.remove_prefix(cell.starts_with('-') ? 1 : 0);
    const std::size_t at = cell.find(mark);
    return at >= 1 && at <= 3 && cell.size() == at + 4 && cell.front() != '0' &&
           cell.find_first_not_of("0123456789", at + 1) == std::string_view::npos;
}

bool hasNumber(const std::vector<std::string>& cells) {
    return std::ranges::any_of(
        cells, [](const std::string& cell) { return withMark(cell, '.') || withMark(cell, ','); });
}

/// Such a row looks like a comment, but has lost a number.
bool startsWithSpreadsheetError(std::string_view line) {
    const std::string start = lowered(line.substr(0, line.find_first_of(",;\t")));
    const bool marked =
        start.starts_with('#') && start.size() < line.size() && !contains(start, " ");
    // Their names differ by language, as in #VALUE! and #WERT!; #### is a column too narrow.
    return marked && (start.ends_with('!') || start.ends_with('?') || start == "#n/a" ||
                      start == "#nv" || start.ends_with("##"));
}

/// The line at `next` and those that an open quote joins to it. Nothing if the quote never closes.
std::optional<std::string> takeRecord(const std::vector<std::string_view>& lines,
                                      std::size_t& next) {
    std::string record;
    bool quoted = false;
    while (next < lines.size()) {
        const std::string_view line = lines[next++];
        record += line;
        quoted = quoted != (std::ranges::count(line, '"') % 2 == 1);
        if (!quoted) {
            return record;
        }
        record += '\n';
    }
    return std::nullopt;
}

} // namespace

CsvTable::CsvTable(const std::string& text, std::string name,
                   bool (*isKeyColumn)(const std::string&), const std::string& keyColumnInWords,
                   std::vector<std::string> textColumns)
    : name_(std::move(name)), textColumns_(std::move(textColumns)) {
    const std::vector<std::string_view> lines = split(text, '\n');
    for (std::size_t next = 0; next < lines.size();) {
        const std::size_t number = next + 1;
        const bool mayGoOn = !header_.empty() && !textColumns_.empty();
        const auto record = mayGoOn ? takeRecord(lines, next) : std::string(lines[next++]);
        if (!record) {
            throw InputError(fmt::format("{}:{}: a quote is never closed", name_, number));
        }
        const std::string_view line = *record;
        // A header may be a comment, and so may a title that only looks like one.
        if (rows_.empty()) {
            tryAsHeader(line, number, isKeyColumn);
        }
        std::vector<std::string> cells = cellsOf(line, separator_);
        const bool comment = trimmed(line).find_first_of("#!%") == 0 &&
                             !startsWithSpreadsheetError(trimmed(line)) &&
                             !(isText(0) && hasNumber(cells));
        // A lone word such as END, or the header again, is no row of data.
        const bool words = !hasNumber(cells) &&
                           (rows_.empty() || cells.size() < 2 || plainName(cells[0]) == header_[0]);
        if (header_.empty() || comment || words) {
            continue;
        }
        if (cells.size() > header_.size()) {
            throw InputError(fmt::format("{}:{}: {} cells under {} names; a decimal comma or a "
                                         "thousands separator needs semicolons or quotes",
                                         name_, number, cells.size(), header_.size()));
        }
        cells.resize(header_.size());
        rows_.push_back({number, std::move(cells)});
    }
    if (header_.empty()) {
        throw InputError(fmt::format("{} has no header row with {}", name_, keyColumnInWords));
    }
    findDecimalMark();
}

void CsvTable::tryAsHeader(std::string_view line, std::size_t number,
                           bool (*isKeyColumn)(const std::string&)) {
    for (const char separator : {'\t', ';', ',', '|', ' '}) {
        std::vector<std::string> names = cellsOf(line, separator);
        if (names.size() < 2 || hasNumber(names)) {
            continue;
        }
        std::ranges::transform(names, names.begin(), plainName);
        if (std::ranges::any_of(names, isKeyColumn)) {
            header_ = names;
            headerLine_ = number;
            separator_ = separator;
            return;
        }
    }
}

bool CsvTable::isText(std::size_t column) const {
    return column < header_.size() && std::ranges::count(textColumns_, header_[column]) > 0;
}

// One cell that can be read only one way settles it for the file.
void CsvTable::findDecimalMark() {
    std::optional<std::string> doubt;
    bool hasDecimalComma = false;
    bool hasPoint = false;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
        for (std::size_t column = 0; column < header_.size(); ++column) {
            const std::string written = isText(column) ? "" : numberPart(text(row, column));
            const std::string cell = withoutThousands(written);
            if (const std::size_t at = written.find_first_of(",.' "); cell != written) {
                thousandsMark_ = written[at];
            }
            if (contains(cell, ",") && withMark(cell, ',')) {
                hasDecimalComma = hasDecimalComma || !couldBeThousands(cell, ',');
                doubt = doubt.value_or(where(row) + ": " + cell);
            }
            hasPoint = hasPoint || (contains(cell, ".") && withMark(cell, '.'));
        }
    }
    if (hasDecimalComma || thousandsMark_ == ',' || thousandsMark_ == '.') {
        decimalMark_ = hasDecimalComma || thousandsMark_ == '.' ? ',' : '.';
        return;
    }
    if (doubt && (hasPoint || separator_ != ';')) {
        throw InputError(*doubt +
                         " may have a decimal comma or a thousands separator; save plain numbers");
    }
    decimalMark_ = doubt ? ',' : '.';
}

std::optional<std::size_t> CsvTable::find(const std::string& name) const {
    if (std::ranges::count(header_, name) > 1) {
        throw InputError(fmt::format("{} has two columns named {}", name_, name));
    }
    const auto found = std::ranges::find(header_, name);
    return found == header_.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - header_.begin());
}

std::size_t CsvTable::column(const std::string& name) const {
    if (const auto found = find(plainName(name))) {
        return *found;
    }
    throw InputError(fmt::format("{} has no column {}", name_, name));
}

const std::string& CsvTable::text(std::size_t row, std::size_t column) const {
    return rows_[row].cells[column];
}

double CsvTable::number(std::size_t row, std::size_t column) const {
    const auto [value, unit] = measure(row, column);
    if (!unit.empty()) {
        throw InputError(fmt::format("{}: column {} has \"{}\", which is no plain number",
                                     where(row), header_[column], text(row, column).substr(0, 40)));
    }
    return value;
}

std::pair<double, std::string> CsvTable::measure(std::size_t row, std::size_t column) const {
    const std::string& cell = text(row, column);
    std::string digits = numberPart(cell);
    std::string unit = cell.substr(digits.size());
    replaceAll(unit, "\u00B5", "u");
    if (thousandsMark_ != decimalMark_ && couldBeThousands(digits, thousandsMark_)) {
        std::erase(digits, thousandsMark_);
    }
    if (const auto value = withMark(digits, decimalMark_)) {
        return {*value, plainName(unit)};
    }
    const std::string fault =
        cell.empty() ? "is empty"
                     : fmt::format("has \"{}\", which is no plain number with a decimal {}",
                                   cell.substr(0, 40), decimalMark_ == ',' ? "comma" : "point");
    throw InputError(fmt::format("{}: column {} {}", where(row), header_[column], fault));
}

std::string CsvTable::where(std::size_t row) const {
    return fmt::format("{}:{}", name_, rows_[row].line);
}

} // namespace fieldline
