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

/// A loop in series with a line that is too small for the mesh. Each area is a vector along the
/// current that would enclose it on the front.
struct SmallLoop {
    Point place;
    Point ofCurrent; ///< of a hole in the plane: its flux is mu0 J . this
    Point ofWave;    ///< of a loop between two planes, which the incident wave passes through
};

/// A circuit's copper on a finite board. All places are seen from the front, but for the layouts
/// of face 1, which have the board turned about its x axis.
struct SheetCircuit {
    LineNetwork lines;
    std::vector<std::vector<SmallLoop>> loops; ///< for each tube; may be empty
    std::vector<BareTrack> bareTracks;
    /// For each node where bare tracks meet anything else, the way along which its voltage counts
    /// and its current returns. The way begins at the copper nearest to its first point.
    std::map<Index, std::vector<Point>> returnWays;
};

} // namespace fieldline
