#pragma once

#include "cli/analysis/exposure.hpp"
#include "cli/analysis/immunity_points.hpp"
#include "cli/commands/immunity.hpp"

namespace fieldline {

/// Gathers the threshold at each frequency: from workers, from an earlier run, or from shards.
class ImmunitySweep {
public:
    /// Loads the deck, and keeps references to `options` and `job`.
    ImmunitySweep(const ImmunityOptions& options, const Deck& deck, Job& job);

    /// From the parts of a sharded sweep, which must cover it.
    void merge();

    Journal simulate();

    [[nodiscard]] std::vector<ImmunityPoint> known() const;

    [[nodiscard]] const std::string& name() const { return name_; }

    [[nodiscard]] const ExposureSettings& settings() const { return settings_; }

private:
    [[nodiscard]] std::vector<std::size_t> tasks() const;
    void take(const std::vector<ImmunityPoint>& points);
    void resume();
    [[nodiscard]] std::string work(std::size_t task) const;
    ImmunityPoint understand(const std::string& answer);

    const ImmunityOptions& options_;
    Job& job_;
    ExposureSettings settings_;
    std::string name_;
    std::vector<double> frequencies_;
    std::vector<std::optional<ImmunityPoint>> points_;
    std::string journalPath_;
};

} // namespace fieldline
