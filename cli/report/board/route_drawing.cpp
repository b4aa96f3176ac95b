#include "cli/report/board/route_drawing.hpp"

#include "cli/report/board/close_view.hpp"
#include "cli/report/board/wave_direction.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

constexpr const char* routeColour = "#ffb020";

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

} // namespace fieldline
