#include "cli/report/board/board_canvas.hpp"

#include <fmt/core.h>

#include <map>

namespace fieldline {
namespace {

/// m. A board of one pad has no size.
constexpr double leastShownSide = 4e-3;

Point sizeShown(const Bounds& bounds) {
    return {std::max(bounds.size().x, leastShownSide), std::max(bounds.size().y, leastShownSide)};
}

} // namespace

std::string colourAt(ColourScale scale, double share) {
    const double place = std::clamp(share, 0.0, 0.9999) * double(scale.size() - 1);
    const auto stop = static_cast<std::size_t>(place);
    std::string colour = "#";
    for (std::size_t part = 0; part < 3; ++part) {
        const double value =
            std::lerp(scale[stop][part], scale[stop + 1][part], place - double(stop));
        colour += fmt::format("{:02x}", static_cast<int>(value));
    }
    return colour;
}

Bounds boundsOf(const Net& net) {
    Bounds bounds;
    for (const Track& track : net.tracks) {
        bounds.include(track.start);
        bounds.include(track.end);
    }
    for (const Land& land : net.lands) {
        bounds.include(land.centre);
    }
    return bounds;
}

Bounds boundsOf(const Board& board) {
    Bounds bounds;
    for (const std::vector<Point>& edge : board.edges) {
        bounds.include(edge);
    }
    for (const Pour& pour : board.pours) {
        if (pour.isFilled) {
            bounds.include(pour.outline);
        }
    }
    for (const Net& net : board.nets) {
        if (const Bounds copper = boundsOf(net); !copper.isEmpty()) {
            bounds.include(std::array{copper.low, copper.high});
        }
    }
    if (bounds.isEmpty()) {
        bounds.include(Point{});
    }
    return bounds;
}

BoardCanvas::BoardCanvas(const Bounds& shown, Point size, double margin)
    : centre_(shown.centre()), size_(size),
      scale_(std::min((size.x - 2 * margin) / sizeShown(shown).x,
                      (size.y - 2 * margin) / sizeShown(shown).y)) {}

BoardCanvas BoardCanvas::whole(const Board& board) {
    constexpr double width = 900;
    constexpr double margin = 25;
    const Bounds bounds = boundsOf(board);
    const double aspect = std::clamp(sizeShown(bounds).y / sizeShown(bounds).x, 0.2, 0.9);
    return {bounds, {width, std::round(aspect * (width - 2 * margin) + 2 * margin)}, margin};
}

Point BoardCanvas::at(Point point) const {
    return 0.5 * size_ + scale_ * Point{point.x - centre_.x, centre_.y - point.y};
}

bool BoardCanvas::shows(Point point) const {
    const Point place = at(point);
    return place.x >= 0 && place.x <= size_.x && place.y >= 0 && place.y <= size_.y;
}

std::string BoardCanvas::path(const std::vector<Point>& points) const {
    std::string data;
    Point last;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Point here = at(points[i]);
        if (i == 0 || i + 1 == points.size() || norm(here - last) > 1) {
            data += fmt::format("{}{:.1f} {:.1f}", i == 0 ? 'M' : 'L', here.x, here.y);
            last = here;
        }
    }
    return data;
}

std::string BoardCanvas::copperOf(const Net& net, double leastStroke) const {
    const auto strokeFor = [&](double width) {
        return std::max(lengthOf(width), leastStroke);
    };
    std::map<double, std::string> pathsByWidth;
    for (const Track& track : net.tracks) {
        pathsByWidth[strokeFor(track.width)] += path({track.start, track.end});
    }
    for (const Land& land : net.lands) {
        const Point along = land.width > land.height ? land.axis : leftOf(land.axis);
        const Point reach = std::abs(land.width - land.height) / 2 * along;
        pathsByWidth[strokeFor(std::min(land.width, land.height))] +=
            path({land.centre - reach, land.centre + reach});
    }
    std::string svg;
    for (const auto& [width, data] : pathsByWidth) {
        svg += fmt::format(R"(<path stroke-width="{:.1f}" d="{}"/>)", width, data);
    }
    return svg;
}

std::string BoardCanvas::transformFrom(const BoardCanvas& other) const {
    const double zoom = scale_ / other.scale_;
    const Point shift = at(centre_) - zoom * other.at(centre_);
    return fmt::format("translate({:.1f} {:.1f}) scale({:.5f})", shift.x, shift.y, zoom);
}

} // namespace fieldline
