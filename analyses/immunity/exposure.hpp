#pragma once

#include "analyses/immunity/comparison.hpp"
#include "analyses/immunity/immunity_points.hpp"
#include "analyses/immunity/options.hpp"
#include "analyses/immunity/undisturbed.hpp"
#include "models/field/plane_wave.hpp"

namespace fieldline {

/// The circuit under a carrier of one frequency, or under its pulse. It keeps references to what it
/// is given.
class Exposure {
public:
    /// Throws InputError, also if the deck's .tran does not suit the frequency.
    Exposure(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
             const ImmunityOptions& options, double frequency);
    Exposure(const Exposure&) = delete;
    Exposure& operator=(const Exposure&) = delete;
    ~Exposure();

    /// False if the field puts nothing on any line, as a wave does whose E lies along the ground.
    [[nodiscard]] bool couples() const { return couples_; }

    /// With a test level, that is settled first, and the search above it ends after a share of
    /// work unless the options say where it ends.
    ImmunityPoint findThreshold();

    /// False only where the circuit is known to settle within some dozen cycles.
    [[nodiscard]] bool mayBeSlow() const;

    /// That of the last threshold.
    [[nodiscard]] const std::string& doubt() const { return doubt_; }

    /// A trial with its waveforms, from the direction of `point`.
    std::optional<Trial> record(const ImmunityPoint& point, double level);

private:
    void exposeToField();
    void turnTo(const PlaneWave& direction);
    void takeTiming(const Timing& timing);
    const std::optional<Trial>& trialAt(double level, int refinement);
    const SearchHint& hint();
    ImmunityPoint search(double start, double greatest);
    ImmunityPoint searchTimings(double greatest, bool isLikelyToPass);
    ImmunityPoint searchDirections(double greatest);
    ImmunityPoint searchFromLevel(double level);
    std::optional<ImmunityPoint> searchWithin(double work, double greatest);
    [[nodiscard]] double highestQuietLevel() const;
    ImmunityPoint searchAbove(const ImmunityPoint& settled);

    CircuitUnderTest& circuit_;
    const ImmunityOptions& options_;
    Carrier carrier_;
    std::unique_ptr<Comparison> comparison_;
    /// The directions to test; empty for the cards' own.
    std::vector<PlaneWave> directions_;
    std::optional<PlaneWave> commonDirection_; ///< unless the cards disagree or have probes
    double gentleLevel_ = 0;                   ///< so low that any circuit is still linear
    bool couples_ = false;
    std::vector<double> greatestSeverities_;
    std::string doubt_;
    bool moves_;
    std::size_t direction_ = 0;
    Timing timing_;
    int sufficientRefinement_ = 0;
    /// By direction, timing, level and refinement.
    std::map<std::tuple<std::size_t, Timing, double, int>, std::optional<Trial>> trials_;
    std::map<std::size_t, SearchHint> hints_; ///< by direction
    double finishingWork_ = 0;                ///< added to the limit once a failure is near
};

} // namespace fieldline
