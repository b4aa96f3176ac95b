#pragma once

#include "models/constants.hpp"
#include "models/sheet/patch.hpp"

namespace fieldline {

/// A resistor, an inductor and a capacitor in series.
struct SeriesImpedance {
    double resistance = 0;
    double inductance = 0;
    double elastance = 0; ///< 1 / C; 0 for no capacitor

    [[nodiscard]] Complex at(double omega) const {
        return {resistance, omega * inductance - elastance / omega};
    }
};

/// All that carries a board's return currents, seen from the front. Copper that overlaps is one
/// sheet, whatever its layers.
struct ReturnCopper {
    /// Closed rings; a point within an odd number of them is copper.
    using Area = std::vector<std::vector<Point>>;

    /// With round ends.
    struct Trace {
        Point from;
        Point to;
        double width = 0;
    };

    /// A part between two places of the copper, such as a capacitor across a split.
    struct Link {
        Point from;
        Point to;
        SeriesImpedance impedance;
    };

    /// A straight wire in the board's plane. It is joined to the copper at `foot`, and is free from
    /// `exit` on.
    struct Cable {
        Point foot;
        Point exit;
        Point direction;
        double length = 0;
        double radius = 0.5e-3;
    };

    std::vector<Area> areas;
    std::vector<Trace> traces;
    std::vector<Link> links;
    std::vector<Cable> cables;
    Substrate substrate;
};

} // namespace fieldline
