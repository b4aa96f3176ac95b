#pragma once

#include "formats/kicad/shape.hpp"

// Areas of copper, joined and cut on KiCad's grid of 1 nm.
namespace fieldline {

/// The closed borders of an area. Outer ones turn left, and those of holes right.
using Rings = std::vector<std::vector<Point>>;

/// The union of outlines, each grown by a distance; a negative one shrinks them.
Rings grown(const Rings& outlines, double distance);

Rings difference(const Rings& area, const Rings& removed);

/// The pieces that some shapes cover together. Each is one outline, as KiCad keeps a fill: its
/// holes hang on cuts of no width.
std::vector<std::vector<Point>> piecesOf(const std::vector<Shape>& shapes);

} // namespace fieldline
