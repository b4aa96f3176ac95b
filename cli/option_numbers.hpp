#pragma once

#include <optional>
#include <string>

namespace fieldline {

/// The value of an option, as quantity() reads it, but for a capital M. That is mega in a
/// resistance, as on a schematic. Elsewhere it is SPICE's milli, with a warning where mega could
/// be meant.
std::optional<double> optionNumber(const std::string& text, const std::string& unit);

} // namespace fieldline
