#include "cli/option_numbers.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {

std::optional<double> optionNumber(const std::string& text, const std::string& unit) {
    const std::optional<double> value = quantity(text, unit);
    const std::size_t prefix = text.find('M');
    if (!value || prefix == std::string::npos || unit == "Hz" || unit == "m") {
        return value;
    }
    const std::optional<double> digits = plainNumber(text.substr(0, prefix));
    const std::string rest = lowered(trimmed(text.substr(prefix + 1)));
    if (!digits || (!rest.empty() && rest != lowered(unit))) {
        return value; // the M is part of MEG or of the unit
    }
    if (unit == "ohm") {
        return quantity(text.substr(0, prefix) + "meg", unit);
    }
    fmt::print(stderr, "fieldline: warning: {} is {}, since M is milli as in SPICE; mega is meg\n",
               text, trimmed(show(*value) + " " + unit));
    return value;
}

} // namespace fieldline
