#include "analyses/detail/judge.hpp"

namespace fieldline {

Verdict judge(Margin margin, const std::vector<Doubt>& doubts) {
    using enum Verdict::Outcome;
    const std::optional<double> known =
        margin.isLowerBound ? std::nullopt : std::optional(margin.decibels);
    if (known && *known <= 0) {
        return {fail, "", known};
    }
    for (const Doubt& doubt : doubts) {
        if (std::isinf(doubt.uncertainty) || margin.decibels < doubt.uncertainty) {
            return {inconclusive, doubt.reason, std::nullopt};
        }
    }
    constexpr double rounding = 1e-8; // dB, of a level that was read from a CSV
    if (!(margin.decibels >= -rounding)) {
        return {inconclusive, "the search did not reach the test level", std::nullopt};
    }
    return {pass, "", known, known ? std::nullopt : std::optional(margin.decibels)};
}

Verdict::Outcome worseOf(Verdict::Outcome one, Verdict::Outcome other) {
    using enum Verdict::Outcome;
    return one == fail || other == pass ? one : other;
}

} // namespace fieldline
