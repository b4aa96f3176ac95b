#include "models/analysis/threshold.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace fieldline {
namespace {

// Ratios of levels.
constexpr double finestRung = 1.2;
constexpr double coarsestRung = 2;
constexpr double resolution = 1.004;
/// Two time steps whose thresholds agree this well tell where a vanishing step would put it.
constexpr double agreement = 1.04;
constexpr int mostRefinements = 6;

/// Further from the limit, a slope may be that of a secant across a jump.
bool isNearLimit(double severity) {
    return severity > 0.75 && severity < 1.33;
}

/// True if two intervals follow the law of a linear or a rectifying circuit. Steeper laws can agree
/// by chance, on the flank of a peak.
bool keepsPowerLaw(double before, double after) {
    return after > 0.5 && after < 2.3 && std::abs(before / after - 1) < 0.15;
}

/// Whether any still finer step passes, by the severities at one step and at half of it. A coarse
/// step detunes a sharp resonance, whose response then grows up to fourfold with each halving.
bool staysUnderLimit(double coarse, double fine) {
    const double growth = std::clamp(fine / coarse, 1.0, 4.0);
    return std::max(fine + std::abs(fine - coarse), fine * std::pow(growth, growth)) < 1;
}

struct Unsettled {
    bool evenUndisturbed = false;
};

struct Crossing {
    double level;
    /// d ln(severity) / d ln(level) there; 0 where the response jumps.
    double exponent;
};

/// The search at one time step. Its functions throw Unsettled.
class ThresholdSearch {
public:
    ThresholdSearch(const Severity& severity, int refinement, const SearchHint& hint)
        : severity_(&severity), refinement_(refinement), hint_(&hint) {}

    /// Secant steps from the hint. Any surprise sends the search back to the start.
    std::optional<Crossing> fromHint(double start, double greatest) {
        constexpr int mostSteps = 6;
        constexpr double steepestLaw = 20;
        double level = hint_->level;
        double severity = std::max(hint_->severity, 1e-30);
        double exponent = hint_->exponent;
        for (int step = 0; step < mostSteps && exponent > flattestLaw && exponent < steepestLaw;
             ++step) {
            const double next = std::min(level * std::pow(severity, -1 / exponent), greatest);
            if (hint_->level == greatest && next == greatest && at(next) < 1) {
                passed_ = greatest;
                return std::nullopt;
            }
            if (next > coarsestRung * hint_->level) {
                break; // past all that the hint has seen
            }
            // The hint is too rough to give a slope over a short way.
            const double way = std::log(next / level);
            const bool isMeasured = std::abs(way) > (step == 0 ? 0.15 : 0);
            exponent = isMeasured ? std::log(at(next) / severity) / way : exponent;
            level = next;
            severity = at(next);
            const double left = -std::log(severity) / exponent;
            if (isNearLimit(severity) && exponent > flattestLaw && exponent < steepestLaw &&
                std::abs(left) < (isMeasured ? 0.1 : 0.05) && level * std::exp(left) <= greatest) {
                return Crossing{level * std::exp(left), exponent};
            }
        }
        seen_.clear();
        return fromBelow(start, greatest);
    }

    std::optional<Crossing> fromBelow(double start, double greatest) {
        double level = std::min(start, greatest);
        for (int descent = 0; at(level) > 0.1; ++descent) {
            if (descent == 12) {
                throw Unsettled{true};
            }
            // What does not fall with the level is the jitter of the circuit's own motion.
            if (at(level) < 0.5 && at(level / 4) > at(level) / 2) {
                break;
            }
            level /= 4;
        }
        double exponent = 0;
        while (level < greatest) {
            passed_ = level;
            // Aim just past the limit if the response keeps to a power law; else assume a cube.
            const double aim = exponent > 0.5 ? std::pow(at(level), -1 / exponent) * resolution
                                              : std::cbrt(1 / at(level));
            double next =
                std::min(level * std::clamp(aim, exponent > 0.5 ? 1.01 : finestRung, coarsestRung),
                         greatest);
            if (const auto suspect = std::ranges::upper_bound(hint_->suspects, level * 1.01);
                suspect != hint_->suspects.end()) {
                next = std::min(next, *suspect);
            }
            const bool foreseen = keepsPowerLaw(exponent, exponentOf(level, next));
            if (const auto failure =
                    foreseen ? crossingIn(level, next) : firstFailure(level, next)) {
                return failure;
            }
            if (const auto failure = failureOnPeak(level)) {
                return failure;
            }
            exponent = exponentOf(std::prev(seen_.find(next))->first, next);
            level = next;
        }
        passed_ = greatest;
        return std::nullopt;
    }

    /// The crossing that another time step found; nothing if it has moved far.
    std::optional<Crossing> near(Crossing known) {
        if (known.exponent > 0 && isNearLimit(at(known.level))) {
            const double shift = std::pow(at(known.level), -1 / known.exponent);
            if (shift < finestRung && shift > 1 / finestRung) {
                return Crossing{known.level * shift, known.exponent};
            }
        }
        const bool fails = at(known.level) >= 1;
        for (const double reach : {1.01, agreement, 1.3}) {
            const double other = fails ? known.level / reach : known.level * reach;
            if ((at(other) >= 1) != fails) {
                return crossing(std::min(known.level, other), std::max(known.level, other));
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] double passed() const { return passed_; }

    /// The level that came closest to failing; of equals, the highest.
    [[nodiscard]] double closest() const {
        const auto severity = [](const auto& entry) {
            return entry.second;
        };
        return std::ranges::max_element(seen_.rbegin(), seen_.rend(), {}, severity)->first;
    }

    double at(double level) {
        if (!seen_.contains(level)) {
            const std::optional<double> value = (*severity_)(level, refinement_);
            if (!value) {
                throw Unsettled{};
            }
            seen_[level] = std::max(*value, 1e-30);
        }
        return seen_[level];
    }

private:
    double exponentOf(double low, double high) {
        return std::log(at(high) / at(low)) / std::log(high / low);
    }

    std::optional<Crossing> crossingIn(double low, double high) {
        return at(high) >= 1 ? std::optional(crossing(low, high)) : std::nullopt;
    }

    /// Fills in a rung that ends anywhere near the limit.
    std::optional<Crossing> firstFailure(double low, double high) {
        const double rung = high / low;
        if (rung <= finestRung * 1.001 || at(high) * rung * rung < 1) {
            return crossingIn(low, high);
        }
        const double middle = std::sqrt(low * high);
        const std::optional<Crossing> failure = firstFailure(low, middle);
        return failure ? failure : firstFailure(middle, high);
    }

    /// Where the response has turned back at or after `level`, its peak may lie between rungs.
    std::optional<Crossing> failureOnPeak(double level) {
        for (auto entry = seen_.find(level); std::next(entry) != seen_.end(); ++entry) {
            if (entry == seen_.begin()) {
                continue;
            }
            const double sides =
                std::max(std::prev(entry)->second, std::next(entry)->second * 1.01);
            if (entry->second > std::max(sides, 0.02)) {
                return searchPeak(std::prev(entry)->first, entry->first, std::next(entry)->first);
            }
        }
        return std::nullopt;
    }

    std::optional<Crossing> searchPeak(double low, double middle, double high) {
        // A peak rises no further above its best point than that lies above its sides.
        while (high / low > 1.02 && at(middle) * at(middle) >= std::min(at(low), at(high))) {
            const double trial = std::sqrt(middle * (middle / low > high / middle ? low : high));
            if (at(trial) >= 1) {
                return crossing(trial < middle ? low : middle, trial);
            }
            if (at(trial) > at(middle)) {
                (trial < middle ? high : low) = middle;
                middle = trial;
            } else {
                (trial < middle ? low : high) = trial;
            }
        }
        return std::nullopt;
    }

    /// Secant steps on logarithmic scales, with a halving now and then in case the response jumps.
    Crossing crossing(double low, double high) {
        for (int round = 0; high / low > resolution; ++round) {
            const double exponent = exponentOf(low, high);
            const double guess = low * std::pow(at(low), -1 / exponent);
            const auto lower = seen_.find(low);
            const double before =
                lower == seen_.begin() ? 0 : exponentOf(std::prev(lower)->first, low);
            if (keepsPowerLaw(before, exponent) && std::min(guess / low, high / guess) < 1.01) {
                return {guess, exponent};
            }
            const bool halve = round % 3 == 2 || exponent > 20;
            const double trial =
                halve ? std::sqrt(low * high) : std::clamp(guess, low * 1.001, high / 1.001);
            (at(trial) >= 1 ? high : low) = trial;
        }
        return {std::sqrt(low * high), 0};
    }

    const Severity* severity_;
    int refinement_;
    const SearchHint* hint_;
    std::map<double, double> seen_;
    double passed_ = 0;
};

} // namespace

Threshold findThreshold(const Severity& severity, double start, double greatest) {
    return findThreshold(severity, start, greatest, {});
}

Threshold findThreshold(const Severity& severity, double start, double greatest,
                        const SearchHint& hint) {
    using enum Threshold::Outcome;
    ThresholdSearch search(severity, 0, hint);
    try {
        std::optional<Crossing> coarse = search.fromHint(start, greatest);
        for (int refinement = 1; refinement <= mostRefinements; ++refinement) {
            ThresholdSearch finer(severity, refinement, hint);
            const double closest = search.closest();
            if (!coarse && staysUnderLimit(search.at(closest), finer.at(closest))) {
                return {noFailure, 0, greatest};
            }
            const std::optional<Crossing> fine = coarse ? finer.near(*coarse) : std::nullopt;
            if (fine && std::abs(std::log(fine->level / coarse->level)) < std::log(agreement)) {
                // The error goes with the square of the step.
                const double level = fine->level + (fine->level - coarse->level) / 3;
                return {found, level, level};
            }
            search = finer;
            coarse = fine ? fine : search.fromBelow(start, greatest);
        }
    } catch (const Unsettled& unsettled) {
        return {noConvergence, 0, search.passed(), unsettled.evenUndisturbed};
    }
    return {};
}

} // namespace fieldline
