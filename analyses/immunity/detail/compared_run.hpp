#pragma once

#include "analyses/immunity/comparison.hpp"
#include "models/algebra.hpp"

namespace fieldline {

/// The deck's transient without the disturbance, against which disturbed ones are judged. All take
/// the same steps, so that their errors cancel.
class ComparedRun {
public:
    struct Plan {
        TransientCard card;
        std::function<double(double time)> longestStep; ///< may be empty
        double block = 0; ///< s over which each mean of `departures` is taken
    };

    struct Stimulus {
        CircuitUnderTest::Drive drive;
        CircuitUnderTest::Controls controls;
        double period = 0;  ///< s over which a probe's mean is taken
        double risenAt = 0; ///< s from which that mean counts
    };

    struct Outcome {
        Trial trial;
        /// A row for each store, node and probe, and a column for each block. Empty if the run has
        /// ended early, on a failure.
        Matrix departures;
        /// A probe whose departure is greater in each quarter of the run than in the one before.
        std::optional<std::size_t> growingProbe;
    };

    /// Throws InputError.
    ComparedRun(CircuitUnderTest& circuit, Plan plan);

    /// Nothing if the time step collapses before any failure.
    [[nodiscard]] std::optional<Outcome> run(Stimulus stimulus, bool keepWaveforms) const;

    [[nodiscard]] const Plan& plan() const { return plan_; }

    /// Of the undisturbed run, in the form of the departures.
    [[nodiscard]] const Matrix& means() const { return means_; }

    /// The node or probe in a row of the departures, past those of the stores.
    [[nodiscard]] std::string nameOfOutput(Index output) const;

private:
    void judgeRecord(const CircuitUnderTest::Record& record, Trial& trial) const;

    CircuitUnderTest& circuit_;
    Plan plan_;
    std::vector<Waveform> waveforms_;
    CircuitUnderTest::Record record_;
    Matrix means_;
};

} // namespace fieldline
