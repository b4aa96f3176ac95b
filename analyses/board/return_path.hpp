#pragma once

#include "analyses/board/findings.hpp"

#include <span>

namespace fieldline {

/// Finds the flaws in the planes under one net, each with the area that it adds.
class ReturnPath {
public:
    using Segments = std::vector<TrackSegment>;

    /// `wavelength` is the shortest in free space.
    ReturnPath(const Board& board, std::size_t net, const CopperMap& copper, double wavelength)
        : board_(board), net_(net), copper_(copper), surroundings_(board, net, copper),
          wavelength_(wavelength) {}

    /// `branches` has the segments of each of the graph's branches.
    [[nodiscard]] std::vector<Finding> inspect(const NetGraph& graph,
                                               const std::vector<Segments>& branches);

private:
    using Cursor = Segments::const_iterator;

    void addOver(Finding::Kind kind, const std::string& what,
                 std::span<const TrackSegment> segments, double area);
    void addPlaneChange(const TrackSegment& from, const TrackSegment& to, Point place);

    /// Of a return that crosses a gap on the planes behind it; infinite if there are none.
    [[nodiscard]] double areaOfBridge(Cursor before, Cursor after) const;

    void inspectUnfilledZones(const Segments& segments);
    void inspectGaps(const Segments& segments, bool forksAtStart, bool forksAtEnd);
    /// Returns the segment to go on from.
    Cursor leavePlane(Cursor here, Cursor end);
    void inspectJunctions(const NetGraph& graph, const std::vector<Segments>& branches);
    void inspectWidths(const std::vector<Segments>& branches);

    const Board& board_;
    std::size_t net_;
    const CopperMap& copper_;
    Surroundings surroundings_;
    double wavelength_;
    std::vector<Finding> findings_;
};

} // namespace fieldline
