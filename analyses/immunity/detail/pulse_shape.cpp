#include "analyses/immunity/detail/pulse_shape.hpp"

#include "models/constants.hpp"

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

/// s. Far shorter than the edge of any test pulse, and long enough for a step to converge.
constexpr double closestInstants = 1e-11;

/// The numbers of the points that lie off the line between their neighbours.
std::vector<std::size_t> bendsOf(const Waveform& pulse) {
    constexpr double straight = 4e-3; // of the peak
    const auto& [times, values] = pulse;
    std::vector<std::size_t> bends;
    if (values.empty()) {
        return bends;
    }
    const auto [low, high] = std::ranges::minmax(values);
    for (std::size_t i = 1; i + 1 < times.size(); ++i) {
        const double part = (times[i] - times[i - 1]) / (times[i + 1] - times[i - 1]);
        const double onLine = std::lerp(values[i - 1], values[i + 1], part);
        if (std::abs(values[i] - onLine) > straight * (high - low)) {
            bends.push_back(i);
        }
    }
    return bends;
}

void sortApart(std::vector<double>& instants) {
    std::ranges::sort(instants);
    const auto areTwins = [](double one, double other) {
        return other - one < closestInstants / 2;
    };
    instants.erase(std::unique(instants.begin(), instants.end(), areTwins), instants.end());
}

} // namespace

PulseTimes timesOf(const Waveform& pulse) {
    const auto& [times, values] = pulse;
    const auto departure = [first = values.front()](double value) {
        return std::abs(value - first);
    };
    const double peak = departure(*std::ranges::max_element(values, {}, departure));
    const auto firstPast = [&](double share) {
        const auto value = std::ranges::find_if(
            pulse.values, [&](double each) { return departure(each) >= share * peak; });
        return static_cast<std::size_t>(value - pulse.values.begin());
    };
    const std::size_t top = firstPast(0.99);
    PulseTimes found{times[std::max<std::size_t>(firstPast(0.01), 1) - 1], times[top], times[top]};
    for (std::size_t i = 1; i <= top; ++i) {
        const double step = std::max(times[i] - times[i - 1], closestInstants);
        const double frequency = std::abs(values[i] - values[i - 1]) / step / peak / (2 * pi);
        if (frequency > found.frequency) {
            found.frequency = frequency;
            found.steepest = times[i];
        }
    }
    return found;
}

std::vector<double> instantsOfPulse(const Waveform& pulse) {
    std::vector<double> instants;
    for (const std::size_t i : bendsOf(pulse)) {
        instants.insert(instants.end(), {pulse.times[i - 1], pulse.times[i], pulse.times[i + 1]});
    }
    sortApart(instants);
    return instants;
}

bool refineInstants(std::vector<double>& instants, const Waveform& pulse) {
    constexpr int parts = 4;
    const std::size_t before = instants.size();
    for (const std::size_t bend : bendsOf(pulse)) {
        for (const std::size_t i : {bend - 1, bend}) {
            const double gap = pulse.times[i + 1] - pulse.times[i];
            for (int part = 0; gap > parts * closestInstants && part <= parts; ++part) {
                instants.push_back(pulse.times[i] + gap * part / parts);
            }
        }
    }
    sortApart(instants);
    return instants.size() > before;
}

double stepAmong(const std::vector<double>& instants, double time, int refinement) {
    const auto next = std::ranges::upper_bound(instants, time + closestInstants / 4);
    if (next == instants.end()) {
        return HUGE_VAL;
    }
    const double left = *next - time;
    const double gap = next == instants.begin() ? HUGE_VAL : *next - next[-1];
    return left / std::max(std::round(left / std::ldexp(gap, -refinement)), 1.0);
}

double departureAt(const Waveform& wave, double time) {
    const auto& [times, values] = wave;
    const auto next =
        static_cast<std::size_t>(std::ranges::upper_bound(times, time) - times.begin());
    if (next == 0 || next == times.size()) {
        return next == 0 ? 0 : values.back() - values.front();
    }
    const double part = (time - times[next - 1]) / (times[next] - times[next - 1]);
    return std::lerp(values[next - 1], values[next], part) - values.front();
}

} // namespace fieldline
