#pragma once

#include "analyses/board/surroundings.hpp"

namespace fieldline {

/// Something about a net that the model leaves out.
struct Finding {
    /// The gravest first.
    enum class Kind {
        noPlane,
        slot,
        unfilledZone,
        planeChange,
        mostlyPour,
        pour,
        unrouted,
        drawing,
        tooLarge
    };

    Kind kind;
    Point place;
    double length = 0; ///< m of track; 0 where it has none
    std::string text;
    /// By how many dB the net's figure may be too low for it; infinite if that is not known.
    double worth = HUGE_VAL;

    [[nodiscard]] bool isHarmless() const { return worth < 1; }
};

/// "no plane under 12.3 mm from (1.00, 2.00); ...", gravest first, and the longest few of each
/// kind.
std::string describe(std::vector<Finding> findings, std::size_t mostOfAKind);

/// Missing planes, slots, unfilled zones and changes of plane along one branch.
void inspectBranch(const Board& board, const std::vector<TrackSegment>& segments,
                   std::vector<Finding>& findings);

/// Changes of plane where branches meet, on one layer or through vias and pins.
void inspectJunctions(const Board& board, const NetGraph& graph,
                      const std::vector<std::vector<TrackSegment>>& branches,
                      std::vector<Finding>& findings);

/// The net's own pours, unfilled zones and copper graphics.
void inspectCopper(const Board& board, const Net& net, std::vector<Finding>& findings);

} // namespace fieldline
