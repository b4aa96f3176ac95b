#pragma once

#include "analyses/board/net_circuit.hpp"
#include "analyses/board/pin_results.hpp"

namespace fieldline {

struct RankedNet {
    NetModel model;
    std::optional<BandPeak> peak; ///< its face is a Side, and its load an index of the ports
    BandPeaks bands;
    NetRole role = NetRole::signal;
    std::optional<double> margin; ///< dB under the limit, at the pin that has least
    bool isTakenAsGround = false; ///< for its role; its model is then empty
    std::string tiedTo; ///< a signal that a net tie makes one conductor with it, if there is any

    [[nodiscard]] double perVoltPerMetre() const { return peak ? peak->worst.greatest : 0; }
};

struct RankingSettings {
    Band band;
    double field = 0; ///< V/m
    std::vector<VoltageLimit> limits;
    bool ranksGround = false; ///< as any other net, which needs a model without parts
};

/// The sweep, cut at bandTops.
std::vector<Band> bandsOf(Band sweep);

/// Models the circuits of some nets and finds their worst pickup, in one call of a field model.
class Ranking {
public:
    /// Keeps a reference to `assembly`.
    Ranking(const Assembly& assembly, const CopperMap& copper, const std::vector<std::size_t>& nets,
            RankingSettings settings, const FieldModel& field, const OnProgress& progress);

    /// Those with a limit come first, by rising margin. With parts, nets that are flagged and have
    /// no figure follow, then the other signals by falling pickup, then supplies and grounds.
    /// Without parts, all that are flagged come before the rest.
    [[nodiscard]] const std::vector<RankedNet>& nets() const { return nets_; }

    /// Those with a limit come first, by rising margin. The pins of chips that pick anything up
    /// follow, then the other pads, each by falling pickup; those without a figure are last.
    [[nodiscard]] const std::vector<RankedPin>& pins() const { return pins_; }

    [[nodiscard]] const std::vector<NetCircuit>& circuits() const { return circuits_; }

    /// One for each of a circuit's nets.
    [[nodiscard]] std::vector<NetModel> modelsOf(const NetCircuit& circuit) const;

    [[nodiscard]] const Assembly& assembly() const { return assembly_; }

    [[nodiscard]] const RankingSettings& settings() const { return settings_; }

private:
    void modelNets(const CopperMap& copper, const FieldModel& field);
    std::vector<VictimExposure> expose(const FieldModel& field, const OnProgress& progress);
    void addNet(std::size_t net, std::optional<std::size_t> circuit,
                const VictimExposure& exposure);
    void noteDoubts(const NetCircuit& circuit, RankedNet& net, std::vector<RankedPin>& pins) const;
    void sort();

    const Assembly& assembly_;
    RankingSettings settings_;
    std::vector<NetCircuit> circuits_;
    std::map<std::size_t, NetModel> models_;
    std::vector<RankedNet> nets_;
    std::vector<RankedPin> pins_;
};

} // namespace fieldline
