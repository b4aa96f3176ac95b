#include "models/transient/edge_watch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace fieldline {
namespace {

constexpr double anyStep = std::numeric_limits<double>::infinity();

} // namespace

EdgeWatch::EdgeWatch(const StepRules& rules, std::span<const double> resting,
                     std::size_t conductors, double longestDelay, std::pmr::memory_resource* memory)
    : rules_(rules), longestDelay_(longestDelay), swings_(conductors, memory), channels_(memory) {
    channels_.reserve(resting.size());
    for (const double value : resting) {
        channels_.push_back({value, value});
    }
}

// A parabola errs within a step by a sixteenth of what it misses the next point by.
EdgeWatch::Roughness EdgeWatch::estimate(const Step& step, std::span<const double> values) const {
    Roughness worst;
    for (std::size_t conductor = 0; conductor < swings_.size(); ++conductor) {
        double miss = 0;
        double swing = swings_[conductor];
        for (std::size_t i = conductor; i < channels_.size(); i += swings_.size()) {
            const Channel& channel = channels_[i];
            const double slope = channel.slope + (step.size + step.previous) * channel.curvature;
            miss = std::max(miss, std::abs(values[i] - channel.last - step.size * slope));
            swing = std::max(swing, std::abs(values[i] - channel.resting));
        }
        if (miss / 16 * worst.tolerance > worst.error * tolerance(swing)) {
            worst = {time_, step.size, conductor, miss / 16, swing, tolerance(swing)};
        }
    }
    return worst;
}

// Signals more than 50 dB under the strongest would only chase its numerical noise.
double EdgeWatch::tolerance(double swing) const {
    return rules_.relativeTolerance * std::max(swing, 3e-3 * widestSwing_) +
           rules_.absoluteTolerance;
}

// A true jump never meets the tolerance. 0.1 ps is far below any edge that line theory covers,
// and the other two bounds keep clear of the solver's least step and of round-off in the time.
double EdgeWatch::shortestStep(double time) const {
    const double physical = std::min(1e-13, 1e-2 * rules_.longestStep);
    return std::max({physical, 1e-9 * rules_.longestStep, 1e-12 * time});
}

double EdgeWatch::stepFor(const Roughness& rough) const {
    const double allowed = tolerance(swings_[rough.conductor]);
    // The first stirrings of a waveform no longer matter once it has grown.
    if (rough.swing < allowed) {
        return anyStep;
    }
    return std::max(rough.size * std::cbrt(allowed / rough.error), shortestStep(time_));
}

// Crosstalk is the small difference of large waves, so a step across their corner cuts much more
// off it than off them. A corner counts if its change of slope, over a whole step, comes to a
// hundredth of the tolerance.
bool EdgeWatch::hasSharpCorner(const Roughness& rough) const {
    const double cut = 16 * rough.error / rough.size * rules_.longestStep;
    return rough.startsAtCorner && cut > 0.01 * tolerance(swings_[rough.conductor]);
}

double EdgeWatch::review(const Step& step, std::span<const double> values) {
    reviewed_ = estimate(step, values);
    if (reviewed_.error <= 2 * reviewed_.tolerance) {
        return anyStep;
    }
    // At a corner the error falls with the step itself, not with its cube; the root lies between.
    const double shrink = std::max(std::sqrt(reviewed_.tolerance / reviewed_.error), 0.1);
    const double retry = std::max(shrink * step.size, shortestStep(step.time));
    return retry < 0.8 * step.size ? retry : anyStep;
}

void EdgeWatch::accept(const Step& step, std::span<const double> values) {
    std::size_t conductor = 0;
    for (std::size_t i = 0; i < channels_.size(); ++i) {
        Channel& channel = channels_[i];
        const double slope = (values[i] - channel.last) * step.reach[0];
        channel.curvature = (slope - channel.slope) * step.reach[1];
        channel.slope = slope;
        channel.last = values[i];
        swings_[conductor] = std::max(swings_[conductor], std::abs(values[i] - channel.resting));
        widestSwing_ = std::max(widestSwing_, swings_[conductor]);
        conductor = conductor + 1 == swings_.size() ? 0 : conductor + 1;
    }
    const double stretch = rules_.longestStep * step.reach[0];
    if (reviewed_.error * stretch * stretch * stretch > reviewed_.tolerance) {
        rough_.push_back(reviewed_);
        rough_.back().startsAtCorner = step.smoothPoints == 1;
    }
    time_ = step.time;
    while (stale_ < rough_.size() && rough_[stale_].end() + longestDelay_ < time_) {
        ++stale_;
    }
    // Waiting until half is stale keeps the cost of moving constant per step.
    if (2 * stale_ > rough_.size()) {
        rough_.erase(rough_.begin(),
                     rough_.begin() + static_cast<std::ptrdiff_t>(std::exchange(stale_, 0)));
    }
}

double EdgeWatch::nextStep(std::span<const double> delays) const {
    double limit = rules_.longestStep;
    if (rough_.empty()) {
        return limit;
    }
    const Roughness& newest = rough_.back();
    if (newest.start + 1.5 * newest.size > time_) {
        limit = std::min(limit, stepFor(newest));
    }
    auto coming = rough_.end();
    for (const double delay : delays) {
        const auto hasPassed = [&](const Roughness& rough) {
            return rough.end() + delay <= time_;
        };
        if ((coming != rough_.end() && hasPassed(*coming)) ||
            (coming != rough_.begin() && !hasPassed(coming[-1]))) {
            coming = std::ranges::partition_point(rough_, hasPassed);
        }
        for (auto rough = coming; rough != rough_.end(); ++rough) {
            const double ahead = rough->start + delay - time_;
            if (ahead >= limit) {
                break;
            }
            const bool lands = hasSharpCorner(*rough) && ahead >= shortestStep(time_);
            limit = std::min(limit, lands ? ahead : std::max(ahead, stepFor(*rough)));
        }
    }
    return limit;
}

} // namespace fieldline
