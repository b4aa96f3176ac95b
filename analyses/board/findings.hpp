#pragma once

#include "analyses/board/surroundings.hpp"

namespace fieldline {

/// How the return current gets from one plane to another.
struct PlaneChange {
    std::size_t from = 0; ///< index of the board's pours
    std::size_t to = 0;
    double spacing = 0; ///< m between the two; 0 on one layer
    /// m to the nearest via or pin that is on both planes or, between two nets, to the nearest
    /// capacitor. Infinite if there is none.
    double stitchDistance = HUGE_VAL;
};

/// A hole in the plane beside a track, and the m2 of loop that it adds.
struct SmallHole {
    Point place;
    double area = 0;
};

/// Something about a net that the model leaves out.
struct Finding {
    /// Of equal worth, the gravest first.
    enum class Kind {
        noPlane,
        slot,
        unfilledZone,
        planeChange,
        mostlyPour,
        pour,
        unrouted,
        drawing,
        tooLarge,
        narrowPlane,
        holes,
        largePad,
        jumper,
        netTie,
        roughMesh,
        cavity
    };

    Kind kind;
    Point place;
    double length = 0; ///< m of track; 0 where it has none
    std::string text;
    /// By how many dB the net's figure may be too low for it; infinite if that is not known.
    double worth = HUGE_VAL;

    /// What the worth follows from: m2 of loop, and m of copper, that the model lacks.
    double addedArea = HUGE_VAL;
    double addedLength = 0;
    std::optional<PlaneChange> change;
    std::vector<SmallHole> holes;

    [[nodiscard]] bool isHarmless() const { return worth < 1; }
};

/// "no plane for 12.3 mm from (1.00, 2.00); ...": the few of each kind that are worth most, and the
/// kind that is worth most first. Harmless findings are left out.
std::string describe(std::vector<Finding> findings, std::size_t mostOfAKind);

/// "GND on In1.Cu".
std::string nameOf(const Board& board, const Pour& pour);

/// The loop between a net's tracks and their return, as the model has it.
struct OwnLoop {
    double length = 0; ///< m
    double area = 0;   ///< m2
};

/// Gives each finding its worth, for frequencies down to a `wavelength` in free space. If harmless
/// ones add up to harm, the greatest stands for all.
void weigh(std::vector<Finding>& findings, OwnLoop loop, double wavelength);

/// The net's own pours, unfilled zones, copper graphics, large pads and jumpers.
void inspectCopper(const Board& board, std::size_t index, std::vector<Finding>& findings);

/// Ties and jumpers to other nets, for a model that does not follow them.
void inspectTies(const Board& board, std::size_t net, std::vector<Finding>& findings);

} // namespace fieldline
