#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// The user's file of pins, parts, nets and limits; docs/board-parts.md has its form.
namespace fieldline {

/// What a line of the file applies to.
struct NamePattern {
    std::string text;  ///< * stands for any run of characters, and ? for one
    std::string place; ///< such as "loads.txt:3"

    /// A net's name matches with or without its leading slash.
    [[nodiscard]] bool matches(std::string_view name) const;

    [[nodiscard]] bool hasWildcard() const { return text.find_first_of("*?") != std::string::npos; }
};

/// A subcircuit whose two pins are the pad and the ground.
struct SpiceModel {
    std::filesystem::path file;
    std::string subcircuit;
};

struct PinOverride {
    enum class Kind { input, output, both, supply, open, linear, spice };

    NamePattern pads;
    Kind kind = Kind::linear;
    std::optional<double> resistance; ///< these two are in parallel
    std::optional<double> capacitance;
    std::optional<SpiceModel> model;
};

struct PartOverride {
    enum class Kind { absent, shorted, resistor, capacitor, inductor, ferrite, ownKind };

    NamePattern references;
    Kind kind = Kind::ownKind;
    std::string value; ///< as a Value field; it can be read, if the kind is known
};

/// A net that is ground for RF is not ranked among the signals.
enum class NetRole { signal, ground, supply };

struct NetOverride {
    NamePattern nets;
    NetRole role = NetRole::signal;
};

struct VoltageLimit {
    NamePattern names;
    bool isOfNets = false; ///< or else of pins
    double volts = 0;
};

/// Each list is in the order of the file. Of lines that apply to the same thing, the last holds.
struct BoardOverrides {
    std::vector<PinOverride> pins;
    std::vector<PartOverride> parts;
    std::vector<NetOverride> nets;
    std::vector<VoltageLimit> limits;
};

/// Throws InputError, which names the line. Paths of models start from the folder of `file`.
BoardOverrides readOverrides(std::string_view text, const std::filesystem::path& file);

/// The last of `lines` whose `pattern` matches, or null.
template <typename Line>
const Line* lastMatch(const std::vector<Line>& lines, NamePattern Line::*pattern,
                      std::string_view name) {
    const Line* found = nullptr;
    for (const Line& line : lines) {
        found = (line.*pattern).matches(name) ? &line : found;
    }
    return found;
}

} // namespace fieldline
