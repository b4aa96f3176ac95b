#include "cli/files/numbers.hpp"

#include "cli/files/text.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace fieldline {
namespace {

std::optional<double> ifFinite(double value) {
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// Takes a leading number off `text`.
std::optional<double> takeNumber(std::string_view& text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || !std::isfinite(value)) {
        return std::nullopt;
    }
    text.remove_prefix(end - text.data());
    return value;
}

} // namespace

std::optional<double> plainNumber(std::string_view text) {
    text = trimmed(text);
    const std::optional<double> value = takeNumber(text);
    return text.empty() ? value : std::nullopt;
}

std::optional<double> quantity(std::string_view text, std::string_view unit) {
    text = trimmed(text);
    const std::optional<double> value = takeNumber(text);
    if (!value) {
        return std::nullopt;
    }
    const std::string suffix = lowered(trimmed(text));
    if (unit == "Hz" && (trimmed(text) == "M" || suffix == "mhz")) {
        return ifFinite(*value * 1e6);
    }
    constexpr std::array<std::pair<std::string_view, double>, 13> prefixes{{{"meg", 1e6},
                                                                            {"mil", 25.4e-6},
                                                                            {"t", 1e12},
                                                                            {"g", 1e9},
                                                                            {"k", 1e3},
                                                                            {"c", 1e-2},
                                                                            {"m", 1e-3},
                                                                            {"u", 1e-6},
                                                                            {"µ", 1e-6},
                                                                            {"n", 1e-9},
                                                                            {"p", 1e-12},
                                                                            {"f", 1e-15},
                                                                            {"", 1}}};
    for (const auto& [prefix, factor] : prefixes) {
        if (suffix == prefix || suffix == std::string(prefix) + lowered(unit)) {
            return ifFinite(*value * factor);
        }
    }
    return std::nullopt;
}

} // namespace fieldline
