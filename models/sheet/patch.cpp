#include "models/sheet/patch.hpp"

#include "models/constants.hpp"
#include "models/nearest_point.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <tuple>

namespace fieldline {
namespace {

/// The integral of 1 / R along a line from `from` to `to`, seen from a squared distance to it.
double alongEdge(double from, double to, double aside) {
    const auto sum = [&](double end) {
        const double distance = std::sqrt(square(end) + aside);
        return end >= 0 ? distance + end : aside / (distance - end);
    };
    return std::log(sum(to) / sum(from));
}

/// The mean of 1 / R over a patch, from a point that lies `z` above it (Wilton et al., 1984).
double potentialOf(const Patch& patch, Point point, double z) {
    constexpr double touching = 1e-24; // m^2
    const double u = dot(patch.centre - point, patch.axis);
    const double v = dot(patch.centre - point, leftOf(patch.axis));
    const std::array x{u - patch.length / 2, u + patch.length / 2};
    const std::array y{v - patch.width / 2, v + patch.width / 2};
    double sum = 0;
    for (const int i : {0, 1}) {
        const double sign = 2 * i - 1;
        sum += sign * x[i] * alongEdge(y[0], y[1], square(x[i]) + square(z) + touching);
        sum += sign * y[i] * alongEdge(x[0], x[1], square(y[i]) + square(z) + touching);
        for (int j = 0; j < 2 && z > 0; ++j) {
            const double distance = std::sqrt(square(x[i]) + square(y[j]) + square(z));
            sum -= sign * (2 * j - 1) * z * std::atan(x[i] * y[j] / (z * distance));
        }
    }
    return sum / (patch.length * patch.width);
}

struct GaussPoint {
    double place; ///< from -1/2 to 1/2
    double weight;
};

/// A rule for a side of this length, at this distance from what makes the potential uneven.
std::span<const GaussPoint> ruleFor(double side, double distance) {
    static constexpr std::array<GaussPoint, 1> one{{{0, 1}}};
    static constexpr std::array<GaussPoint, 2> two{{{-0.2886751346, 0.5}, {0.2886751346, 0.5}}};
    static constexpr std::array<GaussPoint, 5> five{{{-0.4530899230, 0.1184634425},
                                                     {-0.2692346551, 0.2393143352},
                                                     {0, 0.2844444446},
                                                     {0.2692346551, 0.2393143352},
                                                     {0.4530899230, 0.1184634425}}};
    if (side <= 0.1 * distance) {
        return one;
    }
    return side <= 1.5 * distance ? std::span<const GaussPoint>(two) : five;
}

/// The mean square of the offset from the patch's centre along `way`, times its length squared.
double spreadAlong(const Patch& patch, Point way) {
    return (square(patch.length * dot(way, patch.axis)) +
            square(patch.width * dot(way, leftOf(patch.axis)))) /
           12;
}

double distanceFrom(const Patch& patch, Point point) {
    const Point way = point - patch.centre;
    return norm({std::max(std::abs(dot(way, patch.axis)) - patch.length / 2, 0.0),
                 std::max(std::abs(dot(way, leftOf(patch.axis))) - patch.width / 2, 0.0)});
}

} // namespace

// The images are those of a slab without edges. At the board's rim, most of the fringing field is
// in air instead. The two constants are fitted to openEMS on three rectangular boards.
double Substrate::shareAt(Point place) const {
    constexpr double atTheRim = 0.3;
    constexpr double reachInThicknesses = 2;
    double distance = HUGE_VAL;
    for (const auto& [from, to] : edges) {
        distance = std::min(distance, distanceFromWay(from, to, place));
    }
    return 1 - (1 - atTheRim) * std::exp(-distance / (reachInThicknesses * thickness));
}

Patch Patch::between(Point from, Point to, double width, double height) {
    const double length = norm(to - from);
    return {0.5 * (from + to), 1 / length * (to - from), length, width, height};
}

double meanInverseDistance(const Patch& first, const Patch& second, double apart) {
    constexpr double farAway = 25; // in spreads; the quadrupole form then errs by under 0.1 %
    const Point way = second.centre - first.centre;
    const double squared = dot(way, way) + square(apart);
    const double spread = first.spread() + second.spread();
    if (squared > farAway * spread) {
        const double along = (spreadAlong(first, way) + spreadAlong(second, way)) / squared;
        return (1 + (3 * along - spread) / (2 * squared)) / std::sqrt(squared);
    }
    const auto order = [](const Patch& patch) {
        return std::tuple{patch.spread(), patch.centre.x, patch.centre.y, patch.axis.x};
    };
    const Patch& small = order(first) < order(second) ? first : second;
    const Patch& large = &small == &first ? second : first;
    const double distance = norm({distanceFrom(large, small.centre), apart});
    double mean = 0;
    for (const GaussPoint along : ruleFor(small.length, distance)) {
        for (const GaussPoint across : ruleFor(small.width, distance)) {
            const Point point = small.centre + along.place * small.moment() +
                                across.place * small.width * leftOf(small.axis);
            mean += along.weight * across.weight * potentialOf(large, point, apart);
        }
    }
    return mean;
}

// With K = (er - 1) / (er + 1), the depths a and b and the thickness t, the potential's spectrum is
//     (e^-k|a-b| + K e^-k(a+b) + K e^-k(2t-a-b) + K^2 e^-k(2t-|a-b|)) / (er (1 - K^2 e^-2kt)).
// From its third term on, the denominator's series is one image of the same sum and mean distance.
std::vector<ImageCharge> imagesIn(const Substrate& substrate, double depth, double otherDepth) {
    const double reflection = (substrate.permittivity - 1) / (substrate.permittivity + 1);
    const double twice = square(reflection);
    const double roundTrip = 2 * substrate.thickness;
    std::vector<ImageCharge> images;
    const auto add = [&](double share, double apart) {
        const auto same = std::ranges::find_if(
            images, [&](const ImageCharge& image) { return std::abs(image.apart - apart) < 1e-9; });
        if (same != images.end()) {
            same->share += share;
        } else if (share > 0) {
            images.push_back({share, std::abs(apart)});
        }
    };
    const double direct = std::abs(depth - otherDepth);
    const double mirrored = depth + otherDepth;
    for (const ImageCharge image : {ImageCharge{1, direct},
                                    {reflection, mirrored},
                                    {reflection, roundTrip - mirrored},
                                    {twice, roundTrip - direct}}) {
        const double share = image.share / substrate.permittivity;
        add(share, image.apart);
        add(share * twice, image.apart + roundTrip);
        add(share * square(twice) / (1 - twice), image.apart + roundTrip + roundTrip / (1 - twice));
    }
    return images;
}

} // namespace fieldline
