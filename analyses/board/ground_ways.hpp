#pragma once

#include "analyses/board/assembly.hpp"

#include <map>
#include <optional>
#include <vector>

namespace fieldline {

/// From a pad of a ground or a supply to the copper that carries the return current.
struct GroundWay {
    double ohms = 0;       ///< the sum of its pieces' magnitudes at 100 MHz
    double inductance = 0; ///< H, of its tracks and vias
    double length = 0;     ///< m of track
    std::vector<Track> tracks;
    std::vector<Impedance> parts;

    /// False if its parts let no RF pass, as a ferrite or a bleeder does not.
    [[nodiscard]] bool joinsForRf() const;
};

/// A board's grounds and supplies as one graph of tracks, vias and parts. A pour is one node.
class GroundWays {
public:
    /// Keeps a reference to `assembly`.
    GroundWays(const Assembly& assembly, const CopperMap& copper);

    /// True if the planes are only assumed to reach their pads, so that no way can be followed.
    [[nodiscard]] bool isSketch() const { return isSketch_; }

    /// The way of least impedance to a plane, or to another that is joined to it for RF. Without a
    /// plane it ends on the ground's own tracks, which are then the return. Empty if there is none.
    [[nodiscard]] std::optional<GroundWay> find(PadIndex pad, const Pour* plane);

private:
    struct Edge {
        std::size_t to = 0;
        double ohms = 0;
        double inductance = 0;
        std::optional<Track> track;
        const Impedance* part = nullptr;
    };

    struct Node {
        std::vector<Edge> edges;
        double planeArea = 0;
        bool isOfMainGround = false;
    };

    /// A node's first step on its way; none at the way's end.
    struct Step {
        double ohms = HUGE_VAL;
        std::size_t next = 0;
        const Edge* edge = nullptr;
    };

    void addNet(std::size_t index, const CopperMap& copper);
    void addAsOneNode(std::size_t index);
    void join(std::size_t from, Edge edge);
    [[nodiscard]] std::vector<Step> stepsTo(std::optional<std::size_t> end) const;

    const Assembly& assembly_;
    std::vector<Node> nodes_;
    std::vector<std::vector<std::size_t>> landNodes_; ///< by net, then by land
    std::map<const Pour*, std::size_t> pourNodes_;
    std::map<std::optional<std::size_t>, std::vector<Step>> steps_;
    bool isSketch_ = false;
};

} // namespace fieldline
