#include "analyses/immunity/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

using Status = ImmunityPoint::Status;

/// Empty if nothing is lacking.
std::string lackOfEvidence(const TestLevel& level, const std::vector<ImmunityPoint>& points,
                           const Evidence& evidence) {
    if (!evidence.shard.empty()) {
        return fmt::format("this is part {} of the sweep, and only --merge judges the whole",
                           evidence.shard);
    }
    const auto finished = std::ranges::count_if(points, [&](const ImmunityPoint& point) {
        return (point.status == Status::found || point.status == Status::noFailure) &&
               point.passed >= level.at(point.frequency);
    });
    if (finished == 0 && !points.empty() && points.front().isPulse()) {
        return "the search did not run to its end";
    }
    if (points.empty() || static_cast<std::size_t>(finished) < evidence.frequencies) {
        return fmt::format("{} of {} frequencies did not run to their end",
                           evidence.frequencies - finished, evidence.frequencies);
    }
    if (!evidence.trustsOlderPoints && std::ranges::any_of(points, &ImmunityPoint::isOlder)) {
        return "some points come from version 0.1.0, which misjudged such circuits; run them again";
    }
    if (!evidence.fieldCouples) {
        return "the field puts nothing on any line, so nothing was tested";
    }
    if (!evidence.unreachableProbe.empty()) {
        return fmt::format("no disturbance can reach {}, so nothing was tested there",
                           evidence.unreachableProbe);
    }
    return {};
}

/// Empty if what the board's model leaves out cannot use up the margin.
std::string doubtOfModel(const TestLevel& level, const std::vector<ImmunityPoint>& points,
                         const Evidence& evidence) {
    if (std::isinf(evidence.worthOfFlags)) {
        return "the circuit has a flag of unknown worth";
    }
    double margin = HUGE_VAL;
    for (const ImmunityPoint& point : points) {
        // Without a failure, the margin is known only as far as the search went.
        const double reached = point.status == Status::found ? point.failing : point.passed;
        margin = std::min(margin, 20 * std::log10(reached / level.at(point.frequency)));
    }
    if (margin < evidence.worthOfFlags) {
        return fmt::format("a margin of {:.1f} dB is shown, but the circuit's flags may be worth "
                           "{:.1f} dB",
                           margin, evidence.worthOfFlags);
    }
    return evidence.unreadPart.empty() ? ""
                                       : "the value of " + evidence.unreadPart + " is not known";
}

} // namespace

const ImmunityPoint* weakestPoint(const std::vector<ImmunityPoint>& points,
                                  const TestLevel& level) {
    const ImmunityPoint* weakest = nullptr;
    for (const ImmunityPoint& point : points) {
        if (point.status == Status::found &&
            (weakest == nullptr || point.marginOver(level) < weakest->marginOver(level))) {
            weakest = &point;
        }
    }
    return weakest;
}

Verdict verdictAt(const TestLevel& level, const std::vector<ImmunityPoint>& points,
                  const Evidence& evidence) {
    std::optional<double> margin;
    if (const ImmunityPoint* const weakest = weakestPoint(points, level)) {
        margin = weakest->marginOver(level);
    }
    const auto failing = std::ranges::count_if(points, [&](const ImmunityPoint& point) {
        return point.failing <= level.at(point.frequency);
    });
    if (failing > 0) {
        const std::string count = fmt::format("{} of {} frequencies fail", failing, points.size());
        return {Verdict::Outcome::fail, points.front().isPulse() ? "" : count, margin};
    }
    if (std::string lack = lackOfEvidence(level, points, evidence); !lack.empty()) {
        return {Verdict::Outcome::inconclusive, std::move(lack), std::nullopt};
    }
    if (std::string doubt = doubtOfModel(level, points, evidence); !doubt.empty()) {
        return {Verdict::Outcome::inconclusive, std::move(doubt), std::nullopt};
    }
    return {Verdict::Outcome::pass, "", margin};
}

} // namespace fieldline
