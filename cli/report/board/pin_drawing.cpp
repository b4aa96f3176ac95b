#include "cli/report/board/pin_drawing.hpp"

#include "cli/report/board/board_canvas.hpp"
#include "cli/report/board/board_words.hpp"
#include "cli/report/board/wave_direction.hpp"
#include "cli/report/html.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <map>

namespace fieldline {
namespace {

constexpr Point closeViewSize{640, 440};
constexpr double closeLegendHeight = 40;
constexpr const char* routeColour = "#ffb020";
constexpr const char* markColour = "#35e0ff";

constexpr double currentRange = 36; ///< dB; weaker current is not drawn
constexpr int currentLevels = 18;
constexpr std::array<std::array<double, 3>, 5> currentColours{
    {{35, 20, 70}, {105, 25, 110}, {190, 55, 85}, {245, 130, 25}, {250, 240, 140}}};

/// The net and the route, and enough around them to tell where on the board they are.
Bounds boundsAround(const Board& board, const PinAdvice& advice) {
    Bounds bounds = boundsOf(board.nets[advice.pin.net]);
    bounds.include(advice.pin.place);
    for (const RouteShare& piece : advice.route) {
        bounds.include(std::array{piece.from, piece.to});
    }
    const Point reach = boundsOf(board).longerSide() / 12 * Point{1, 1};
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

/// A line that shows on any ground.
std::string casedLine(const std::string& data, const char* colour, double width) {
    return fmt::format(R"(<path stroke="#000" stroke-width="{1:.1f}" d="{0}"/>)"
                       R"(<path stroke="{3}" stroke-width="{2:.1f}" d="{0}"/>)",
                       data, width + 3, width, colour);
}

std::string casedText(Point place, const char* anchor, const char* colour,
                      const std::string& text) {
    return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}" fill="{}" stroke="#000" )"
                       R"(stroke-width="5" paint-order="stroke">{}</text>)",
                       place.x, place.y, anchor, colour, escaped(text));
}

std::string drawPinMark(const BoardCanvas& canvas, const RankedPin& pin) {
    const Point place = canvas.at(pin.place);
    const bool onLeft = place.x < closeViewSize.x / 2;
    return casedLine(fmt::format("M{:.1f} {:.1f}a11 11 0 1 0 .1 0", place.x, place.y - 11), "#fff",
                     2.5) +
           casedText(place + Point{onLeft ? 10.0 : -10.0, place.y < 50 ? 34.0 : -18.0},
                     onLeft ? "start" : "end", "#fff", pinName(pin));
}

/// In the SVG's coordinates.
std::string arrowPath(Point from, Point to, double head) {
    const Point back = head / norm(to - from) * (from - to);
    const Point left = to + back + 0.5 * leftOf(back);
    const Point right = to + back - 0.5 * leftOf(back);
    return fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}",
                       from.x, from.y, to.x, to.y, left.x, left.y, to.x, to.y, right.x, right.y);
}

Point onScreen(Point direction) {
    return 1 / norm(direction) * Point{direction.x, -direction.y};
}

/// An arrow from the border towards the middle, or a ring for a wave that comes head-on.
std::string drawWave(const WaveDirection& wave) {
    const Point along = onScreen(wave.heading);
    const Point room = 0.5 * closeViewSize - Point{34, 34};
    const double reach = 1 / std::max(std::abs(along.x) / room.x, std::abs(along.y) / room.y);
    const Point tail = wave.isHeadOn() ? Point{44, 44} : 0.5 * closeViewSize - reach * along;
    std::string svg =
        wave.isHeadOn()
            ? casedLine(fmt::format("M{} {}a12 12 0 1 0 .1 0", tail.x, tail.y - 12), markColour, 4)
            : casedLine(arrowPath(tail, tail + 85 * along, 16), markColour, 5);
    if (wave.hasFieldInPlane()) {
        const Point half = 27 * onScreen(wave.field);
        svg += casedLine(arrowPath(tail, tail + half, 8) + arrowPath(tail, tail - half, 8),
                         "#9dff8a", 2);
    }
    return R"(<g class="wave">)" + svg + "</g>";
}

std::string legendEntry(double x, const char* colour, const std::string& text) {
    return fmt::format(R"(<path stroke="{}" stroke-width="5" d="M{} 20h20"/>)"
                       R"(<text x="{}" y="26">{}</text>)",
                       colour, x, x + 30, text);
}

/// A bar of 1, 2 or 5 times a power of ten, at the right of the legend.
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

Point centreOf(const ReturnCurrent::Cell& cell) {
    return 0.25 * (cell.corners[0] + cell.corners[1] + cell.corners[2] + cell.corners[3]);
}

/// In whole, relative steps, since a page has tens of thousands. All turn the same way, so that
/// those of two layers do not cancel in one path.
std::string cellPath(const BoardCanvas& canvas, const ReturnCurrent::Cell& cell) {
    std::vector<Point> corners;
    for (const Point corner : cell.corners) {
        corners.push_back({std::round(canvas.at(corner).x), std::round(canvas.at(corner).y)});
    }
    if (signedArea(corners) < 0) {
        std::ranges::reverse(corners);
    }
    std::string data = fmt::format("M{:.0f} {:.0f}", corners[0].x, corners[0].y);
    for (std::size_t i = 1; i < corners.size(); ++i) {
        const Point step = corners[i] - corners[i - 1];
        if (step.x == 0 || step.y == 0) {
            data += fmt::format("{}{:.0f}", step.x == 0 ? 'v' : 'h', step.x + step.y);
        } else {
            data += fmt::format("l{:.0f} {:.0f}", step.x, step.y);
        }
    }
    return data + 'z';
}

std::string currentColour(int level) {
    return colourAt(currentColours, level / (currentLevels - 1.0));
}

/// The stronger over the weaker, and a stroke along the strongest current in each square of a grid.
std::string drawCells(const BoardCanvas& canvas, const ReturnCurrent& current) {
    constexpr double strokePitch = 26;
    std::map<int, std::string> byLevel;
    std::map<std::pair<int, int>, const ReturnCurrent::Cell*> strongest;
    for (const ReturnCurrent::Cell& cell : current.cells) {
        const double share = 1 + 20 * std::log10(cell.density) / currentRange;
        const auto isShown = [&](Point corner) {
            return canvas.shows(corner);
        };
        if (!(share > 0) || std::ranges::none_of(cell.corners, isShown)) {
            continue;
        }
        byLevel[std::min(int(share * currentLevels), currentLevels - 1)] += cellPath(canvas, cell);
        const Point square = 1 / strokePitch * canvas.at(centreOf(cell));
        const ReturnCurrent::Cell*& kept = strongest[{int(square.x), int(square.y)}];
        kept = kept == nullptr || cell.density > kept->density ? &cell : kept;
    }
    std::string svg = R"(<g class="current" shape-rendering="crispEdges">)";
    for (const auto& [level, data] : byLevel) {
        svg += fmt::format(R"(<path fill="{}" d="{}"/>)", currentColour(level), data);
    }
    std::string strokes;
    for (const auto& [square, cell] : strongest) {
        const Point half{6 * cell->direction.x, -6 * cell->direction.y};
        const Point start = canvas.at(centreOf(*cell)) - half;
        strokes +=
            fmt::format("M{:.0f} {:.0f}l{:.0f} {:.0f}", start.x, start.y, 2 * half.x, 2 * half.y);
    }
    return svg + fmt::format(R"(</g><path stroke="#fff" stroke-opacity="0.45" stroke-width="1.5" )"
                             R"(d="{}"/>)",
                             strokes);
}

/// The net, the stronger current, and as much of the cause as lies near the board.
Bounds boundsOfCurrent(const Board& board, const PinAdvice& advice, const ReturnCurrent& current) {
    constexpr double leastFramedDensity = 0.03;
    Bounds bounds = boundsAround(board, advice);
    for (const ReturnCurrent::Cell& cell : current.cells) {
        if (cell.density > leastFramedDensity) {
            bounds.include(cell.corners);
        }
    }
    if (current.cause) {
        const Bounds whole = boundsOf(board);
        const double beyond = whole.longerSide() / 4;
        for (const Point point : current.cause->outline) {
            bounds.include(Point{std::clamp(point.x, whole.low.x - beyond, whole.high.x + beyond),
                                 std::clamp(point.y, whole.low.y - beyond, whole.high.y + beyond)});
        }
    }
    return bounds;
}

std::string drawCurrentScale() {
    std::string svg = fmt::format(R"(<text y="26">-{} dB</text>)", currentRange);
    for (int level = 0; level < currentLevels; ++level) {
        svg += fmt::format(R"(<rect x="{}" y="12" width="9.5" height="15" fill="{}"/>)",
                           72 + 9 * level, currentColour(level));
    }
    return svg + fmt::format(R"(<text x="{}" y="26">0</text>)", 80 + 9 * currentLevels);
}

} // namespace

std::string drawRoute(const Board& board, const PinAdvice& advice) {
    const BoardCanvas canvas(boundsAround(board, advice), closeViewSize, 62);
    std::string route;
    for (const RouteShare& piece : advice.route) {
        route += canvas.path({piece.from, piece.to});
    }
    const WaveDirection wave(advice.pin.peak);
    const std::string view = fmt::format(
        R"(<g transform="{}"><use href="#planes"/><use href="#copper" stroke="#464b57"/></g>)"
        R"(<g stroke="#e8ecf4">{}</g><g class="route">{}</g>{}{})",
        canvas.transformFrom(BoardCanvas::whole(board)),
        canvas.copperOf(board.nets[advice.pin.net], 2.5),
        casedLine(route, routeColour, std::max(7.0, canvas.lengthOf(0.4e-3))), drawWave(wave),
        drawPinMark(canvas, advice.pin));
    return closeView(view, legendEntry(0, routeColour, "contributes most") +
                               legendEntry(215, markColour, "wave") +
                               (wave.hasFieldInPlane() ? legendEntry(320, "#9dff8a", "E") : "") +
                               drawScaleBar(canvas));
}

std::string drawReturnCurrent(const Board& board, const PinAdvice& advice,
                              const ReturnCurrent& current) {
    const BoardCanvas canvas(boundsOfCurrent(board, advice, current), closeViewSize, 20);
    std::string tracks;
    for (const Track& track : board.nets[advice.pin.net].tracks) {
        tracks += canvas.path({track.start, track.end});
    }
    std::string view = fmt::format(R"(<use href="#planes" transform="{}"/>)",
                                   canvas.transformFrom(BoardCanvas::whole(board))) +
                       drawCells(canvas, current) + casedLine(tracks, "#fff", 2.5);
    std::string legend = drawCurrentScale() + drawScaleBar(canvas);
    if (current.cause) {
        view +=
            fmt::format(R"(<g class="cause"><title>{}</title>{}</g>)", escaped(current.cause->text),
                        casedLine(canvas.path(current.cause->outline), markColour, 3.5));
        legend += legendEntry(290, markColour, "to blame");
    }
    return closeView(view + drawPinMark(canvas, advice.pin), legend);
}

} // namespace fieldline
