#pragma once

#include "analyses/board/ranking.hpp"
#include "analyses/board/spice_writer.hpp"

namespace fieldline {

/// Where a circuit picks up most.
struct WorstLoading {
    std::size_t loadCase = 0;
    std::size_t port = 0;
    BandPeak peak;
};

/// The circuits of some nets as one, with the parts and loads that the ranking gave them.
struct ExportedCircuit {
    NetCircuit circuit;
    Victim victim;
    std::vector<std::size_t> pinOrder; ///< of the pads; those of the chosen nets come first
    std::vector<std::size_t> watched;  ///< the pads that speak for the chosen nets
    WorstLoading ranked;               ///< among those, as the ranking has it

    /// The same circuit in a field model, with nothing but the voltages at `watched` wanted.
    [[nodiscard]] Victim watchedVictim() const;

    /// From what a model gives for that victim, which has at least one case.
    [[nodiscard]] WorstLoading worstOf(const VictimExposure& exposure) const;
};

/// Nothing if one of the nets is taken as ground.
std::optional<ExportedCircuit> exportedCircuit(const Ranking& ranking,
                                               const std::vector<RankedNet>& nets);

/// The cards that include the files of the pins' SPICE models. Throws InputError.
std::string modelIncludes(const NetCircuit& circuit);

/// Adds the parts and loads of one case. `nodes` are the copper's, as the loads meet them.
void addLoads(SpiceWriter& body, const ExportedCircuit& exported, std::size_t loadCase,
              std::vector<std::string> nodes);

/// A subcircuit with parts and loads.
struct LoadedSubcircuit {
    std::string name;
    std::vector<std::string> pins; ///< after the field pin, for the pads in their pinOrder
    WorstLoading worst;
    std::string text;

    [[nodiscard]] const std::string& pinOf(const ExportedCircuit& exported, std::size_t pad) const;
};

/// Over endless planes, in the worst case of loads there.
LoadedSubcircuit endlessSubcircuit(const Board& board, const ExportedCircuit& exported, Band band,
                                   const std::string& name);

} // namespace fieldline
