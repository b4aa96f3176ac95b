#include "analyses/immunity/detail/timing_search.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// A timing must fail this much lower than the worst so far to take its place.
constexpr double clearlyLower = 1.012;
/// Just under a threshold, only a response that jumps can be this far over its limit.
constexpr double jumpSeverity = 2;

/// One trial for each timing, just under the lowest threshold so far. Only a timing that fails
/// there gets a search of its own.
class TimingSearch {
public:
    TimingSearch(Comparison& comparison, double passed, int refinement)
        : comparison_(comparison), refinement_(refinement), lowest_(passed) {
        consider({});
        worse_.reset(); // the usual timing differs from its own threshold by the time step alone
    }

    /// True if this timing is the closest to failing so far.
    bool consider(const Timing& timing) { return consider(timing, lowest_ / clearlyLower); }

    // A sudden start alone can double a peak, which the lab's carrier does not. So it counts only
    // if it halves the threshold, or fails the test level.
    void considerSuddenStart(const Timing& timing, double testLevel) {
        consider(timing, testLevel < lowest_ ? std::max(testLevel, lowest_ / 2) : lowest_ / 2);
    }

    /// True if the severities differ smoothly with the timing, or not at all.
    [[nodiscard]] bool isSmooth() const { return !hasJumped_; }

    /// False where the timing plays no part, or no timing comes near to failing.
    [[nodiscard]] bool isWorthRefining() const {
        return closestEstimate_ < 2 * lowest_ && highestEstimate_ > 1.02 * closestEstimate_;
    }

    [[nodiscard]] const Timing& closest() const { return closest_; }

    [[nodiscard]] const std::optional<WorseTiming>& worse() const { return worse_; }

private:
    bool consider(const Timing& timing, double level) {
        comparison_.takeTiming(timing);
        double severity = severityAt(level);
        if (severity >= 1) {
            const double failing = descendFrom(level, severity);
            if (severity < jumpSeverity || failsAtFinerStep(failing)) {
                lowest_ = failing;
                worse_ = {timing, lowest_};
            } else {
                severity = 0;
            }
        }
        const double estimate = severity >= 1 ? lowest_ : level / std::max(severity, 1e-30);
        highestEstimate_ = std::max(highestEstimate_, estimate);
        if (estimate * 1.001 >= closestEstimate_) {
            return false;
        }
        closestEstimate_ = estimate;
        closest_ = timing;
        return true;
    }

    /// A run that gives no answer counts as a failure, which the full search then looks into.
    double severityAt(double level) {
        constexpr double unmoved = 0.05;
        const std::optional<Trial> trial = comparison_.run(level, refinement_, false);
        const double severity = trial ? std::ranges::max(trial->severities) : Trial::upset;
        hasJumped_ = hasJumped_ || severity >= jumpSeverity || severity < unmoved;
        return severity;
    }

    // A threshold can jump with the timing, where an edge just catches a crest. On such a cliff,
    // the time step alone decides, and a failure that it has made up would hide the true ones.
    bool failsAtFinerStep(double level) {
        const std::optional<Trial> trial =
            comparison_.run(errorOfTimeStep * level, refinement_ + 1, false);
        return !trial || std::ranges::max(trial->severities) >= 1;
    }

    /// The least level that fails, roughly.
    double descendFrom(double failing, double severity) {
        constexpr int mostSteps = 12;
        double ratio = severity < jumpSeverity ? std::max(1.005 * severity, clearlyLower) : 1.05;
        double passing = failing / ratio;
        for (int step = 0; step < mostSteps && severityAt(passing) >= 1; ++step) {
            failing = passing;
            ratio = std::min(ratio * ratio, 4.0);
            passing /= ratio;
        }
        while (failing / passing > clearlyLower * 1.001) {
            const double middle = std::sqrt(failing * passing);
            (severityAt(middle) >= 1 ? failing : passing) = middle;
        }
        return failing;
    }

    Comparison& comparison_;
    int refinement_;
    double lowest_;
    std::optional<WorseTiming> worse_;
    Timing closest_;
    /// The thresholds that a linear circuit would have, by the severities.
    double closestEstimate_ = HUGE_VAL;
    double highestEstimate_ = 0;
    bool hasJumped_ = false;
};

/// Walks from the closest timing in steps that halve.
void refineTiming(TimingSearch& search, const TimingPlan& plan) {
    constexpr int longestWalk = 8;
    for (int halving = 0; halving < plan.halvings; ++halving) {
        for (const double direction : {-1.0, 1.0}) {
            const double share = std::ldexp(direction, -halving);
            int steps = 0;
            for (bool improves = true; improves && steps < longestWalk; ++steps) {
                Timing next = search.closest();
                next.phase = std::fmod(next.phase + share * plan.step.phase + 360, 360);
                next.shift = std::max(next.shift + share * plan.step.shift, plan.earliestShift);
                improves = search.consider(next);
            }
            if (steps > 1) {
                break;
            }
        }
    }
}

} // namespace

std::optional<WorseTiming> findWorseTiming(Comparison& comparison, double passed, int refinement,
                                           double testLevel) {
    const TimingPlan plan = comparison.timingPlan();
    if (plan.coarse.empty()) {
        return std::nullopt;
    }
    TimingSearch search(comparison, passed, refinement);
    for (const Timing& timing : plan.coarse) {
        if (!timing.isSudden) {
            search.consider(timing);
        }
    }
    for (std::size_t i = 0; i < plan.fine.size() && !search.isSmooth(); ++i) {
        search.consider(plan.fine[i]);
    }
    if (search.isWorthRefining()) {
        refineTiming(search, plan);
    }
    for (const Timing& timing : plan.coarse) {
        if (timing.isSudden) {
            search.considerSuddenStart(timing, testLevel);
        }
    }
    comparison.takeTiming({});
    return search.worse();
}

} // namespace fieldline
