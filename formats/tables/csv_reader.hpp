#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fieldline {

/// A table as spreadsheets and instruments save it: with commas, semicolons, tabs or blanks, title
/// rows, empty rows, quotes, and decimal commas. Errors are InputError, with file and line.
class CsvTable {
public:
    /// The header is the first row that has a cell for which `isKeyColumn` holds. Names are given
    /// to it, and to find(), in lower case without spaces and punctuation: "F (Hz)" is "fhz".
    /// Cells of `textColumns` are the user's own names: they may begin like a comment, look like a
    /// number, or go on over several lines within quotes.
    CsvTable(const std::string& text, std::string name, bool (*isKeyColumn)(const std::string&),
             const std::string& keyColumnInWords, std::vector<std::string> textColumns = {});

    [[nodiscard]] const std::vector<std::string>& header() const { return header_; }

    [[nodiscard]] std::size_t rows() const { return rows_.size(); }

    /// Throws if two columns have the name.
    [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;
    [[nodiscard]] std::size_t column(const std::string& name) const;

    [[nodiscard]] const std::string& text(std::size_t row, std::size_t column) const;
    /// Throws if a unit follows the number.
    [[nodiscard]] double number(std::size_t row, std::size_t column) const;

    /// The number, and any unit after it in the form of the header's names.
    [[nodiscard]] std::pair<double, std::string> measure(std::size_t row, std::size_t column) const;

    /// "file:line" of a row.
    [[nodiscard]] std::string where(std::size_t row) const;

    [[nodiscard]] std::string headerPlace() const {
        return name_ + ":" + std::to_string(headerLine_);
    }

    [[nodiscard]] const std::string& name() const { return name_; }

private:
    struct Row {
        std::size_t line;
        std::vector<std::string> cells;
    };

    void tryAsHeader(std::string_view line, std::size_t number,
                     bool (*isKeyColumn)(const std::string&));
    void findDecimalMark();
    [[nodiscard]] bool isText(std::size_t column) const;

    std::string name_;
    std::vector<std::string> textColumns_;
    std::size_t headerLine_ = 0;
    char separator_ = ',';
    char decimalMark_ = '.';
    char thousandsMark_ = 0;
    std::vector<std::string> header_;
    std::vector<Row> rows_;
};

} // namespace fieldline
