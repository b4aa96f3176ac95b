#include "models/analysis/worst_case.hpp"

#include "models/input_error.hpp"

namespace fieldline {
namespace {

/// Between samples a lobe can rise by this much, so lower samples need no closer look.
constexpr double greatestRise = 1.45;
constexpr int mostClimbs = 16;

struct Look {
    double theta = 0;
    double phi = 0;
    double value = 0;
};

double chord(const Look& a, const Look& b) {
    const double across =
        std::sin(a.theta) * std::sin(b.theta) * square(2 * std::sin((a.phi - b.phi) / 2));
    return std::sqrt(square(a.theta - b.theta) + across);
}

/// The weight of ring `ring` of `rings` in a mean over solid angle. The ring's mean power is a
/// cosine series in 2 theta, which this integrates exactly against sin(theta).
double ringWeight(int ring, int rings) {
    double sum = 0;
    for (int k = 0; k <= rings; ++k) {
        sum +=
            (k == 0 || k == rings ? 1 : 2) * std::cos(pi * k * ring / rings) / (1 - 4 * square(k));
    }
    return sum / rings * (ring == 0 || ring == rings ? 0.5 : 1);
}

class PatternSearch {
public:
    PatternSearch(const ReceivingPattern& pattern, Directions directions)
        : pattern_(pattern), grazing_(directions == Directions::grazing),
          spacing_(1.1 / (pattern.electricalRadius() + 2.5)) {}

    WorstCase run() {
        const double rms = sample();
        std::ranges::sort(looks_, std::greater{}, &Look::value);
        Look best = looks_.front();
        int climbs = 0;
        for (auto look = looks_.begin();
             look != looks_.end() && climbs < mostClimbs && look->value * greatestRise > best.value;
             ++look) {
            const auto isNear = [&](const Look& higher) {
                return std::abs(higher.theta - look->theta) < spacing_ &&
                       chord(higher, *look) < 1.2 * spacing_;
            };
            if (std::none_of(looks_.begin(), look, isNear)) {
                best = std::ranges::max(best, climb(*look), {}, &Look::value);
                ++climbs;
            }
        }
        WorstCase worst = inDegrees(best);
        worst.rms = rms;
        return worst;
    }

    [[nodiscard]] WorstCase runFrom(double theta, double phi) const {
        // The pattern is flat in theta at grazing incidence, so the climb starts short of it.
        theta = std::min(theta, pi / 2 - spacing_ / 4);
        const Look start{theta, phi, valueAt(theta, phi)};
        return inDegrees(start.value > 0 ? climb(start) : start);
    }

private:
    [[nodiscard]] WorstCase inDegrees(const Look& best) const {
        WorstCase worst;
        // The pattern mirrors at grazing incidence, and continues through the zenith.
        const double sine = std::sin(best.theta);
        worst.theta = degrees(std::asin(std::abs(sine)));
        worst.phi = degrees(best.phi) + (sine < 0 ? 180 : 0);
        worst.phi -= 360 * std::floor(worst.phi / 360);
        worst.psi =
            grazing_ ? 0 : pattern_.from(radians(worst.theta), radians(worst.phi)).bestPsi();
        worst.greatest = best.value;
        return worst;
    }

    [[nodiscard]] double valueAt(double theta, double phi) const {
        return grazing_ ? std::abs(pattern_.from(pi / 2, phi).tm)
                        : pattern_.from(theta, phi).greatest();
    }

    /// Returns the root mean square.
    double sample() {
        const int rings = static_cast<int>(std::ceil(pi / 2 / spacing_));
        double power = 0;
        for (int ring = grazing_ ? rings : 0; ring <= rings; ++ring) {
            const double theta = pi / 2 * ring / rings;
            const int count =
                ring == 0 ? 1
                          : 4 * static_cast<int>(std::ceil(pi / 2 * std::sin(theta) / spacing_));
            const double weight = (grazing_ ? 1 : ringWeight(ring, rings) / 2) / count;
            for (int i = 0; i < count; ++i) {
                const double phi = 2 * pi * i / count;
                Polarised response = pattern_.from(theta, phi);
                response.te *= grazing_ ? 0 : 1;
                power += weight * (std::norm(response.tm) + std::norm(response.te));
                looks_.push_back({theta, phi, response.greatest()});
            }
        }
        return std::sqrt(std::max(power, 0.0));
    }

    /// Newton's step on the logarithm of the pattern, no longer than `reach`. Along an axis of the
    /// curvature that does not bend down, it goes uphill for all of its reach.
    [[nodiscard]] Point ascent(const Look& from, double reach) const {
        const double d = std::min(reach, spacing_) / 20;
        const double turn = d / std::max(std::abs(std::sin(from.theta)), spacing_);
        const auto rise = [&](double i, double j) {
            return std::log((valueAt(from.theta + i * d, from.phi + j * turn) + 1e-300) /
                            from.value);
        };
        const double up = grazing_ ? -1 : rise(1, 0);
        const double down = grazing_ ? -1 : rise(-1, 0);
        const double left = rise(0, 1);
        const double right = rise(0, -1);
        const Point slope{(up - down) / 2, (left - right) / 2};
        const double mixed = grazing_ ? 0 : rise(1, 1) - up - left;
        const double angle = std::atan2(2 * mixed, up + down - left - right) / 2;
        const Point first{std::cos(angle), std::sin(angle)};
        Point step;
        for (const Point axis : {first, leftOf(first)}) {
            const double bend = square(axis.x) * (up + down) + square(axis.y) * (left + right) +
                                2 * axis.x * axis.y * mixed;
            const double limit = reach / d;
            const double along = dot(slope, axis);
            step = step + (bend < 0 ? std::clamp(-along / bend, -limit, limit)
                                    : std::copysign(limit, along)) *
                              axis;
        }
        return {grazing_ ? 0 : step.x * d, step.y * turn};
    }

    [[nodiscard]] Look climb(Look look) const {
        double reach = spacing_ / 2;
        for (int round = 0; round < 40 && reach > 1e-3 * spacing_; ++round) {
            const Point step = ascent(look, reach);
            const Look next{look.theta + step.x, look.phi + step.y,
                            valueAt(look.theta + step.x, look.phi + step.y)};
            if (std::abs(next.value - look.value) <= 1e-5 * look.value) {
                // A gain within round-off would only blur a direction that lies on the grid.
                return next.value > look.value * (1 + 1e-9) ? next : look;
            }
            if (next.value > look.value) {
                look = next;
            } else {
                reach /= 3;
            }
        }
        return look;
    }

    const ReceivingPattern& pattern_;
    bool grazing_;
    double spacing_; ///< radians between samples
    std::vector<Look> looks_;
};

} // namespace

WorstCase worstCase(const ReceivingPattern& pattern, Directions directions) {
    const double wavelengths = pattern.electricalRadius() / pi;
    if (wavelengths > 500) {
        throw InputError("the lines span " + show(wavelengths, 3) +
                         " wavelengths; the limit of the search is 500");
    }
    return PatternSearch(pattern, directions).run();
}

WorstCase topOfLobe(const ReceivingPattern& pattern, double theta, double phi) {
    return PatternSearch(pattern, Directions::all).runFrom(theta, phi);
}

} // namespace fieldline
