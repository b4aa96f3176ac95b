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
        std::vector<double> stores; ///< the voltage or current of each of stores()
        double effort = 1;          ///< how many easy time points this one has cost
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

    /// What else a caller may set during a transient. Each may be empty.
    struct Controls {
        /// A, into a store's capacitance or beside its inductor.
        std::function<double(std::size_t store, double time)> kick;
        std::function<double(double time)> longestStep;
        /// A pulse in place of the deck's own, as its departure from the resting value.
        Drive replay;
    };

    /// Ends a transient, and the search that runs it, once the work is past its limit.
    struct WorkSpent {};

    /// Throws InputError if the deck does not run, or lacks what a criterion names.
    CircuitUnderTest(Session& session, const Deck& deck, const ImmunityOptions& options);

    /// Of the disturbance: "V/m", "V" or "A".
    [[nodiscard]] std::string unit() const {
        if (chargingVoltage_ > 0 && takesVolts_) {
            return "V";
        }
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

    /// In unit(): a discharge whose level is given in volts has its charging voltage here.
    [[nodiscard]] double pulsePeak() const {
        return chargingVoltage_ > 0 && takesVolts_ ? chargingVoltage_ : pulsePeak_;
    }

    /// Of a discharge generator, its first peak over its charging voltage; 0 for any other source.
    [[nodiscard]] double amperesPerVolt() const {
        return chargingVoltage_ > 0 ? pulsePeak_ / chargingVoltage_ : 0;
    }

    /// The pulse as each line has it, or the source.
    [[nodiscard]] const std::vector<Waveform>& pulses() const { return pulses_; }

    /// The instants that a transient must hit, where the deck's own step would blur the pulse.
    [[nodiscard]] const std::vector<double>& pulseInstants() const { return pulseInstants_; }

    [[nodiscard]] const std::vector<FlatNetlist::Store>& stores() const { return stores_; }

    /// The first instants of a transient.
    [[nodiscard]] const Result& start() const { return start_; }

    [[nodiscard]] const std::vector<PlacedLine>& lines() const { return lines_; }

    [[nodiscard]] const Deck& deck() const { return deck_; }

    /// What the user should know of changes to the deck.
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

    /// A measure of the time spent that is the same on every machine.
    [[nodiscard]] double work() const { return work_; }

    /// Counts time points that another process has simulated. Throws WorkSpent.
    void addWork(double timePoints);
    /// Counts a copy of that process.
    void addWorkOfCheckpoint();

    double workLimit = HUGE_VAL;
    /// Told the number of time points now and then.
    std::function<void(double)> onWork;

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

    std::optional<Record> run(const TransientCard& card, const Drive& drive,
                              const Observer& observer, const Controls& controls);

    /// The small-signal response to the disturbance, or for a field to a current into each end of
    /// each line. Its scale means nothing. Throws InputError.
    Result respondLinearly(const std::string& sweep);

    /// Transients then start from these node voltages, in place of the models' own .ic cards. An
    /// empty result undoes that.
    void startFrom(const Result& voltages);

    /// All transients then begin with a kick of this duration, which changes each store's voltage
    /// or current by its entry.
    void chargeAtStart(std::vector<double> changes, double duration) {
        startCharges_ = std::move(changes);
        chargingTime_ = duration;
    }

    /// The voltages at the end of an undisturbed transient. Throws InputError.
    Result endOf(const TransientCard& card);

    /// Gives each node a femtofarad, which cures most collapses of the time step. False if that
    /// was done before.
    bool addShunts();
    void removeShunts();

    /// Sets one of ngspice's options for all transients from now on, unless the deck does.
    void preferOption(const std::string& name, const std::string& value);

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
        std::size_t index; ///< of the monitor or the store
        double sign;
    };

    Result glance(const Drive& drive);
    Result glanceOnce(const Drive& drive);
    void recordPulse(const Deck& plain);
    void recordPulseOnce(const TransientCard& card, double resting);
    void addKickSources();
    void guessOperatingPoint();
    bool tryToAddWork(double timePoints);
    [[nodiscard]] bool hasElement(char kind) const;
    [[nodiscard]] bool keepsState() const;
    void restoreState();
    void findColumns(const vecvaluesall& point);
    void read(const vecvaluesall& point, Sample& sample) const;
    void requireProbes() const;
    [[nodiscard]] Record recordOf(const std::vector<std::string>& printed) const;

    Session& session_;
    Deck deck_;
    std::optional<Deck> deckAsGiven_; ///< before startFrom()
    bool isPulse_;
    bool takesVolts_ = false;
    bool needsShunts_ = false;
    double chargingVoltage_ = 0;
    std::vector<Waveform> pulses_;
    std::vector<double> pulseInstants_;
    std::vector<FlatNetlist::Store> stores_;
    std::vector<PlacedLine> lines_;
    Result start_;
    std::vector<double> startCharges_;
    double chargingTime_ = 0;
    std::vector<std::string> warnings_;
    std::set<std::string> options_;
    double work_ = 0;
    double iterations_ = 0; ///< since the last time point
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
    std::vector<Term> storeTerms_;
    std::vector<std::size_t> nodeColumns_;
    std::vector<std::string> nodeNames_;
};

} // namespace fieldline
