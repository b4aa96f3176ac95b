#include "cli/report/board/close_view.hpp"

#include "cli/report/board/board_words.hpp"
#include "cli/report/html.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

constexpr double closeLegendHeight = 40;

std::string casedText(Point place, const char* anchor, const char* colour,
                      const std::string& text) {
    return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}" fill="{}" stroke="#000" )"
                       R"(stroke-width="5" paint-order="stroke">{}</text>)",
                       place.x, place.y, anchor, colour, escaped(text));
}

} // namespace

Bounds boundsAround(const Board& board, const PinAdvice& advice) {
    constexpr double leastReach = 7e-3;
    Bounds bounds = boundsOf(board.nets[advice.pin.net]);
    bounds.include(advice.pin.place);
    for (const RouteShare& piece : advice.route) {
        bounds.include(std::array{piece.from, piece.to});
    }
    const Point reach = std::max(boundsOf(board).longerSide() / 12, leastReach) * Point{1, 1};
    bounds.include(std::array{bounds.centre() - reach, bounds.centre() + reach});
    return bounds;
}

std::string closeView(const std::string& view, const std::string& legend) {
    return fmt::format(
        R"(<svg viewBox="0 0 {0} {2}" font-family="sans-serif" font-size="19" fill="none" )"
        R"(stroke-linecap="round" stroke-linejoin="round">)"
        R"(<rect width="{0}" height="{2}" fill="{3}"/><svg width="{0}" height="{1}">{4}</svg>)"
        R"svg(<g transform="translate(16 {1})" fill="#eee">{5}</g></svg>)svg",
        closeViewSize.x, closeViewSize.y, closeViewSize.y + closeLegendHeight, boardBackground,
        view, legend);
}

std::string casedLine(const std::string& data, const char* colour, double width) {
    return fmt::format(R"(<path stroke="#000" stroke-width="{1:.1f}" d="{0}"/>)"
                       R"(<path stroke="{3}" stroke-width="{2:.1f}" d="{0}"/>)",
                       data, width + 3, width, colour);
}

std::string drawPinMark(const BoardCanvas& canvas, const RankedPin& pin) {
    const Point place = canvas.at(pin.place);
    const bool onLeft = place.x < closeViewSize.x / 2;
    return casedLine(fmt::format("M{:.1f} {:.1f}a11 11 0 1 0 .1 0", place.x, place.y - 11), "#fff",
                     2.5) +
           casedText(place + Point{onLeft ? 10.0 : -10.0, place.y < 50 ? 34.0 : -18.0},
                     onLeft ? "start" : "end", "#fff", pinName(pin));
}

std::string legendEntry(double x, const char* colour, const std::string& text) {
    return fmt::format(R"(<path stroke="{}" stroke-width="5" d="M{} 20h20"/>)"
                       R"(<text x="{}" y="26">{}</text>)",
                       colour, x, x + 30, text);
}

std::string drawScaleBar(const BoardCanvas& canvas) {
    const double longest = 70 / canvas.lengthOf(1);
    double metres = std::pow(10, std::floor(std::log10(longest)));
    const double decade = metres;
    for (const double factor : {2.0, 5.0}) {
        metres = factor * decade <= longest ? factor * decade : metres;
    }
    const double right = closeViewSize.x - 32;
    const double length = canvas.lengthOf(metres);
    return fmt::format(
        R"(<path stroke="#eee" stroke-width="2" fill="none" d="M{} 15v8h-{:.1f}v-8"/>)"
        R"(<text x="{:.0f}" y="26" text-anchor="end">{}</text>)",
        right, length, right - length - 7, showWithUnit(metres, "m"));
}

} // namespace fieldline
