#include "cli/report/board/pin_section.hpp"

#include "cli/report/board/board_tables.hpp"
#include "cli/report/board/board_words.hpp"
#include "cli/report/board/current_drawing.hpp"
#include "cli/report/board/route_drawing.hpp"
#include "cli/report/board/wave_direction.hpp"
#include "cli/report/html.hpp"
#include "cli/report/result_views.hpp"
#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

std::string headlineOf(const BoardResult& result, std::size_t index) {
    const RankedPin& pin = result.advice[index].pin;
    const double field = result.bench.field;
    std::string limit;
    if (pin.limit && pin.margin) {
        const double margin = *pin.margin;
        limit = fmt::format(R"(, <span class="{0}">{1:.1f} dB {0} its limit of {2}</span>)",
                            margin < 0 ? "over" : "under", std::abs(margin),
                            showWithUnit(*pin.limit, "V"));
    }
    return fmt::format(R"(<h3><b>{}</b> {} on <a href="#{}">{}</a>: {} at {}{}</h3>)", index + 1,
                       escaped(pinName(pin)), netAnchor(pin.net),
                       escaped(oneLine(result.board.nets[pin.net].name)),
                       showWithUnit(voltsOf(pin.peak, field), "V"),
                       showWithUnit(pin.peak.frequency, "Hz"), limit);
}

Plot curveOfPin(const PinAdvice& advice, double field) {
    const std::vector<double>& frequencies = advice.frequencies;
    Plot plot{
        "", frequencyAxis(frequencies), {"worst case at " + showWithUnit(field, "V/m"), "V", true}};
    plot.isSmall = true;
    plot.x.logarithmic = frequencies.back() >= 10 * frequencies.front();
    plot.series.push_back({"", frequencies, advice.volts});
    if (const std::optional<double> limit = advice.pin.limit) {
        plot.series.push_back({"limit",
                               {frequencies.front(), frequencies.back()},
                               {*limit, *limit},
                               Series::Style::dashed});
    }
    plot.series.push_back({"",
                           {advice.pin.peak.frequency},
                           {voltsOf(advice.pin.peak, field)},
                           Series::Style::points});
    return plot;
}

std::string bandsInWords(const RankedPin& pin, double field) {
    std::vector<std::string> bands;
    for (std::size_t band = 0; band < bandTops.size(); ++band) {
        if (pin.bands[band]) {
            bands.push_back(bandName(band) + ": " +
                            showWithUnit(voltsOf(pin.bands[band], field), "V"));
        }
    }
    return bands.size() > 1 ? fmt::format("{}", fmt::join(bands, ". ")) : "";
}

std::string routeInWords(const Board& board, const std::vector<RouteShare>& route) {
    if (route.empty()) {
        return "";
    }
    double length = 0;
    double share = 0;
    std::vector<std::string> layers;
    for (const RouteShare& piece : route) {
        length += norm(piece.to - piece.from);
        share += piece.share;
        const std::string& layer = board.stackup.layers[piece.layer].name;
        if (std::ranges::count(layers, layer) == 0) {
            layers.push_back(layer);
        }
    }
    const RouteShare& greatest = *std::ranges::max_element(route, {}, &RouteShare::share);
    return fmt::format("{} on {} gives {:.0f} % of the peak{}. {} from {} to {}",
                       showWithUnit(length, "m"), fmt::join(layers, " and "), 100 * share,
                       share >= 1.005 ? "; the rest works against it" : "",
                       route.size() > 1 ? "Its strongest piece runs" : "It runs",
                       kicadCoordinates(greatest.from), kicadCoordinates(greatest.to));
}

std::string flagsInWords(const RankedPin& pin, const RankedNet* net) {
    const double worth = pin.worthOfFlags;
    if (net == nullptr || isHarmlessWorth(worth)) {
        return "";
    }
    return fmt::format("The figure may be too low{}: {}",
                       std::isfinite(worth) ? fmt::format(" by {:.1f} dB", worth) : "",
                       net->model.findings.empty() ? "flags of joined nets" : gravestFlagOf(*net));
}

std::string factsOf(const BoardResult& result, const PinAdvice& advice) {
    const RankedPin& pin = advice.pin;
    const WorstCase& angles = pin.peak.worst;
    std::string html;
    const auto add = [&](const char* name, const std::string& text) {
        html += text.empty() ? "" : fmt::format("<dt>{}</dt><dd>{}</dd>", name, escaped(text));
    };
    add("Load", pin.load);
    add("Bands", bandsInWords(pin, result.bench.field));
    add("Wave",
        fmt::format("{} (theta {}, phi {}, psi {})", WaveDirection(pin.peak).inWords(),
                    std::lround(angles.theta), std::lround(angles.phi), std::lround(angles.psi)));
    add("Route", routeInWords(result.board, advice.route));
    if (advice.returnCurrent && advice.returnCurrent->cause) {
        add("To blame", advice.returnCurrent->cause->text);
    }
    add("Flags", flagsInWords(pin, netsByIndex(result)[pin.net]));
    add("Unread",
        pin.unreadPart.empty() ? "" : "The value of " + pin.unreadPart + " in its circuit");
    return "<dl>" + html + "</dl>";
}

Table remediesOf(const PinAdvice& advice, double field) {
    std::vector<Remedy> remedies = advice.remedies;
    std::ranges::stable_sort(remedies, std::greater{}, &Remedy::gain);
    Table table{{"One change", "Effect", "Pickup"}};
    for (const Remedy& remedy : remedies) {
        const double volts = voltsOf(advice.pin.peak, field) / std::pow(10, remedy.gain / 20);
        const std::string effect =
            std::isfinite(remedy.gain) ? signedDecibels(-remedy.gain) : "shields it";
        table.rows.push_back(
            {remedy.text, Cell(effect, -std::min(remedy.gain, 1e300)), numberCell(volts, "V")});
    }
    return table;
}

} // namespace

void reportAdvice(Report& report, const BoardResult& result, std::size_t index) {
    const PinAdvice& advice = result.advice[index];
    report.markup(fmt::format(R"(<section class="pin" id="{}">{}<div class="figures">)",
                              adviceAnchor(index), headlineOf(result, index)));
    if (advice.frequencies.size() > 1) {
        report.plot(curveOfPin(advice, result.bench.field));
    }
    report.drawing(drawRoute(result.board, advice));
    if (advice.returnCurrent) {
        report.markup(
            fmt::format("<figure>{}<figcaption>Return current at {}. A field couples in where it "
                        "flows.</figcaption></figure>",
                        drawReturnCurrent(result.board, advice, *advice.returnCurrent),
                        showWithUnit(advice.pin.peak.frequency, "Hz")));
    }
    report.markup(R"(</div><div class="facts">)" + factsOf(result, advice));
    if (!advice.remedies.empty()) {
        report.table(remediesOf(advice, result.bench.field));
    }
    report.markup("</div></section>");
}

} // namespace fieldline
