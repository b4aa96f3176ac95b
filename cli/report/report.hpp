#pragma once

#include "cli/report/plot.hpp"

#include <variant>

namespace fieldline {

struct Cell {
    Cell(std::string shown) : text(std::move(shown)) {}

    Cell(const char* shown) : text(shown) {}

    Cell(std::string shown, double value) : text(std::move(shown)), order(value) {}

    std::string text;
    std::optional<double> order; ///< what a numeric column sorts by
    std::string link;            ///< a place on the page, without its #
};

/// A value with an SI prefix, that sorts by its size.
Cell numberCell(double value, const std::string& unit);

struct Table {
    std::vector<std::string> header;
    std::vector<std::vector<Cell>> rows;

    /// With aligned columns, for a terminal.
    [[nodiscard]] std::string plainText() const;

    /// Those of the rows from `first` on, and at most `count`.
    [[nodiscard]] Table part(std::size_t first, std::size_t count) const;
};

/// A self-contained HTML page. All text that it is given stays text.
class Report {
public:
    enum class Tone { neutral, good, bad, doubtful };

    explicit Report(std::string title) : title_(std::move(title)) {}

    /// The answer, in large and in colour, before all else on the page.
    void banner(Tone tone, const std::string& headline, const std::string& detail);

    void heading(const std::string& text);
    void paragraph(const std::string& text);
    void warning(const std::string& text);
    void preformatted(const std::string& text);
    void table(const Table& table);
    void plot(Plot plot);

    /// An SVG document of our own making.
    void drawing(std::string svg);

    /// HTML of our own making, in which the caller has escaped all text. It may leave an element
    /// open around the parts that follow.
    void markup(std::string html);

    /// A table that is shown only after a click on `summary`. Nothing if it has no rows.
    void folded(const std::string& summary, const Table& table);

    /// Adds to the page's style sheet and script.
    void extend(std::string_view style, std::string_view script);

    /// These run gnuplot.
    [[nodiscard]] std::string html() const;
    [[nodiscard]] std::optional<std::string> firstFigure() const;

private:
    struct Drawing {
        std::string svg;
    };

    std::string title_;
    std::string style_;
    std::string script_;
    std::vector<std::variant<std::string, Plot, Drawing>> parts_;
};

} // namespace fieldline
