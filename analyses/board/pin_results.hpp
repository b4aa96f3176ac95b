#pragma once

#include "analyses/board/exposure.hpp"
#include "formats/parts/overrides.hpp"

#include <array>

namespace fieldline {

/// Hz. The bands of the ranking end here; the last one reaches to the top of the sweep.
inline constexpr std::array bandTops{1e9, 3e9, 6e9};

/// Per V/m, in each band; none for a band outside the sweep.
using BandPeaks = std::array<std::optional<BandPeak>, bandTops.size()>;

/// The worst case at one pad, or between the two pins of a differential pair.
struct RankedPin {
    std::string pad;     ///< such as U2.1
    std::string against; ///< the other pin of a pair; empty for a voltage to the ground
    std::size_t net = 0;
    Point place;
    bool isOfChip = false;
    std::string load; ///< in words, as it was in the worst case
    BandPeak peak;    ///< per V/m; its voltage and frequency are NaN if the pin has no figure
    BandPeaks bands;
    std::optional<double> limit;  ///< V
    std::optional<double> margin; ///< dB under the limit; minus infinity without a figure
    double worthOfFlags = 0;      ///< dB, of all findings in its circuit
    std::string unreadPart;       ///< the reference of one in its circuit, if there is any

    /// Where the ranking has it, if it is in a circuit.
    struct Source {
        std::size_t circuit = 0;
        std::size_t port = 0;
        std::size_t worstCase = 0;          ///< an index of the circuit's cases
        std::vector<std::size_t> bandCases; ///< the worst in each band of the sweep
    };

    std::optional<Source> source;

    [[nodiscard]] bool hasFigure() const { return !std::isnan(peak.worst.greatest); }
};

/// One change to the board, and the pin's worst case with it.
struct Remedy {
    enum class Kind { capacitor, seriesResistor, innerLayer };

    Kind kind = Kind::capacitor;
    std::string text; ///< such as "100 pF at the pin"
    double gain = 0;  ///< dB by which the pin's worst case falls; negative if it rises, infinite if
                      ///< nothing is left
};

/// Why one of the most exposed pins is so, and what would help.
struct PinAdvice {
    RankedPin pin;
    std::vector<double> frequencies;
    std::vector<double> volts;     ///< under the given field
    std::vector<RouteShare> route; ///< the part that contributes most
    std::vector<Remedy> remedies;
    std::optional<ReturnCurrent> returnCurrent; ///< none for endless planes
};

/// A part whose Value field gives no value, and what stands in for it.
struct UnreadPart {
    std::string reference;
    std::string value;
    std::string assumed;
};

} // namespace fieldline
