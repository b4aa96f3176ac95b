#pragma once

#include "formats/kicad/board.hpp"

// What a footprint says of its part. These throw SyntaxError.
namespace fieldline {

/// `name` is in lower case.
std::optional<std::string> propertyOf(Expression footprint, std::string_view name);

/// False if an attribute, a property or the value says "do not populate".
bool isFitted(Expression footprint);

/// The groups of net ties, and of jumpers if the part is fitted, as names of pads that it has.
std::vector<std::vector<std::string>> readJoinedPads(Expression item, const Footprint& footprint,
                                                     const Board& board);

/// Gives pads of one number that do not touch names of their own: J1.1, J1.1~2.
void nameDistantPadsApart(const Footprint& footprint, Board& board);

} // namespace fieldline
