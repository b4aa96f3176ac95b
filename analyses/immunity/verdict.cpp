#include "analyses/immunity/verdict.hpp"

#include "analyses/detail/judge.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

using Status = ImmunityPoint::Status;

bool isShownToPass(const ImmunityPoint& point, double level) {
    // The CSV has ten digits.
    constexpr double rounding = 1 - 1e-9;
    const bool ranToItsEnd = point.status == Status::found || point.status == Status::noFailure;
    return point.sureUpTo >= rounding * level ||
           (ranToItsEnd && point.doubt.empty() && point.passed >= rounding * level);
}

void addDoubtsOfSearch(const TestLevel& level, const std::vector<ImmunityPoint>& points,
                       const Evidence& evidence, std::vector<Doubt>& doubts) {
    if (!evidence.shard.empty()) {
        doubts.push_back({fmt::format(
            "this is part {} of the sweep, and only --merge judges the whole", evidence.shard)});
    }
    std::size_t shown = 0;
    for (const ImmunityPoint& point : points) {
        if (isShownToPass(point, level.at(point.frequency))) {
            ++shown;
        } else if (!point.doubt.empty()) {
            const std::string place = "at " + showWithUnit(point.frequency, "Hz") + ", ";
            doubts.push_back({(point.isPulse() ? "" : place) + point.doubt});
        }
    }
    if (shown == 0 && !points.empty() && points.front().isPulse()) {
        doubts.push_back(
            {"the search did not run to its end; a shorter step in the .tran may help"});
    }
    if (points.empty() || shown < evidence.frequencies) {
        doubts.push_back({fmt::format(
            "{} of {} frequencies did not run to their end; --resume tries them again, and "
            "--max-cycles allows longer runs",
            evidence.frequencies - shown, evidence.frequencies)});
    }
    if (!evidence.trustsOlderPoints && std::ranges::any_of(points, &ImmunityPoint::isOlder)) {
        doubts.push_back(
            {"some points come from version 0.1.0, which misjudged such circuits; run them again"});
    }
    if (!evidence.trustsPointsWithoutDoubts &&
        std::ranges::any_of(points, &ImmunityPoint::predatesDoubts)) {
        doubts.push_back({"some points come from an earlier version, which tried less on such "
                          "circuits; run them again"});
    }
}

void addDoubtsOfCircuit(const Evidence& evidence, double margin, std::vector<Doubt>& doubts) {
    if (!evidence.fieldCouples) {
        doubts.push_back({"the field puts nothing on any line, so nothing was tested"});
    }
    if (!evidence.unreachableProbe.empty()) {
        doubts.push_back({fmt::format("no disturbance can reach {}, so nothing was tested there",
                                      evidence.unreachableProbe)});
    }
    for (const std::string& reason : evidence.doubtsOfModel) {
        doubts.push_back({reason});
    }
    if (std::isinf(evidence.worthOfFlags)) {
        doubts.push_back({"the circuit has a flag of unknown worth"});
    } else if (evidence.worthOfFlags > 0) {
        doubts.push_back({fmt::format("a margin of {:.1f} dB is shown, but the circuit's flags may "
                                      "be worth {:.1f} dB",
                                      margin, evidence.worthOfFlags),
                          evidence.worthOfFlags});
    }
    if (!evidence.unreadPart.empty()) {
        doubts.push_back({"the value of " + evidence.unreadPart + " is not known"});
    }
}

/// A failure decides. Otherwise the margin is known only as far as the shortest search went.
Margin marginOf(const TestLevel& level, const std::vector<ImmunityPoint>& points) {
    const ImmunityPoint* const weakest = weakestPoint(points, level);
    Margin margin{weakest != nullptr ? weakest->marginOver(level) : HUGE_VAL, weakest == nullptr};
    for (const ImmunityPoint& point : points) {
        const double reached = 20 * std::log10(point.passed / level.at(point.frequency));
        if (point.status != Status::found && reached < margin.decibels &&
            (margin.isLowerBound || margin.decibels > 0)) {
            margin = {reached, true};
        }
    }
    return margin;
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
    const Margin margin = marginOf(level, points);
    std::vector<Doubt> doubts;
    addDoubtsOfSearch(level, points, evidence, doubts);
    addDoubtsOfCircuit(evidence, margin.decibels, doubts);
    Verdict verdict = judge(margin, doubts);
    if (verdict.outcome == Verdict::Outcome::fail && !points.front().isPulse()) {
        const auto failing = std::ranges::count_if(points, [&](const ImmunityPoint& point) {
            return point.failing <= level.at(point.frequency);
        });
        verdict.reason = fmt::format("{} of {} frequencies fail", failing, points.size());
    }
    return verdict;
}

} // namespace fieldline
