#pragma once

#include "analyses/immunity/flat_netlist.hpp"

// In the subcircuit of a finite board the field enters through a fit, and not through a line.
namespace fieldline {

struct FittedField {
    std::string source;      ///< the voltage source on the field node
    double crossingTime = 0; ///< s until the wave has passed all of the board
};

/// The cards by which such a subcircuit is known. They copy the node `field` to `copy`.
std::string fittedFieldCards(const std::string& field, const std::string& copy,
                             double crossingTime);

bool hasFittedFieldCards(const FlatNetlist& netlist);

/// Nothing if the deck has no such subcircuit in a field. Throws InputError unless one voltage
/// source drives all of them, and all exposed lines too.
std::optional<FittedField> findFittedField(const FlatNetlist& netlist,
                                           const std::vector<PlacedLine>& lines);

} // namespace fieldline
