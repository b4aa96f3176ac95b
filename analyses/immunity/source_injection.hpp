#pragma once

#include "analyses/immunity/flat_netlist.hpp"

namespace fieldline {

/// Rewrites a deck so that one of its sources carries the disturbance. An "external" source, whose
/// value the caller supplies, either adds a carrier to it or scales its own waveform.
class SourceInjection {
public:
    /// `name` is a source, also as X1.V2, or a subcircuit with just one. Throws InputError.
    SourceInjection(const std::string& name, const FlatNetlist& netlist, bool scalesWaveform);

    /// The carrier takes the place of the source's own value, as it does on a line's field node.
    void replaceOwnValue() { keepsOwnValue_ = false; }

    /// A waveform is scaled about `resting`, so that a supply under a pulse keeps its voltage.
    [[nodiscard]] Deck appliedTo(const Deck& deck, double resting) const;

    /// "V" or "A".
    [[nodiscard]] const std::string& unit() const { return unit_; }

    /// As ngspice calls them: the external source, and the node with the unscaled waveform.
    [[nodiscard]] const std::string& control() const { return control_; }

    [[nodiscard]] std::string waveformNode() const { return instance_ + "fl_waveform"; }

    /// The external source that adds to a scaled waveform, so that it can come at another time.
    [[nodiscard]] const std::string& replay() const { return replay_; }

    /// Where a discharge generator of the library shows its charging voltage.
    [[nodiscard]] std::string chargingNode() const { return instance_ + "fl_charge"; }

    /// For the same card in other instances of its subcircuit, which stay as they were.
    [[nodiscard]] double neutralValue() const { return scalesWaveform_ ? 1 : 0; }

private:
    [[nodiscard]] std::vector<std::string> cardsFor(const std::string& card, double resting) const;

    bool scalesWaveform_;
    std::string instance_; ///< such as "x1.x2."; empty at the top level
    std::string element_;
    std::string unit_;
    std::string control_;
    std::string replay_;
    bool keepsOwnValue_ = true;
};

} // namespace fieldline
