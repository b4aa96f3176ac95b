#include "cli/report/board/board_report.hpp"

#include "cli/report/board/board_canvas.hpp"
#include "cli/report/board/board_drawing.hpp"
#include "cli/report/board/board_page.hpp"
#include "cli/report/board/board_tables.hpp"
#include "cli/report/board/board_words.hpp"
#include "cli/report/board/pin_section.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

/// With all but its first rows folded away. `noun` is what one row stands for.
void reportLongTable(Report& report, const Table& table, const std::string& noun) {
    constexpr std::size_t rowsShown = 12;
    if (table.rows.size() <= 3 * rowsShown / 2) {
        report.table(table);
        return;
    }
    report.table(table.part(0, rowsShown));
    report.folded(counted(table.rows.size() - rowsShown, "more " + noun),
                  table.part(rowsShown, table.rows.size()));
}

void reportFlags(Report& report, const BoardResult& result) {
    const Table grave = flagsTable(result, false);
    const Table harmless = flagsTable(result, true);
    if (grave.rows.empty() && harmless.rows.empty()) {
        return;
    }
    report.heading("Flags");
    if (!grave.rows.empty()) {
        report.paragraph("What the model leaves out, and by how much a net's figure may be too low "
                         "for it. These nets are not known to be safe. Places are KiCad's, in mm.");
        reportLongTable(report, grave, "net");
    }
    report.folded(counted(harmless.rows.size(), "net") + " with only harmless flags, of under 1 dB",
                  harmless);
}

void reportSection(Report& report, const std::string& heading, const std::string& text,
                   const Table& table, const std::string& noun) {
    if (!table.rows.empty()) {
        report.heading(heading);
        report.paragraph(text);
        reportLongTable(report, table, noun);
    }
}

} // namespace

void openBoardReport(Report& report, const BoardResult& result) {
    report.extend(boardPageStyle, boardPageScript);
    const Point size = BoardCanvas::whole(result.board).size();
    report.markup(size.x > 2 * size.y ? R"(<div class="opening wide">)"
                                      : R"(<div class="opening">)");
    report.markup(R"(<div><input id="search" type="search" )"
                  R"(autocomplete="off" aria-label="Find a net, pad or part" )"
                  R"(placeholder="Find a net, pad or part">)");
    report.drawing(drawBoard(result));
    report.markup(R"(<p id="found" aria-live="polite"></p></div><div>)");
    report.heading("The most exposed pins");
    const Table pins = leadingPinsTable(result, false);
    if (pins.rows.empty()) {
        report.paragraph("No pin has a pickup to rank.");
    } else {
        report.table(pins);
        report.markup(R"(<p class="hint">)" + orderOfPins(result) +
                      ". ? marks a figure that may be too low, for a flag or an unread part. Click "
                      "a pin for its causes and remedies, or a net to see it. The board is seen "
                      "from the front.</p>");
    }
    report.markup("</div></div>");
}

void completeBoardReport(Report& report, const BoardResult& result) {
    if (!result.advice.empty()) {
        report.heading("Why they are exposed, and what would help");
    }
    for (std::size_t index = 0; index < result.advice.size(); ++index) {
        reportAdvice(report, result, index);
    }
    reportFlags(report, result);
    reportSection(report, "Parts whose value is not read",
                  "Correct the Value field, or give the value in the file of --overrides.",
                  unreadPartsTable(result), "part");
    reportSection(report, "Ground and supplies", "Their flags are not among those above.",
                  supplyNetsTable(result), "net");
    // One table, so that a click sorts them all.
    if (const Table nets = signalNetsTable(result); !nets.rows.empty()) {
        report.heading("All signal nets; click a heading to sort");
        report.table(nets);
    }
}

} // namespace fieldline
