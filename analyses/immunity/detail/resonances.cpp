#include "analyses/immunity/detail/resonances.hpp"

#include "formats/files/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

/// A step that comes this close to a peak's height has tested it.
constexpr double nearlyThePeak = 0.97;

/// Near a resonance, |V|^2 = 1 / (a + b (f - f0)^2). So 1 / |V|^2 is a parabola, which three points
/// give exactly even if the peak is far narrower than their spacing.
class ResonanceCurve {
public:
    ResonanceCurve(const std::vector<double>& frequencies, std::vector<double> magnitudes)
        : frequencies_(frequencies), magnitudes_(std::move(magnitudes)) {}

    struct Peak {
        double frequency;
        double height;
        double bend; ///< b
    };

    [[nodiscard]] std::vector<Peak> peaks() const {
        constexpr double roundOff = 1 + 1e-6;
        std::vector<Peak> found;
        for (std::size_t i = 1; i + 1 < magnitudes_.size(); ++i) {
            const auto [lower, higher] = std::minmax(magnitudes_[i - 1], magnitudes_[i + 1]);
            if (magnitudes_[i] >= higher && magnitudes_[i] > roundOff * lower && lower > 0) {
                found.push_back(peakAround(i));
            }
        }
        return found;
    }

    /// At a frequency beside `peak`.
    [[nodiscard]] double at(double frequency, const Peak& peak) const {
        const auto next = std::ranges::lower_bound(frequencies_, frequency) - frequencies_.begin();
        const auto i = std::clamp<std::size_t>(next, 1, frequencies_.size() - 1);
        const double spacing = frequencies_[i] - frequencies_[i - 1];
        if (std::abs(frequency - peak.frequency) < 2 * spacing) {
            return 1 / std::sqrt(1 / square(peak.height) +
                                 peak.bend * square(frequency - peak.frequency));
        }
        return std::lerp(magnitudes_[i - 1], magnitudes_[i],
                         (frequency - frequencies_[i - 1]) / spacing);
    }

private:
    [[nodiscard]] Peak peakAround(std::size_t i) const {
        const auto inverse = [&](std::size_t k) {
            return 1 / square(magnitudes_[k]);
        };
        const double before = frequencies_[i] - frequencies_[i - 1];
        const double after = frequencies_[i + 1] - frequencies_[i];
        const double fall = (inverse(i) - inverse(i - 1)) / before;
        const double rise = (inverse(i + 1) - inverse(i)) / after;
        const double bend = (rise - fall) / (before + after);
        const double slope = fall + bend * before;
        const double least = std::max(inverse(i) - square(slope) / (4 * bend), 1e-6 * inverse(i));
        return {frequencies_[i] - slope / (2 * bend), 1 / std::sqrt(least), bend};
    }

    const std::vector<double>& frequencies_;
    std::vector<double> magnitudes_;
};

/// The probes come first, since their peaks count most.
std::vector<std::vector<double>> watchedMagnitudes(const Result& response,
                                                   const CircuitUnderTest& circuit) {
    constexpr double negligible = 1e-4; // of the strongest node
    std::vector<std::vector<double>> watched;
    for (const Monitor& monitor : circuit.monitors()) {
        if (response.find(monitor.probe.positive) != nullptr) {
            watched.push_back(monitor.probe.read(response).magnitudes());
        }
    }
    std::vector<std::vector<double>> nodes;
    double strongest = 0;
    for (const Trace& trace : response.traces) {
        if (trace.unit == "V" && !contains(trace.name, "#") &&
            circuit.netlist().isReachable(trace.name)) {
            strongest =
                std::max(strongest, std::ranges::max(nodes.emplace_back(trace.magnitudes())));
        }
    }
    std::ranges::copy_if(nodes, std::back_inserter(watched), [&](const std::vector<double>& node) {
        return std::ranges::max(node) > negligible * strongest;
    });
    return watched;
}

} // namespace

// It begins and ends a little outside the band, so that a peak at an end of it shows as one.
std::string sweepForResonances(double from, double to) {
    constexpr double beyond = 1.005;
    constexpr double mostPoints = 4000;
    const double decades = std::log10(square(beyond) * to / from);
    const double perDecade = std::round(std::min(2300.0, mostPoints / decades));
    return fmt::format("ac dec {} {} {}", perDecade, from / beyond, to * beyond);
}

std::vector<double> resonancesBetween(const std::vector<double>& steps, const Result& response,
                                      const CircuitUnderTest& circuit) {
    std::vector<double> tested = steps;
    std::vector<double> added;
    for (std::vector<double>& magnitudes : watchedMagnitudes(response, circuit)) {
        const ResonanceCurve curve(response.axis()->real, std::move(magnitudes));
        for (const ResonanceCurve::Peak& peak : curve.peaks()) {
            const auto above = std::ranges::lower_bound(tested, peak.frequency);
            if (above == tested.begin() || above == tested.end() ||
                std::max(curve.at(*above, peak), curve.at(above[-1], peak)) >=
                    nearlyThePeak * peak.height) {
                continue;
            }
            // To seven digits, so that every shard and every machine finds the same.
            added.push_back(std::stod(fmt::format("{:.6e}", peak.frequency)));
            tested.insert(above, added.back());
        }
    }
    std::ranges::sort(added);
    return added;
}

} // namespace fieldline
