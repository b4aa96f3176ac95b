#include "analyses/board/pickup_curve.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace fieldline {
namespace {

double pickupBetween(const std::map<double, double>& points, double frequency) {
    if (points.empty()) {
        return 0;
    }
    const auto above = points.lower_bound(frequency);
    if (above == points.begin()) {
        return above->second;
    }
    const auto below = std::prev(above);
    if (above == points.end()) {
        return below->second;
    }
    return std::lerp(below->second, above->second,
                     (frequency - below->first) / (above->first - below->first));
}

/// The peaks were searched for, so they may lie above the curve.
std::map<double, double> curveWithPeaks(const PortExposure& port) {
    std::map<double, double> points;
    const auto raise = [&](double frequency, double pickup) {
        points[frequency] = std::max(points[frequency], pickup);
    };
    for (std::size_t i = 0; i < port.curve.size(); ++i) {
        raise(port.frequencies[i], port.curve[i]);
    }
    for (const BandPeak& peak : port.peaks) {
        if (peak.worst.greatest > 0) {
            raise(peak.frequency, peak.worst.greatest);
        }
    }
    return points;
}

} // namespace

PickupCurve::PickupCurve(const VictimExposure& exposure) {
    std::vector<std::map<double, double>> cases;
    for (const std::vector<PortExposure>& ports : exposure) {
        cases.push_back(curveWithPeaks(ports.front()));
        points_.insert(cases.back().begin(), cases.back().end());
    }
    for (auto& [frequency, pickup] : points_) {
        for (const std::map<double, double>& points : cases) {
            pickup = std::max(pickup, pickupBetween(points, frequency));
        }
    }
}

double PickupCurve::at(double frequency) const {
    return pickupBetween(points_, frequency);
}

std::vector<double> PickupCurve::resonances() const {
    // A maximum must stand out by 0.1 dB on both sides; the curve steps by about that much where
    // the mesh changes.
    constexpr double prominence = 1.012;
    std::vector<double> found;
    double valley = HUGE_VAL;
    double crest = 0; // since the curve rose out of the valley
    double crestFrequency = 0;
    for (const auto& [frequency, pickup] : points_) {
        if (pickup * prominence < crest) {
            found.push_back(crestFrequency);
            crest = 0;
            valley = pickup;
        } else if (pickup > std::max(crest, valley * prominence)) {
            crest = pickup;
            crestFrequency = frequency;
        }
        valley = std::min(valley, pickup);
    }
    return found;
}

} // namespace fieldline
