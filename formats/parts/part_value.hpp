#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The Value field of a part, as designers write it. Unlike in SPICE, M is mega.
namespace fieldline {

enum class PartUnit { ohm, farad, henry };

/// The words of a field, in which a number and its unit are one: "4,7 µF/50V" has 4.7uF and 50V.
std::vector<std::string> valueWords(std::string_view field);

/// One such word, as 4k7, 0R15, u1 or 22pF. Only a resistance may be a bare number.
std::optional<double> wordValue(std::string_view word, PartUnit unit);

/// The value among ratings, tolerances and packages; of one element, for an array such as 8x10k.
/// None if the field has no value, or two that differ.
std::optional<double> partValue(std::string_view field, PartUnit unit);

/// A ferrite bead's impedance at 100 MHz, from a resistance or from a part number as BLM18AG601.
std::optional<double> beadImpedance(std::string_view field);

/// The 8 of 8x10k.
std::optional<int> elementCount(std::string_view field);

/// True for DNP and its like. NF, NC and NA may be part of a name, so they count only for a
/// passive part, or in the form NA(...).
bool saysNotFitted(std::string_view field, bool isPassive);

} // namespace fieldline
