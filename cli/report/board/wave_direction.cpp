#include "cli/report/board/wave_direction.hpp"

#include "cli/report/board/board_words.hpp"
#include "models/constants.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

/// Eighths of a turn from the right, against the clock.
std::size_t octantOf(Point direction) {
    return (std::lround(std::atan2(direction.y, direction.x) / (pi / 4)) + 8) % 8;
}

const char* borderTowards(Point direction) {
    constexpr std::array names{"right", "upper right", "top",    "upper left",
                               "left",  "lower left",  "bottom", "lower right"};
    return names.at(octantOf(direction));
}

std::string lineAlong(Point direction) {
    const Point rising = octantOf(direction) < 4 ? direction : -1 * direction;
    return fmt::format("{} to {}", borderTowards(-1 * rising), borderTowards(rising));
}

} // namespace

// E = cos psi (cos theta cos phi, cos theta sin phi, sin theta) + sin psi (-sin phi, cos phi, 0)
WaveDirection::WaveDirection(const BandPeak& peak)
    : side(Side(peak.face)),
      elevation(std::abs(90 - peak.worst.theta)), heading{std::cos(radians(peak.worst.phi)),
                                                          std::sin(radians(peak.worst.phi))} {
    const double psi = radians(peak.worst.psi);
    field = std::cos(psi) * std::cos(radians(peak.worst.theta)) * heading +
            std::sin(psi) * leftOf(heading);
    // The back's angles are those of the board turned about its x axis.
    if (side == Side::back) {
        heading.y = -heading.y;
        field.y = -field.y;
    }
}

std::string WaveDirection::inWords() const {
    std::string way = fmt::format("Straight onto the {}", sideName(side));
    if (elevation < 5) {
        way =
            fmt::format("Grazing the {}, from the {}", sideName(side), borderTowards(-1 * heading));
    } else if (!isHeadOn()) {
        way = fmt::format("Onto the {} at {:.0f}\u00B0 to the board, from the {}", sideName(side),
                          elevation, borderTowards(-1 * heading));
    }
    if (!hasFieldInPlane()) {
        return way + ", with E normal to the board";
    }
    const double tilt = degrees(std::acos(std::min(norm(field), 1.0)));
    return fmt::format("{}, with E from {}{}", way, lineAlong(field),
                       tilt < 5 ? "" : fmt::format(" and tilted by {:.0f}\u00B0", tilt));
}

} // namespace fieldline
