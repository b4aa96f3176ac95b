#pragma once

#include "models/field/illumination.hpp"
#include "models/line/uniform_line.hpp"

namespace fieldline {

/// Delayed copies of the field waveform, weighted into neighbouring outputs.
struct TapGroup {
    Index firstOutput = 0;
    std::vector<double> delays;
    Matrix weights; ///< a row for each output, a column for each delay
};

/// How the field waveform becomes waves that leave the line: the modes at the near end, then the
/// modes at the far end. This path is feed-forward, so it needs to be accurate but not passive.
struct FieldKernel {
    Index outputs = 0;
    std::vector<TapGroup> groups; ///< each output is in exactly one
    /// The slow tail that loss leaves: high-pass filters on one more delayed copy.
    double tailDelay = 0;
    std::vector<double> tailPoles;
    Matrix tailWeights;
    /// The largest error, relative to the response, up to the quasi-TEM limit. Zero if exact.
    double error = 0;
    /// The greatest response in that band, where it is fitted.
    double peak = 0;

    [[nodiscard]] ComplexVector response(double omega) const;
};

/// `delay` postpones the field, and must cover its earliest arrival. Exact for a plane wave on an
/// ideal line; otherwise fitted, at least as finely as `longestStep`.
FieldKernel fieldKernel(const UniformLine& line, const Illumination& field, double delay,
                        double longestStep);

} // namespace fieldline
