#pragma once

#include "models/route.hpp"

namespace fieldline {

/// The board's dielectric, as one slab.
struct Substrate {
    double thickness = 1.6e-3;
    double permittivity = 1;
    double lossTangent = 0;
    double sheetDepth = 0;                           ///< of the return copper, under the front
    std::vector<std::pair<Point, Point>> edges = {}; ///< the sides of the board's outline

    /// How much of the endless slab's effect a charge at this place feels.
    [[nodiscard]] double shareAt(Point place) const;
};

/// A level rectangle with an even charge, or with an even current along its axis.
struct Patch {
    Point centre;
    Point axis{1, 0};
    double length = 0;
    double width = 0;
    double height = 0;         ///< above the sheet, towards the front
    double substrateShare = 0; ///< for a charge, as Substrate::shareAt(); 0 for a cable

    static Patch between(Point from, Point to, double width, double height = 0);

    /// From its start to its end.
    [[nodiscard]] Point moment() const { return length * axis; }

    /// The mean square of the distance from its centre.
    [[nodiscard]] double spread() const { return (length * length + width * width) / 12; }
};

/// The mean of 1 / R over two patches that lie `apart` in height. A patch may be a point.
/// It does not change by a bit when the two are exchanged.
double meanInverseDistance(const Patch& first, const Patch& second, double apart);

struct ImageCharge {
    double share = 0;
    double apart = 0;
};

/// The charges in free space that give the static potential between two depths of the substrate.
std::vector<ImageCharge> imagesIn(const Substrate& substrate, double depth, double otherDepth);

} // namespace fieldline
