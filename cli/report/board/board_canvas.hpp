#pragma once

#include "formats/kicad/board.hpp"
#include "models/bounds.hpp"

#include <array>
#include <span>

namespace fieldline {

inline constexpr const char* boardBackground = "#14161c";

/// Red, green and blue at even steps.
using ColourScale = std::span<const std::array<double, 3>>;

/// The colour at a share of the way along the scale, as #rrggbb.
std::string colourAt(ColourScale scale, double share);

/// Around a net's tracks, vias and pads.
Bounds boundsOf(const Net& net);

/// Around the outline and all nets.
Bounds boundsOf(const Board& board);

/// From a part of the board, seen from the front, to an SVG's coordinates.
class BoardCanvas {
public:
    /// `shown` lies in the middle, and at least `margin` from the border.
    BoardCanvas(const Bounds& shown, Point size, double margin);

    /// The one of the board's own picture.
    static BoardCanvas whole(const Board& board);

    [[nodiscard]] Point size() const { return size_; }

    [[nodiscard]] Point at(Point point) const;
    [[nodiscard]] bool shows(Point point) const;

    [[nodiscard]] double lengthOf(double metres) const { return scale_ * metres; }

    /// Path data, without the points that would fall on the one before.
    [[nodiscard]] std::string path(const std::vector<Point>& points) const;

    /// Paths that take their colour from the element around them.
    [[nodiscard]] std::string copperOf(const Net& net, double leastStroke) const;

    /// The SVG transform that puts a drawing made on `other` in its place on this one.
    [[nodiscard]] std::string transformFrom(const BoardCanvas& other) const;

private:
    Point centre_;
    Point size_;
    double scale_;
};

} // namespace fieldline
