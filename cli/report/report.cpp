#include "cli/report/report.hpp"

#include "cli/report/html.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace fieldline {
namespace {

constexpr const char* pageStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 920px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; overflow-wrap: anywhere; }
h2 { font-size: 1.15em; margin-top: 1.8em; }
table { border-collapse: collapse; margin: 1em 0; }
th, td { padding: .2em .8em; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top; }
td { max-width: 28em; }
td:first-child:not(:nth-last-child(-n+6)) { overflow-wrap: anywhere; width: 10em; }
th { cursor: pointer; background: #f3f3f3; white-space: nowrap; }
th.numeric { text-align: right; }
th[aria-sort=ascending]::after { content: " \25B2"; }
th[aria-sort=descending]::after { content: " \25BC"; }
td[data-order] { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
pre { background: #f6f6f6; padding: .8em; overflow-x: auto; }
figure { margin: 1em 0; }
figure > svg { width: 100%; height: auto; }
.warning { background: #fff4dc; border-left: 4px solid #e69f00; padding: .4em .8em; }
.banner { color: #fff; background: #4a4a4a; border-radius: 6px; padding: .8em 1.2em; }
.banner strong { display: block; font-size: 1.15em; }
.banner.good, .banner.bad, .banner.doubtful { font-size: 1.1em; }
.banner:is(.good, .bad, .doubtful) strong { font-size: 2em; }
.banner.good { background: #00704f; }
.banner.bad { background: #b3261e; }
.banner.doubtful { background: #f2b632; color: #1c1c1c; }
footer { color: #777; margin-top: 3em; font-size: .85em; }
)";

constexpr const char* sortScript = R"(
for (const head of document.querySelectorAll("th")) {
  head.addEventListener("click", () => {
    const body = head.closest("table").tBodies[0];
    const rising = head.getAttribute("aria-sort") !== "ascending";
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", rising ? "ascending" : "descending");
    const compare = (first, second) => {
      const a = first.cells[head.cellIndex], b = second.cells[head.cellIndex];
      if (a.dataset.order && b.dataset.order) return a.dataset.order - b.dataset.order;
      return a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
    };
    body.append(...[...body.rows].sort((a, b) => rising ? compare(a, b) : compare(b, a)));
  });
}
)";

} // namespace

Cell numberCell(double value, const std::string& unit) {
    if (!std::isfinite(value)) {
        return {"-", 1e300};
    }
    return {unit.empty() ? show(value, 4) : showWithUnit(value, unit), value};
}

std::string Table::plainText() const {
    std::vector<std::vector<Cell>> lines{{header.begin(), header.end()}};
    lines.insert(lines.end(), rows.begin(), rows.end());
    std::vector<std::size_t> widths(header.size());
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            widths[i] = std::max(widths[i], line[i].text.size());
        }
    }
    std::string text;
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            text += fmt::format("  {:<{}}", line[i].text, i + 1 < line.size() ? widths[i] : 1);
        }
        text += '\n';
    }
    return text;
}

Table Table::part(std::size_t first, std::size_t count) const {
    Table some{header};
    for (std::size_t row = first; row < rows.size() && some.rows.size() < count; ++row) {
        some.rows.push_back(rows[row]);
    }
    return some;
}

void Report::banner(Tone tone, const std::string& headline, const std::string& detail) {
    constexpr std::array classes{"neutral", "good", "bad", "doubtful"};
    parts_.emplace(parts_.begin(), fmt::format(R"(<p class="banner {}"><strong>{}</strong> {}</p>)",
                                               classes[static_cast<std::size_t>(tone)],
                                               escaped(headline), escaped(detail)));
}

void Report::heading(const std::string& text) {
    parts_.emplace_back("<h2>" + escaped(text) + "</h2>");
}

void Report::paragraph(const std::string& text) {
    parts_.emplace_back("<p>" + escaped(text) + "</p>");
}

void Report::warning(const std::string& text) {
    parts_.emplace_back("<p class=\"warning\">" + escaped(text) + "</p>");
}

void Report::preformatted(const std::string& text) {
    parts_.emplace_back("<pre>" + escaped(text) + "</pre>");
}

void Report::table(const Table& table) {
    std::string html = "<table><thead><tr>";
    for (std::size_t column = 0; column < table.header.size(); ++column) {
        const bool isNumeric = !table.rows.empty() && column < table.rows.front().size() &&
                               table.rows.front()[column].order;
        html += fmt::format("<th{}>{}</th>", isNumeric ? R"( class="numeric")" : "",
                            escaped(table.header[column]));
    }
    html += "</tr></thead><tbody>\n";
    for (const auto& row : table.rows) {
        html += "<tr>";
        for (const Cell& cell : row) {
            const std::string order = cell.order ? " data-order=\"" + show(*cell.order) + "\"" : "";
            std::string content = escaped(cell.text);
            if (!cell.link.empty()) {
                content = fmt::format(R"(<a href="#{}">{}</a>)", escaped(cell.link), content);
            }
            html += fmt::format("<td{}>{}</td>", order, content);
        }
        html += "</tr>\n";
    }
    parts_.emplace_back(html + "</tbody></table>");
}

void Report::plot(Plot plot) {
    parts_.emplace_back(std::move(plot));
}

void Report::drawing(std::string svg) {
    parts_.emplace_back(Drawing{std::move(svg)});
}

void Report::markup(std::string html) {
    parts_.emplace_back(std::move(html));
}

void Report::folded(const std::string& summary, const Table& table) {
    if (!table.rows.empty()) {
        markup("<details><summary>" + escaped(summary) + "</summary>");
        this->table(table);
        markup("</details>");
    }
}

void Report::extend(std::string_view style, std::string_view script) {
    style_ += style;
    script_ += script;
}

std::string Report::html() const {
    std::string body;
    for (const auto& part : parts_) {
        if (const auto* const text = std::get_if<std::string>(&part)) {
            body += *text + "\n";
        } else if (const auto* const drawing = std::get_if<Drawing>(&part)) {
            body += "<figure>" + drawing->svg + "</figure>\n";
        } else if (const auto svg = renderSvg(std::get<Plot>(part))) {
            body += "<figure>" + *svg + "</figure>\n";
        } else {
            body += R"(<p class="warning">No plot of ")" + escaped(std::get<Plot>(part).title) +
                    "\": gnuplot is not installed, or there is nothing to draw.</p>\n";
        }
    }
    return fmt::format("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                       "<title>{0}</title><style>{1}</style></head>\n<body><h1>{0}</h1>\n{2}"
                       "<footer>Fieldline {3}</footer><script>{4}</script></body></html>\n",
                       escaped(title_), pageStyle + style_, body, FIELDLINE_VERSION,
                       sortScript + script_);
}

std::optional<std::string> Report::firstFigure() const {
    for (const auto& part : parts_) {
        if (const auto* const drawing = std::get_if<Drawing>(&part)) {
            return drawing->svg;
        }
        if (const auto* const plot = std::get_if<Plot>(&part)) {
            return renderSvg(*plot);
        }
    }
    return std::nullopt;
}

} // namespace fieldline
