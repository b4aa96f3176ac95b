#pragma once

#include "analyses/immunity/fitted_field.hpp"
#include "analyses/immunity/monitor.hpp"
#include "analyses/immunity/options.hpp"
#include "analyses/immunity/source_injection.hpp"

#include <span>

namespace fieldline {

/// What one vector shows over one transient. A digital node shows 0, 1, or 0.5 between.
struct Waveform {
    std::vector<double> times;
    std::vector<double> values;
};

/// A deck, loaded for transients in which the caller sets the disturbance. Every transient starts
/// from the same state.
class CircuitUnderTest {
public:
    /// One time point.
    struct Sample {
        double time = 0;
        std::vector<double> probes; ///< one for each monitor
        std::vector<double> nodes;  ///< the voltages of nodeNames()
    };

    /// What a transient leaves, for each monitor.
    struct Record {
        std::vector<std::vector<Event>> states;
        std::vector<std::optional<double>> measurements;
    };

    /// A carrier's value on a line's field node, by the line's number and the time; or on the
    /// source, as line 0. For a pulse it is the constant factor on the deck's own waveform.
    using Drive = std::function<double(int line, double time)>;
    /// Returns false to end the transient.
    using Observer = std::function<bool(const Sample&)>;

    /// Throws InputError if the deck does not run, or lacks what a criterion names.
    CircuitUnderTest(Session& session, const Deck& deck, const ImmunityOptions& options);

    /// Of the disturbance: "V/m", "V" or "A".
    [[nodiscard]] std::string unit() const {
        return injection_ && !fittedField_ ? injection_->unit() : "V/m";
    }

    /// True if the disturbance is a field that enters through the fit of a finite board.
    [[nodiscard]] bool hasFittedField() const { return fittedField_.has_value(); }

    /// Where a search ends.
    [[nodiscard]] double greatestLevel() const { return greatestLevel_; }

    /// s until a disturbance has reached all lines, and its waves have come back.
    [[nodiscard]] double crossingTime() const { return crossingTime_; }

    /// The deck's own waveform, if that is the disturbance, and its greatest magnitude.
    [[nodiscard]] const Waveform& pulse() const { return pulse_; }

    [[nodiscard]] double pulsePeak() const { return pulsePeak_; }

    [[nodiscard]] Session& session() const { return session_; }

    [[nodiscard]] const std::vector<Monitor>& monitors() const { return monitors_; }

    [[nodiscard]] const FlatNetlist& netlist() const { return *netlist_; }

    [[nodiscard]] const std::vector<std::string>& eventNodes() const { return eventNodes_; }

    [[nodiscard]] bool hasMeasurements() const { return hasMeasurements_; }

    /// All nodes that are wired to the lines. Known from the first sample on.
    [[nodiscard]] const std::vector<std::string>& nodeNames() const { return nodeNames_; }

    /// Nothing if the time step collapses. Throws InputError for any other fault. An empty `drive`
    /// is none.
    std::optional<Record> run(const TransientCard& card, const Drive& drive,
                              const Observer& observer);

    /// Loads the deck anew, which also empties the session's transcript.
    void reload();

    /// Must come before an analysis other than run().
    void yieldSession();

    /// Keeps long runs from filling the memory. ngspice cannot undo it, so it is for workers only.
    void discardPoints() { discardsPoints_ = !hasMeasurements_; }

private:
    class Connection;

    struct Term {
        std::size_t column;
        std::size_t monitor;
        double sign;
    };

    Result glance(const Drive& drive);
    void recordPulse(const Deck& plain);
    [[nodiscard]] bool keepsState() const;
    void restoreState();
    void findColumns(const vecvaluesall& point);
    void read(const vecvaluesall& point, Sample& sample) const;
    void requireProbes() const;
    [[nodiscard]] Record recordOf(const std::vector<std::string>& printed) const;

    Session& session_;
    Deck deck_;
    bool isPulse_;
    std::optional<SourceInjection> injection_;
    std::optional<FittedField> fittedField_;
    Waveform pulse_;
    double pulsePeak_ = 0;
    double greatestLevel_ = 0;
    double crossingTime_ = 0;
    std::optional<FlatNetlist> netlist_;
    std::vector<Monitor> monitors_;
    std::vector<std::string> eventNodes_;
    bool hasDeviceProbes_ = false;
    bool hasMeasurements_ = false;
    bool discardsPoints_ = false;
    bool needsReset_ = false;

    // Where ngspice has things in the points of the running transient.
    std::size_t timeColumn_ = 0;
    std::vector<Term> terms_;
    std::vector<std::size_t> nodeColumns_;
    std::vector<std::string> nodeNames_;
};

} // namespace fieldline
