#pragma once

#include "analyses/board/findings.hpp"
#include "models/sheet/sheet_circuit.hpp"

#include <compare>

namespace fieldline {

/// From where a line can be exposed.
enum class Side { front, back, shielded };

/// A track's cross-section, as the parameters of a card. 0 means that there is none.
struct Strip {
    Side side = Side::front;
    int layer = 0;
    double width = 0;
    double thickness = 0;
    double height = 0;
    double permittivity = 1;
    double lossTangent = 0;
    double cover = 0;
    double lid = 0;
    double gap = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the code that the compiler writes
    friend auto operator<=>(const Strip&, const Strip&) = default;

    /// Name and value of all that a card needs, but for the width.
    [[nodiscard]] std::vector<std::pair<const char*, double>> parameters() const;

    /// How far from the strip coplanar copper still counts.
    [[nodiscard]] double coplanarReach() const { return std::min(3 * height, 2e-3); }
};

/// Tracks end to end with one cross-section, which is not solved yet.
struct TrackTube {
    Index from = 0;
    Index to = 0;
    Strip strip;
    std::vector<Point> path;
    bool hasPlane = true;         ///< if not, `strip` has a plane at the far side of the board
    std::vector<SmallLoop> loops; ///< only for finite planes

    /// As seen from its own side: the board turned about its x axis for the back.
    [[nodiscard]] Point seen(Point point) const {
        return {point.x, strip.side == Side::back ? 0 - point.y : point.y};
    }

    [[nodiscard]] Route route() const;
};

/// A net as a network: its tracks are tubes, and its vias inductors. The ranking solves this
/// network, and the export writes it.
struct NetModel : NetworkOf<TrackTube> {
    std::size_t net = 0;
    std::vector<Port> ports;
    std::vector<Finding> findings;

    /// False if a figure would rest mostly on what is not modelled.
    bool deservesFigure = false;

    [[nodiscard]] bool isExposedFrom(Side side) const;

    /// Whether any finding is more than harmless.
    [[nodiscard]] bool isFlagged() const;
};

/// H. Johnson and Graham, High-Speed Digital Design, section 7.4.
double viaInductance(double length, double drill);

OwnLoop loopOf(const NetModel& model);

/// Where a track has no plane, one at the far side of the board stands in, and a finding says so.
/// Findings get their worth for frequencies up to `topFrequency`.
NetModel modelNet(const Board& board, std::size_t index, const CopperMap& copper,
                  double topFrequency = 6e9);

} // namespace fieldline
