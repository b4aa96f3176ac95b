#pragma once

#include "analyses/board/impedance.hpp"
#include "formats/parts/part_kind.hpp"

// Parts with their parasitics. The values are typical; docs/board-parts.md lists them.
namespace fieldline {

struct Package {
    double span = 1e-3; ///< m between the centres of its pads; the default is an 0402
    bool hasLeads = false;

    [[nodiscard]] double inductance() const;
};

Package packageBetween(const Land& first, const Land& second);

/// `value` is in ohm, F or H: at 100 MHz for a ferrite, and the capacitance for a diode or crystal.
Impedance impedanceOf(PartKind kind, double value, Package package);

/// Such as "4.7 kohm".
std::string describeValue(PartKind kind, double value);

/// H, from a pad of a ground or a supply to its plane: the track to the nearest via, and the via.
double inductanceToPlane(const Board& board, const CopperMap& copper, PadIndex pad);

/// H, of a via from an outer layer to the next one.
double inductanceOfShortVia(const Stackup& stackup);

} // namespace fieldline
