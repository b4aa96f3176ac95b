#pragma once

#include "analyses/board/copper_map.hpp"

namespace fieldline {

/// Tracks end to end on one layer, with nothing joined to them between their two nodes.
struct Branch {
    int from = 0;
    int to = 0;
    std::vector<Track> tracks;
};

/// The part of a via between two layers that use it.
struct Barrel {
    int from = 0;
    int to = 0;
    const Land* via = nullptr;
    int upperLayer = 0;
    int lowerLayer = 0;
};

struct Port {
    std::string pad;
    int node = 0;
    // Only in a victim's copper.
    Point place;
    std::size_t footprint = 0; ///< an index of the board's footprints
};

/// How a net's copper is joined. Copper that reaches no pad is left out.
struct NetGraph {
    int nodes = 0;
    std::vector<Branch> branches;
    std::vector<Barrel> barrels;
    std::vector<Port> ports;
    std::vector<const Land*> strandedPads; ///< one for each part that does not reach the first pad
};

/// The net's own pours count as shorts.
NetGraph connect(const Board& board, std::size_t net, const CopperMap& copper);

} // namespace fieldline
