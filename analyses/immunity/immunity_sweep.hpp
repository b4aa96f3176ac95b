#pragma once

#include "analyses/immunity/immunity_points.hpp"
#include "analyses/immunity/options.hpp"
#include "analyses/immunity/undisturbed.hpp"

namespace fieldline {

/// Each is the one before plus the step, as IEC 61000-4-3 has it, and the last is `to`. The
/// options' resonances lie between them. Throws UsageError.
std::vector<double> testFrequencies(const ImmunityOptions& options);

/// Gathers the threshold at each frequency: from workers, from an earlier run, or from shards.
class ImmunitySweep {
public:
    /// Keeps a reference to `options`.
    ImmunitySweep(const Deck& deck, const ImmunityOptions& options);

    /// Tests these frequencies besides the steps. They do not change which steps a shard has.
    void addResonances(const std::vector<double>& resonances);

    /// From the parts of a sharded sweep, which must cover its steps.
    void merge();

    /// Keeps the finished points of an interrupted run, and returns their number.
    std::size_t resume(bool trustsOlderPoints);

    /// Drops the points of versions that did not yet record their doubts, and returns their number.
    std::size_t dropEarlierVersions();

    /// Finds the points that are not known yet, and returns the warnings that this gave.
    std::vector<std::string> simulate(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
                                      const std::function<void(double)>& progress);

    [[nodiscard]] std::vector<ImmunityPoint> known() const;

    [[nodiscard]] std::size_t size() const { return points_.size(); }

    [[nodiscard]] const std::string& name() const { return name_; }

private:
    [[nodiscard]] std::vector<std::size_t> tasks() const;
    void take(const std::vector<ImmunityPoint>& points);
    [[nodiscard]] std::string work(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
                                   std::size_t task) const;
    ImmunityPoint understand(const std::string& answer, std::vector<std::string>& warnings) const;
    [[nodiscard]] std::vector<ImmunityPoint> pointsIn(const std::string& text,
                                                      const std::string& file) const;

    const ImmunityOptions& options_;
    std::string name_;
    std::string earlierName_; ///< what version 0.2.0 called this sweep
    std::vector<double> resonances_;
    std::vector<double> frequencies_;
    std::vector<std::optional<ImmunityPoint>> points_;
};

} // namespace fieldline
