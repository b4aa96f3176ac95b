#pragma once

#include "models/transient/step.hpp"

#include <memory_resource>
#include <span>
#include <vector>

namespace fieldline {

/// The solver's settings that bear on step control.
struct StepRules {
    double longestStep = 0; ///< s
    double relativeTolerance = 1e-3;
    double absoluteTolerance = 1e-6; ///< in the unit of the watched waveforms
};

/// Watches waveforms for detail that the step would blur, since the solver cannot see into a line.
///
/// It rejects a step whose interpolation error is too large against the swing so far. It also
/// remembers where the waveforms were rough, so that the step is short again when that stretch
/// comes out of a delay. No breakpoints are set, so none multiply at reflections.
class EdgeWatch {
public:
    /// Waveform i belongs to conductor i modulo `conductors`. Each conductor is held to its own
    /// swing, so that crosstalk is resolved as well as the edge that causes it.
    EdgeWatch(const StepRules& rules, std::span<const double> resting, std::size_t conductors,
              double longestDelay,
              std::pmr::memory_resource* memory = std::pmr::new_delete_resource());

    /// The step to retry with, or infinity if this one is good.
    double review(const Step& step, std::span<const double> values);

    /// The step and values that were reviewed last.
    void accept(const Step& step, std::span<const double> values);

    /// The longest next step for the waveforms themselves and their copies at these delays. It is
    /// quickest if they are sorted.
    [[nodiscard]] double nextStep(std::span<const double> delays) const;

private:
    struct Channel {
        double resting;
        double last;
        double slope = 0;
        double curvature = 0;
    };

    /// A step, and its error on the conductor where that is greatest against the tolerance.
    struct Roughness {
        double start = 0;
        double size = 0;
        std::size_t conductor = 0;
        double error = 0;
        double swing = 0; ///< up to then
        double tolerance = 1;
        bool startsAtCorner = false;

        [[nodiscard]] double end() const { return start + size; }
    };

    [[nodiscard]] Roughness estimate(const Step& step, std::span<const double> values) const;
    [[nodiscard]] double tolerance(double swing) const;
    [[nodiscard]] double stepFor(const Roughness& rough) const;
    [[nodiscard]] bool hasSharpCorner(const Roughness& rough) const;
    [[nodiscard]] double shortestStep(double time) const;

    StepRules rules_;
    double longestDelay_;
    double time_ = 0;
    double widestSwing_ = 0;
    std::pmr::vector<double> swings_;
    std::pmr::vector<Channel> channels_;
    Roughness reviewed_;
    std::vector<Roughness> rough_;
    std::size_t stale_ = 0; ///< how many of those have left even the longest delay
};

} // namespace fieldline
