#pragma once

#include "analyses/board/exposure.hpp"

#include <map>
#include <vector>

namespace fieldline {

/// One port's worst case against frequency, over all cases of loads.
class PickupCurve {
public:
    /// Of the first port of a victim that wanted detail.
    explicit PickupCurve(const VictimExposure& exposure);

    /// Per V/m. Linear between the curve's points, which crowd at its resonances.
    [[nodiscard]] double at(double frequency) const;

    /// The rising frequencies of the maxima inside the band.
    [[nodiscard]] std::vector<double> resonances() const;

private:
    std::map<double, double> points_;
};

} // namespace fieldline
