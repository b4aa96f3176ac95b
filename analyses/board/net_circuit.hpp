#pragma once

#include "analyses/board/assembly.hpp"

namespace fieldline {

struct CircuitPad {
    PadIndex pad;
    std::string name;
    std::size_t footprint = 0;
    bool isOfChip = false;
    PinLoads loads;
    std::string elements; ///< those of its own part, in words
    Impedance inSeries;   ///< between the copper and the pin, for a remedy; open if there is none
};

/// A part between two of a circuit's pads, or from one to the ground.
struct CircuitElement {
    std::string reference;
    std::size_t first = 0;
    std::optional<std::size_t> second;
    Impedance impedance; ///< with the way to the plane
};

/// For each pad of a circuit, which of its loads it has.
using LoadChoice = std::vector<std::size_t>;

/// Nets that parts join, or that form a differential pair, with all that loads them.
struct NetCircuit {
    std::vector<std::size_t> nets;
    std::vector<CircuitPad> pads;
    std::vector<CircuitElement> elements;
    /// Pads whose difference is wanted. The ports are the pads, then these.
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    std::vector<LoadChoice> cases;
    std::vector<std::size_t> cutAt; ///< pads of parts that lead on past the limit of size

    [[nodiscard]] std::size_t ports() const { return pads.size() + pairs.size(); }

    /// A port's pad, or its two.
    [[nodiscard]] std::vector<std::size_t> padsOf(std::size_t port) const;
};

inline constexpr std::size_t mostNetsOfACircuit = 16;

/// The circuits that hold any of `nets`. With parts, grounds and supplies are in none.
std::vector<NetCircuit> circuitsOf(const Assembly& assembly, const CopperMap& copper,
                                   const std::vector<std::size_t>& nets);

} // namespace fieldline
