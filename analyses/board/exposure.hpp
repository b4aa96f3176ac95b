#pragma once

#include "analyses/board/net_model.hpp"
#include "analyses/common.hpp"
#include "models/analysis/band_search.hpp"

#include <algorithm>
#include <array>

// What the ranking asks of a model of the field, whether its planes are endless or finite.
namespace fieldline {

/// One way to load a circuit's copper, and the voltages that are wanted then.
struct LoadCase {
    Index nodes = 0; ///< those of the copper, then any that the parts add
    std::vector<LumpedPart> parts;
    std::vector<NodePair> ports;
};

/// A circuit in the field.
struct Victim {
    NetModel copper; ///< the tracks, vias and pads of all its nets
    /// Alternatives with the same ports, of which the worst counts. Unless the victim wants detail,
    /// a model may leave a peak at 0 if another case is worse at that port and in that band.
    std::vector<LoadCase> cases;
    bool wantsDetail = false; ///< curves and shares, which cost time and memory
};

/// What a straight piece of track adds to a peak. The shares of a peak sum to one.
struct RouteShare {
    Point from;
    Point to;
    int layer = 0;
    double share = 0;
};

/// What flows on the return copper when a pin is driven at its worst frequency. By reciprocity,
/// a field couples to the pin where this current flows.
struct ReturnCurrent {
    struct Cell {
        std::array<Point, 4> corners;
        double density = 0; ///< A/m, over that of the densest cell
        Point direction;    ///< unit vector, of either sign
    };

    /// The slot, edge or cable that is to blame.
    struct Cause {
        std::string text;
        std::vector<Point> outline; ///< a line to draw
    };

    std::vector<Cell> cells;
    std::optional<Cause> cause;
};

/// One port's worst case, per V/m.
struct PortExposure {
    std::vector<BandPeak> peaks; ///< one for each band; a peak's face is a Side

    // Only where the victim wants detail.
    std::vector<double> frequencies;
    std::vector<double> curve;                  ///< over all directions
    std::vector<RouteShare> route;              ///< at the highest peak
    std::optional<ReturnCurrent> returnCurrent; ///< there too; none for endless planes
};

/// The first of the highest.
inline const BandPeak& highestOf(const std::vector<BandPeak>& peaks) {
    return *std::ranges::max_element(peaks, {},
                                     [](const BandPeak& peak) { return peak.worst.greatest; });
}

/// By load case, then by port.
using VictimExposure = std::vector<std::vector<PortExposure>>;

class FieldModel {
public:
    virtual ~FieldModel() = default;

    /// Adds to a net, as modelNet() gave it, what this model knows more, and weighs its flags anew.
    virtual void complete(NetModel& /*model*/, double /*topFrequency*/) const {}

    /// Ask for many victims at once: a finite board is solved anew for each call. The bands rise
    /// and adjoin. A victim that is too large to solve gets no cases.
    [[nodiscard]] virtual std::vector<VictimExposure> expose(std::span<const Victim> victims,
                                                             std::span<const Band> bands,
                                                             const OnProgress& progress) const = 0;
};

} // namespace fieldline
