#pragma once

#include "models/line/line_network.hpp"

#include <map>

namespace fieldline {

/// A track with no plane. It is a wire among the return copper, and not a line.
struct BareTrack {
    Index from = 0;
    Index to = 0;
    std::vector<Point> path;
    double width = 0;
    double height = 0; ///< above the sheet, towards the front
};

/// An opening in the plane under a line that is too small for the mesh.
struct Aperture {
    Point place;
    Point along;     ///< the line's direction
    double area = 0; ///< the flux through it that links the line is mu0 J times this
};

/// A circuit's copper on a finite board. All places are seen from the front, but for the layouts
/// of face 1, which have the board turned about its x axis.
struct SheetCircuit {
    LineNetwork lines;
    std::vector<std::vector<Aperture>> apertures; ///< for each tube; may be empty
    std::vector<BareTrack> bareTracks;
    /// For each node where bare tracks meet anything else, the way along which its voltage counts
    /// and its current returns. The way begins at the copper nearest to its first point.
    std::map<Index, std::vector<Point>> returnWays;
};

} // namespace fieldline
