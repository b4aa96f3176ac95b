#include "analyses/board/circuit_returns.hpp"

#include "analyses/board/ground_ways.hpp"
#include "models/constants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace fieldline {
namespace {

constexpr double usualStub = 3e-3; // m of track, from a pad to its via
constexpr double longWay = 10e-3;  // m of track

/// m of a circuit's track that has each plane as the nearest on one of its sides.
using PlaneLengths = std::map<const Pour*, double>;

void addPlanesAt(const Board& board, const CopperMap& copper, const Track& piece, std::size_t net,
                 PlaneLengths& planes) {
    for (const int step : {-1, 1}) {
        for (int layer = piece.layer + step; layer >= 0 && layer < board.stackup.size();
             layer += step) {
            const Pour* const plane = copper.planeAt(layer, piece.middle());
            if (plane != nullptr && plane->net != net) {
                planes[plane] += piece.length();
                break;
            }
        }
    }
}

/// m2 between a way's tracks and the nearest plane.
double areaOfWay(const Board& board, const CopperMap& copper, const GroundWay& way) {
    constexpr double reach = 50e-3; // m
    double area = 0;
    for (const Track& track : way.tracks) {
        for (const Track& piece : partsOf(track, usualStub)) {
            double distance = reach;
            for (int layer = 0; layer < board.stackup.size(); ++layer) {
                const double height =
                    layer == piece.layer ? 0 : board.stackup.between(piece.layer, layer).thickness;
                const double aside = copper.planeAt(layer, piece.middle()) != nullptr
                                         ? 0
                                         : copper.distanceToPlane(layer, piece.middle(), distance);
                distance = std::min(distance, std::hypot(height, aside));
            }
            area += piece.length() * distance;
        }
    }
    return area;
}

/// How much of a voltage behind a shunt part gets to a line of 100 ohm, or to a lone input.
double sharePassedBy(const Impedance& part, Band band) {
    constexpr double inputCapacitance = 5e-12; // F
    double share = 0;
    for (const double frequency : {band.from, std::sqrt(band.from * band.to), band.to}) {
        const double load = std::max(100.0, 1 / (2 * pi * frequency * inputCapacitance));
        share = std::max(share, load / std::abs(part.at(frequency)));
    }
    return std::min(share, 1.0);
}

class ReturnFollower {
public:
    ReturnFollower(const Assembly& assembly, const CopperMap& copper, Band band, GroundWays& ways,
                   NetCircuit& circuit, std::map<std::size_t, NetModel>& models)
        : assembly_(assembly), board_(assembly.board()), copper_(copper), band_(band), ways_(ways),
          circuit_(circuit), models_(models) {
        for (const std::size_t net : circuit.nets) {
            addTracks(models.at(net));
        }
    }

    void followShuntParts() {
        std::map<std::size_t, std::size_t> seenAtPad;
        for (CircuitElement& element : circuit_.elements) {
            if (!element.second && std::ranges::count(circuit_.cutAt, element.first) == 0) {
                const CircuitPad& pad = circuit_.pads[element.first];
                follow(element, farPadsOf(pad).at(seenAtPad[element.first]++));
            }
        }
        std::erase_if(circuit_.elements,
                      [](const CircuitElement& element) { return element.impedance.isOpen(); });
    }

    void followChips() {
        std::set<std::size_t> seen;
        std::vector<PadIndex> ofChips;
        bool isAnyCutOff = false;
        for (const CircuitPad& pad : circuit_.pads) {
            const std::vector<PadIndex> grounds = groundPadsOf(assembly_.parts()[pad.footprint]);
            if (grounds.empty() || !seen.insert(pad.footprint).second) {
                continue;
            }
            if (pad.isOfChip) {
                ofChips.insert(ofChips.end(), grounds.begin(), grounds.end());
            }
            if (isOnBareTrack(pad)) {
                continue;
            }
            const std::string& reference = board_.footprints[pad.footprint].reference;
            const std::optional<GroundWay> way = bestWay(grounds, planes());
            if (way && way->joinsForRf()) {
                flagIfLong(pad, *way, "the ground of " + reference, 1);
            } else if (pad.isOfChip) {
                // A connector's only ground may be its shell, which is often kept apart.
                isAnyCutOff = true;
                flagAsUnknown(pad, fmt::format("no return from {} to {}", reference,
                                               nameOf(board_, *longestPlane())));
            }
        }
        if (!ofChips.empty() && !isAnyCutOff) {
            inspectPlanes(ofChips);
        }
    }

    [[nodiscard]] bool hasTracks() const { return loop_.length > 0; }

private:
    void addTracks(const NetModel& model) {
        const OwnLoop own = loopOf(model);
        loop_ = {loop_.length + own.length, loop_.area + own.area};
        for (const TrackTube& tube : model.tubes) {
            for (std::size_t i = 1; i < tube.path.size(); ++i) {
                const Track track{tube.path[i - 1], tube.path[i], 0, tube.strip.layer};
                if (!tube.hasPlane) {
                    bareLength_ += track.length();
                    continue;
                }
                for (const Track& piece : partsOf(track, usualStub)) {
                    addPlanesAt(board_, copper_, piece, model.net, planes_);
                }
            }
        }
    }

    [[nodiscard]] std::vector<const Pour*> planes() const {
        std::vector<const Pour*> all;
        all.reserve(planes_.size());
        for (const auto& [plane, length] : planes_) {
            all.push_back(plane);
        }
        return all;
    }

    [[nodiscard]] const Pour* longestPlane() const {
        return std::ranges::max_element(planes_, {}, &PlaneLengths::value_type::second)->first;
    }

    /// There the ground's tracks are the return, which the finite model solves.
    [[nodiscard]] bool isOnBareTrack(const CircuitPad& pad) const {
        const NetModel& model = models_.at(pad.pad.net);
        const auto port = std::ranges::find(model.ports, pad.name, &Port::pad);
        const auto leavesBare = [&](const TrackTube& tube) {
            return !tube.hasPlane && (tube.from == port->node || tube.to == port->node) &&
                   tube.route().length() > usualStub;
        };
        return planes_.empty() || 2 * bareLength_ > loop_.length ||
               (port != model.ports.end() && std::ranges::any_of(model.tubes, leavesBare));
    }

    /// The grounds and supplies to which a pad's own part leads, in the order of its elements.
    [[nodiscard]] std::vector<PadIndex> farPadsOf(const CircuitPad& pad) const {
        std::vector<PadIndex> pads;
        for (const TwoTerminal& element : assembly_.parts()[pad.footprint].elements) {
            for (const auto& [own, other] : {std::pair{element.first, element.second},
                                             std::pair{element.second, element.first}}) {
                if (own.net == pad.pad.net && board_.land(own).name == pad.name && other.net != 0 &&
                    assembly_.roles()[other.net] != NetRole::signal) {
                    pads.push_back(other);
                }
            }
        }
        return pads;
    }

    [[nodiscard]] std::vector<PadIndex> groundPadsOf(const BoardPart& part) const {
        std::vector<PadIndex> pads = part.pads;
        std::erase_if(pads, [&](PadIndex pad) {
            return !part.hasPins || !part.isFitted || pad.net == 0 ||
                   assembly_.roles()[pad.net] != NetRole::ground;
        });
        return pads;
    }

    std::optional<GroundWay> bestWay(const std::vector<PadIndex>& pads,
                                     const std::vector<const Pour*>& ends) {
        std::optional<GroundWay> best;
        for (const PadIndex pad : pads) {
            for (const Pour* const plane : ends) {
                std::optional<GroundWay> way = ways_.find(pad, plane);
                if (way && (!best || way->ohms < best->ohms)) {
                    best = std::move(way);
                }
            }
        }
        return best;
    }

    void follow(CircuitElement& element, PadIndex farPad) {
        CircuitPad& pad = circuit_.pads[element.first];
        const std::optional<GroundWay> way =
            isOnBareTrack(pad) ? ways_.find(farPad, nullptr) : bestWay({farPad}, planes());
        Impedance& impedance = element.impedance;
        if (!way) {
            impedance = {};
            pad.elements += ", which has no way to the return";
            return;
        }
        const Impedance alone = impedance;
        if (way->length > usualStub || !way->parts.empty()) {
            // The circuit has the shortest way already.
            impedance.seriesInductance +=
                std::max(0.0, way->inductance - inductanceToPlane(board_, copper_, farPad));
        }
        // As they act in the middle of the band. Capacitance counts as resistance, so that it
        // cancels no inductance at other frequencies.
        const double middle = std::sqrt(band_.from * band_.to);
        for (const Impedance& part : way->parts) {
            const Complex ohms = part.at(middle);
            impedance.seriesResistance += ohms.imag() > 0 ? ohms.real() : std::abs(ohms);
            impedance.seriesInductance += std::max(ohms.imag(), 0.0) / (2 * pi * middle);
        }
        flagIfLong(pad, *way, element.reference, sharePassedBy(alone, band_));
    }

    void inspectPlanes(const std::vector<PadIndex>& grounds) {
        for (const auto& [plane, length] : planes_) {
            if (length < std::min(usualStub, loop_.length / 2)) {
                continue;
            }
            if (const auto way = bestWay(grounds, {plane}); !way || !way->joinsForRf()) {
                flagAsUnknown(circuit_.pads.front(),
                              fmt::format("no return from the chips' ground to {}, over {:.2f} mm",
                                          nameOf(board_, *plane), 1e3 * length));
            }
        }
    }

    void flagAsUnknown(const CircuitPad& pad, const std::string& text) {
        const Point place = board_.land(pad.pad).centre;
        models_.at(pad.pad.net)
            .findings.push_back(
                {Finding::Kind::unrouted, place, 0, text + " at " + kicadCoordinates(place)});
    }

    // The way picks up as the tracks do: by its area, or by its length where they have no plane.
    void flagIfLong(const CircuitPad& pad, const GroundWay& way, const std::string& what,
                    double share) {
        if (way.length <= longWay) {
            return;
        }
        const Point place = board_.land(pad.pad).centre;
        const bool isBare = isOnBareTrack(pad);
        std::vector<Finding> found{
            {.kind = Finding::Kind::unrouted,
             .place = place,
             .length = way.length,
             .text = fmt::format("long return for {}: {:.2f} mm of track from {}", what,
                                 1e3 * way.length, kicadCoordinates(place)),
             .addedArea = isBare ? 0 : share * areaOfWay(board_, copper_, way),
             .addedLength = isBare ? share * way.length : 0}};
        weigh(found, loop_, lightSpeed / band_.to);
        models_.at(pad.pad.net).findings.push_back(found.front());
    }

    const Assembly& assembly_;
    const Board& board_;
    const CopperMap& copper_;
    Band band_;
    GroundWays& ways_;
    NetCircuit& circuit_;
    std::map<std::size_t, NetModel>& models_;
    PlaneLengths planes_;
    OwnLoop loop_;
    double bareLength_ = 0;
};

} // namespace

void followReturns(const Assembly& assembly, const CopperMap& copper, Band band,
                   std::vector<NetCircuit>& circuits, std::map<std::size_t, NetModel>& models) {
    GroundWays ways(assembly, copper);
    if (ways.isSketch()) {
        return;
    }
    for (NetCircuit& circuit : circuits) {
        ReturnFollower follower(assembly, copper, band, ways, circuit, models);
        if (follower.hasTracks()) {
            follower.followShuntParts();
            follower.followChips();
        }
    }
}

} // namespace fieldline
