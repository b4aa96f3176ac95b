#pragma once

#include "models/fit/dc_point.hpp"
#include "models/fit/rational_model.hpp"

namespace fieldline {

/// How far the search for poles went.
struct OrderSearch {
    Index limit = 0;
    bool isLimitedByPoints = false; ///< more frequencies would raise the limit
    bool reachedLimit = false;      ///< the error had not levelled off below it
    Index bestOrder = 0;            ///< before the model was made passive
    double costOfPassivity = 1;     ///< the RMS error after that, over the error before
};

/// A stable, reciprocal and passive model of a measured part.
struct PartFit {
    DcPoint dc;
    RationalModel model; ///< S between the modes of `dc`
    double reference = 50;
    OrderSearch search{};

    /// Between the ports.
    [[nodiscard]] ComplexMatrix scattering(double frequency) const;
    [[nodiscard]] Matrix impedanceAtDc() const; ///< ohm
};

/// Fits the reciprocal part of the data, so that the relative error of each mode's impedance is
/// least. They have at least two positive frequencies, and may start at 0. `emphasis` has a factor
/// on the error for each positive frequency, or is empty.
PartFit fitPart(NetworkData data, const Vector& emphasis = {});

/// The size of S against which a mode's error counts at one frequency: that which changes its
/// impedance by itself. A stray, such as the capacitance to ground of a series part, counts only
/// against the part beside it.
double errorScale(const ComplexMatrix& modal, Index mode);

} // namespace fieldline
