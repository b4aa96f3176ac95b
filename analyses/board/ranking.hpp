#pragma once

#include "analyses/board/pin_results.hpp"
#include "analyses/common.hpp"
#include "models/analysis/band_search.hpp"

#include <map>

namespace fieldline {

/// What loads the pads.
struct Terminations {
    double resistance = 50;
    double capacitance = 0;
    std::map<std::string, double> padResistances;

    /// From the pad to the ground.
    [[nodiscard]] std::vector<LumpedPart> partsAt(const Port& port) const;
};

struct RankedNet {
    NetModel model;
    std::optional<BandPeak> peak; ///< its face is a Side, and its load an index of the ports
    BandPeaks bands;
    NetRole role = NetRole::signal;
    std::optional<double> margin; ///< dB under the limit, at the pin that has least

    [[nodiscard]] double perVoltPerMetre() const { return peak ? peak->worst.greatest : 0; }
};

/// Models nets and finds their worst pickup, on all cores.
class Ranking {
public:
    /// Nets with findings come first, then the rest by falling pickup.
    Ranking(const Board& board, const CopperMap& copper, const std::vector<std::size_t>& nets,
            Terminations terminations, Band band, const OnProgress& progress);

    [[nodiscard]] const std::vector<RankedNet>& nets() const { return nets_; }

    /// The worst case at each frequency, at the pad and from the side of the net's peak.
    [[nodiscard]] std::vector<double> curve(const RankedNet& net,
                                            const std::vector<double>& frequencies) const;

private:
    struct Solved {
        std::vector<Conductor> conductors;
        std::optional<UniformLine> line; ///< of any length
    };

    void solveSections(const Board& board);
    [[nodiscard]] LineNetwork loadedNetwork(const NetModel& model) const;

    Terminations terminations_;
    std::vector<RankedNet> nets_;
    std::map<Strip, Solved> sections_;
};

} // namespace fieldline
