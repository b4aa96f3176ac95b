#pragma once

#include "analyses/board/findings.hpp"
#include "models/sheet/stitch_loop.hpp"

#include <span>

// Estimates of the loop area, in m2, that a flaw in the return path adds to a net's own.
namespace fieldline {

/// Finds the nearest stitching via or capacitor.
PlaneChange planeChangeAt(const Board& board, const CopperMap& copper, const Pour& from,
                          const Pour& to, Point place);

/// The nearest few of them.
std::vector<Stitch> stitchesNear(const Board& board, const CopperMap& copper, const Pour& from,
                                 const Pour& to, Point place);

/// `height` is the track's over its plane, and `wavelength` the shortest in free space.
double areaOfChange(const PlaneChange& change, double height, double wavelength);

/// Of the way round an opening in `plane`, for the segments that cross it.
double areaOfSlot(const Board& board, const CopperMap& copper, const Pour& plane,
                  std::span<const TrackSegment> over);

/// Between the segments that have no plane and the nearest one beside them.
double areaInTheOpen(const Board& board, const CopperMap& copper,
                     std::span<const TrackSegment> segments);

} // namespace fieldline
