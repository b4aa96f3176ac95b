#pragma once

#include "formats/kicad/shape.hpp"
#include "formats/kicad/stackup.hpp"
#include "models/route.hpp"

// A board as its file describes it, in metres, seen from the front with y pointing up.
namespace fieldline {

/// Straight; an arc is many of these.
struct Track {
    Point start;
    Point end;
    double width = 0;
    int layer = 0;

    [[nodiscard]] double length() const { return norm(end - start); }

    [[nodiscard]] Point middle() const { return 0.5 * (start + end); }
};

/// A pad or a via: a rectangle with round corners on a range of layers.
struct Land {
    std::string name; ///< such as U1.3; empty for a via
    Point centre;
    Point axis{1, 0}; ///< of its width
    double width = 0;
    double height = 0;
    double cornerRadius = 0;
    double drill = 0;
    int firstLayer = 0;
    int lastLayer = 0;
    std::string pinType; ///< KiCad's word, such as "input" or "power_in"; empty if it has none
    std::string pinFunction;
    /// All its copper, if that is more than the rectangle: a custom pad, a trapezoid or a padstack.
    std::vector<Shape> shapes;

    [[nodiscard]] bool isOn(int layer) const { return layer >= firstLayer && layer <= lastLayer; }

    /// From the rectangle, or from its copper on a layer; 0 within it.
    [[nodiscard]] double distanceTo(Point point) const;
    [[nodiscard]] double distanceTo(Point point, int layer) const;

    [[nodiscard]] Shape rectangleOn(int layer) const;
    [[nodiscard]] std::vector<Shape> copperOn(int layer) const;
    [[nodiscard]] Bounds bounds() const;
    [[nodiscard]] bool touches(const Shape& shape) const;
    [[nodiscard]] std::optional<int> layerTouching(const Land& other) const;
};

/// A piece of a zone's fill or a filled graphic, or the outline of a zone that is not filled yet.
struct Pour {
    std::size_t net = 0;
    int layer = 0;
    bool isFilled = true;
    std::vector<Point> outline;
};

struct Net {
    std::string name;
    double length = 0; ///< of its tracks, with arcs as arcs
    std::vector<Track> tracks;
    std::vector<Land> lands;
    std::vector<std::size_t> pours;
    std::vector<Point> drawings; ///< where copper graphics join it to other nets; not modelled
    double drawnLength = 0;      ///< of those graphics; infinite unless they are a known tie
};

/// Where a footprint's pad is kept: `board.nets[net].lands[land]`.
struct PadIndex {
    std::size_t net = 0;
    std::size_t land = 0;
};

struct Footprint {
    std::string reference; ///< as its pads' names begin, so unique on the board
    std::string value;
    std::string library; ///< such as Resistor_SMD:R_0603_1608Metric
    Point centre;
    bool isFitted = true; ///< false if the file marks it "do not populate"
    std::vector<PadIndex> pads;
    /// Groups of pads, by their whole names, that the footprint itself joins: net ties, and the
    /// jumpers of a fitted part. They hold even if `isFitted` is false, since a tie is copper.
    std::vector<std::vector<std::string>> joinedPads;
};

struct Board {
    Stackup stackup;
    std::vector<Net> nets; ///< the first is copper of no net
    std::vector<Pour> pours;
    std::vector<std::vector<Point>> edges;
    std::vector<Footprint> footprints;
    std::vector<std::string> warnings; ///< of what the reader had to assume or leave out

    void addPour(Pour pour);

    [[nodiscard]] const Land& land(PadIndex pad) const { return nets[pad.net].lands[pad.land]; }
};

/// A place as KiCad shows it: "(12.70, 30.48)", in millimetres with y pointing down.
std::string kicadCoordinates(Point point);

} // namespace fieldline
