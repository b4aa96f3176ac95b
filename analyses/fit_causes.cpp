#include "analyses/fit_causes.hpp"

#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

/// The entry of S that the fit misses most at one frequency, over the whole band.
struct MissedEntry {
    Index point = 0;
    ComplexVector data;
    ComplexVector misses;
};

MissedEntry missedEntryAt(const FitResult& result, double frequency) {
    const NetworkData& data = result.data;
    const Index point =
        std::ranges::lower_bound(data.frequencies, frequency) - data.frequencies.begin();
    const Matrix sizes = (result.fitted[point] - data.scattering[point]).cwiseAbs();
    Index row = 0;
    Index column = 0;
    sizes.maxCoeff(&row, &column);
    const ComplexVector values = data.entry(row, column);
    const NetworkData fitted{data.frequencies, result.fitted, data.reference};
    return {point, values, fitted.entry(row, column) - values};
}

/// Noise is unrelated from one point to the next, while a poor model misses in smooth humps.
bool scattersLikeNoise(const MissedEntry& entry) {
    constexpr Index reach = 20;
    constexpr double leastSmoothness = 0.6;
    const Index first = std::max<Index>(entry.point - reach, 0);
    const Index count = std::min(entry.point + reach + 1, entry.misses.size()) - first;
    const ComplexVector misses = entry.misses.segment(first, count);
    const Complex likeness = misses.head(count - 1).dot(misses.tail(count - 1));
    return std::abs(likeness) < leastSmoothness * misses.squaredNorm();
}

double radiusOf(const ComplexVector& values) {
    return (values.array() - values.mean()).abs().maxCoeff();
}

/// Whether many steps are a sixth of a turn or more, as at the top of a long line's log sweep.
bool hasCoarseSteps(const ComplexVector& values) {
    const Index count = values.size() - 1;
    const Vector steps = (values.tail(count) - values.head(count)).cwiseAbs();
    return 20 * (steps.array() > radiusOf(values)).count() > count;
}

/// The turns that the data's path in the complex plane makes as the frequency rises. A pole gives
/// at most one of them, and in a causal part they are clockwise, which counts as positive.
double clockwiseTurns(const ComplexVector& values) {
    // Shorter steps may be noise, whose direction means nothing.
    const double leastStep = 0.1 * radiusOf(values);
    double angle = 0;
    Complex place = values(0);
    Complex heading = 0;
    for (const Complex value : values) {
        const Complex step = value - place;
        if (std::abs(step) > leastStep) {
            angle += heading == 0.0 ? 0 : std::arg(heading / step);
            heading = step;
            place = value;
        }
    }
    return angle / (2 * pi);
}

/// A long line needs two poles for each turn, and gains nothing until it has nearly all of them.
bool lacksPoles(const OrderSearch& search, double turns) {
    const auto limit = static_cast<double>(search.limit);
    const bool wasStillGaining =
        static_cast<double>(search.bestOrder) > 0.8 * limit && search.costOfPassivity < 2;
    return search.reachedLimit && turns > 0 && (2 * turns > 0.6 * limit || wasStillGaining);
}

std::string limitOnOrder(const FitResult& result) {
    const OrderSearch& search = result.part.search;
    if (search.isLimitedByPoints) {
        return fmt::format("the order has reached its limit of {}, which is all that {} "
                           "frequencies support; measure at more of them, or over a narrower band",
                           search.limit, result.data.size());
    }
    return fmt::format("the order has reached its limit of {} for a {}-port; fit a narrower band, "
                       "or model a long line as a line",
                       search.limit, result.data.ports());
}

} // namespace

std::string causeOfMiss(const FitResult& result, double frequency) {
    const MissedEntry entry = missedEntryAt(result, frequency);
    const OrderSearch& search = result.part.search;
    const ComplexMatrix& s = result.data.scattering[entry.point];
    const double miss = result.errors[entry.point];
    const double turns = clockwiseTurns(entry.data);
    const bool isNoise = scattersLikeNoise(entry);
    const double leastShare = 0.3 * miss;

    if (isNoise && miss < 0.3) {
        return "the data scatter from point to point there, as noise does, and the model does not "
               "follow that";
    }
    if ((s - s.transpose()).cwiseAbs().maxCoeff() / 2 > leastShare) {
        return "the data are not reciprocal there, and the model must be";
    }
    if (largestGain(s) - 1 > leastShare) {
        return "the data have gain there, and the model must be passive";
    }
    if (!isNoise && lacksPoles(search, turns)) {
        return limitOnOrder(result);
    }
    if (isNoise || hasCoarseSteps(entry.data)) {
        return fmt::format("the data jump from point to point, so the steps are too coarse "
                           "for the part, or the points are bad{}",
                           search.reachedLimit ? ". Also, " + limitOnOrder(result) : "");
    }
    if (turns < -0.5) {
        return "the data's phase advances with frequency, which no causal part does; check the "
               "de-embedding, the sign of the phase, and that the steps are fine enough";
    }
    if (result.part.dc.guessed && frequency < 3 * result.data.frequencies.front()) {
        return "the model is held to an assumed resistance at DC; add a point at 0 Hz";
    }
    return "a higher order does not help, so the data are not quite those of a causal, passive "
           "part; check the calibration and the de-embedding";
}

} // namespace fieldline
