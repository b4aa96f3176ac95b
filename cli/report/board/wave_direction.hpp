#pragma once

#include "analyses/board/pin_results.hpp"

namespace fieldline {

/// The wave of a peak, in the frame of the board as it is seen from the front.
struct WaveDirection {
    explicit WaveDirection(const BandPeak& peak);

    /// Such as "On the front from the upper left, 20 degrees off the board. E is ...".
    [[nodiscard]] std::string inWords() const;

    [[nodiscard]] bool isHeadOn() const { return elevation > 85; }

    /// Whether E has enough in the board's plane to draw.
    [[nodiscard]] bool hasFieldInPlane() const { return norm(field) > 0.26; }

    Side side;
    double elevation; ///< degrees from the board's plane
    Point heading;    ///< the unit vector along which it travels over the board
    Point field;      ///< the part of E's unit vector in the board's plane
};

} // namespace fieldline
