#include "analyses/immunity/immunity_points.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/platform.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "formats/tables/csv_reader.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>

namespace fieldline {
namespace {

constexpr std::array statusNames{"found", "no_failure", "no_convergence", "crashed"};
/// Keeps such a point known for what it is when it is written again.
constexpr const char* doubtOfEarlierVersion = "from an earlier version";

std::vector<std::size_t> numbersFromOne(const std::string& cell) {
    std::vector<std::size_t> indices;
    for (const std::string_view word : words(cell)) {
        if (const double number = plainNumber(word).value_or(0); number >= 1 && number < 1e6) {
            indices.push_back(static_cast<std::size_t>(number) - 1);
        }
    }
    return indices;
}

/// Without the apostrophe that keeps a spreadsheet from taking it for a formula.
std::string plainText(const std::string& cell) {
    return cell.substr(cell.starts_with('\'') ? 1 : 0);
}

/// What has been added to the columns since version 0.1.0.
void readLaterColumns(const CsvTable& table, std::size_t row, ImmunityPoint& point) {
    const auto text = [&](const char* column) {
        return table.find(column) ? plainText(table.text(row, table.column(column))) : "";
    };
    const auto number = [&](const char* column) {
        return text(column).empty() ? 0 : table.number(row, table.column(column));
    };
    point.criterion = table.find("unmoved") ? text("criterion") : "";
    point.unmoved = numbersFromOne(text("unmoved"));
    point.timing = {number("phase"), lowered(text("rise")) == "sudden"};
    point.sureUpTo = number("esure");
    point.predatesDoubts = !table.find("doubt") || text("doubt") == doubtOfEarlierVersion;
    point.doubt = point.predatesDoubts ? "" : text("doubt");
}

} // namespace

std::string Timing::inWords() const {
    std::vector<std::string> parts;
    if (phase != 0) {
        parts.push_back(fmt::format("has a phase of {:.0f} degrees", phase));
    }
    if (isSudden) {
        parts.emplace_back("rises within one cycle");
    }
    if (isReversed) {
        parts.emplace_back("has the opposite polarity");
    }
    if (shift != 0) {
        parts.push_back(fmt::format("comes {} {} than in the deck",
                                    showWithUnit(std::abs(shift), "s"),
                                    shift > 0 ? "later" : "earlier"));
    }
    return fmt::format("{}", fmt::join(parts, " and "));
}

CsvWriter immunityCsv(const std::vector<ImmunityPoint>& points, const std::string& sweep,
                      const std::optional<TestLevel>& level) {
    CsvWriter csv({"f_hz", "e_fail", "status", "e_pass", "margin_db", "theta", "phi", "psi",
                   "sweep", "criterion", "unmoved", "phase", "rise", "e_sure", "doubt"});
    for (const ImmunityPoint& point : points) {
        std::string unmoved;
        for (const std::size_t criterion : point.unmoved) {
            unmoved += (unmoved.empty() ? "" : " ") + std::to_string(criterion + 1);
        }
        const std::string doubt = point.predatesDoubts ? doubtOfEarlierVersion : point.doubt;
        csv << point.frequency << point.failing
            << statusNames[static_cast<std::size_t>(point.status)] << point.passed
            << (level ? point.marginOver(*level) : NAN) << point.theta << point.phi << point.psi
            << sweep << point.criterion << unmoved << point.timing.phase
            << (point.timing.isSudden ? "sudden" : "smooth") << point.sureUpTo << doubt;
    }
    return csv;
}

CsvWriter pulseCsv(const ImmunityPoint& point, double deckPeak,
                   const std::optional<TestLevel>& level) {
    return dischargeCsv(point, deckPeak, level, NAN, false);
}

CsvWriter dischargeCsv(const ImmunityPoint& point, double deckPeak,
                       const std::optional<TestLevel>& level, double amperesPerVolt,
                       bool isInVolts) {
    const double toPeak = isInVolts ? amperesPerVolt : 1;
    CsvWriter csv({"scale", "peak", "status", "peak_pass", "margin_db", "theta", "phi", "psi",
                   "criterion", "polarity", "shift_s", "charging_voltage", "doubt"});
    csv << point.failing / deckPeak << toPeak * point.failing
        << statusNames[static_cast<std::size_t>(point.status)] << toPeak * point.passed
        << (level ? point.marginOver(*level) : NAN) << point.theta << point.phi << point.psi
        << point.criterion << (point.timing.isReversed ? -1.0 : 1.0) << point.timing.shift
        << toPeak * point.failing / amperesPerVolt << point.doubt;
    return csv;
}

std::vector<ImmunityPoint> readImmunityPoints(const std::string& text, const std::string& name,
                                              const std::string& sweep) {
    const CsvTable table(
        text, name, [](const std::string& column) { return column == "efail"; }, "f_hz and e_fail");
    std::vector<ImmunityPoint> points;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto cell = [&](const char* column) {
            return lowered(table.text(row, table.column(column)));
        };
        const auto number = [&](const char* column) {
            return cell(column).empty() ? NAN : table.number(row, table.column(column));
        };
        if (cell("sweep") != sweep) {
            throw InputError(table.where(row) +
                             ": this point comes from another deck or other settings");
        }
        const auto* const status = std::ranges::find(statusNames, cell("status"));
        if (status == statusNames.end() ||
            (status == statusNames.begin()) != (number("e_fail") > 0)) {
            throw InputError(table.where(row) + ": status \"" + cell("status") +
                             "\" does not go with e_fail \"" + cell("e_fail") + "\"");
        }
        points.push_back({table.number(row, table.column("f_hz")),
                          static_cast<ImmunityPoint::Status>(status - statusNames.begin()),
                          number("e_fail"), number("e_pass"), number("theta"), number("phi"),
                          number("psi")});
        readLaterColumns(table, row, points.back());
    }
    return points;
}

Journal::Journal(std::filesystem::path path, const std::vector<ImmunityPoint>& known,
                 std::string sweep, std::optional<TestLevel> level)
    : path_(std::move(path)), sweep_(std::move(sweep)), level_(std::move(level)) {
    if (!path_.empty()) {
        writeFile(path_, immunityCsv(known, sweep_, level_).text());
    }
}

void Journal::add(const ImmunityPoint& point) const {
    const std::string text = immunityCsv({point}, sweep_, level_).text();
    if (!path_.empty() &&
        !(std::ofstream(path_, std::ios::app) << text.substr(text.find('\n') + 1) << std::flush)) {
        throw InputError("cannot write " + path_.string() + ": " +
                         std::generic_category().message(errno));
    }
}

std::vector<ImmunityPoint> Journal::recover(const std::filesystem::path& path,
                                            const std::string& sweep) {
    const std::string text = readText(path, 100);
    return readImmunityPoints(text.substr(0, text.rfind('\n')), path.string(), sweep);
}

} // namespace fieldline
