#pragma once

#include "analyses/board/net_graph.hpp"

namespace fieldline {

/// The nearest plane on either side of a track.
struct Reference {
    const Pour* front = nullptr;
    const Pour* back = nullptr;
    const Pour* unfilled = nullptr; ///< a zone that would be nearer if it were filled

    [[nodiscard]] bool exists() const { return front != nullptr || back != nullptr; }

    friend bool operator==(const Reference&, const Reference&) = default;
};

/// True for two pieces of copper on one layer and one net.
bool isSamePlane(const Pour* first, const Pour* second);

/// A part of a track with one reference.
struct TrackSegment {
    Track track;
    Reference reference;

    [[nodiscard]] double length() const { return track.length(); }
};

/// The nearer of a segment's planes, which carries most of the return current; null without any.
const Pour* mainPlane(const Stackup& stackup, const TrackSegment& segment);

/// A track in equal parts of at most that length.
std::vector<Track> partsOf(const Track& track, double longest);

/// The copper around one net's tracks.
class Surroundings {
public:
    Surroundings(const Board& board, std::size_t net, const CopperMap& copper)
        : board_(board), net_(net), copper_(copper) {}

    /// Where a plane keeps clear of the net's own via or pin, the reference before it carries on.
    [[nodiscard]] std::vector<TrackSegment> along(const Branch& branch) const;

    /// The gap to coplanar copper at the middle of a track, if both sides have some within `reach`.
    /// It is the wider of the two, rounded to a usual clearance.
    [[nodiscard]] std::optional<double> gap(const Track& track, double reach) const;

    /// A plane's width across the middle of a track, over the track's width and two heights, which
    /// carry half of the return current. At most 1.
    [[nodiscard]] double shareOfWidth(const Track& track, const Pour& plane) const;

    /// Whether it is all close to one of the net's vias or pins.
    [[nodiscard]] bool isInOwnClearance(const TrackSegment& segment) const;

private:
    /// The shares of its length at which the reference may change, then 1.
    [[nodiscard]] std::vector<double> cutsOf(const Track& track) const;
    [[nodiscard]] Reference referenceAt(const Track& track) const;
    /// The first plane over or under a track's middle, from a layer on.
    [[nodiscard]] const Pour* planeFrom(const Track& track, int layer, const Pour*& unfilled) const;

    const Board& board_;
    std::size_t net_;
    const CopperMap& copper_;
};

} // namespace fieldline
