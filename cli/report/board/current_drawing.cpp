#include "cli/report/board/current_drawing.hpp"

#include "cli/report/board/close_view.hpp"
#include "cli/report/html.hpp"

#include <fmt/core.h>

#include <map>

namespace fieldline {
namespace {

constexpr double currentRange = 36; ///< dB; weaker current is not drawn
constexpr int currentLevels = 18;
constexpr std::array<std::array<double, 3>, 5> currentColours{
    {{35, 20, 70}, {105, 25, 110}, {190, 55, 85}, {245, 130, 25}, {250, 240, 140}}};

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
                        casedLine(canvas.path(current.cause->outline), markColour, 2.5));
        legend += legendEntry(290, markColour, "to blame");
    }
    return closeView(view + drawPinMark(canvas, advice.pin), legend);
}

} // namespace fieldline
