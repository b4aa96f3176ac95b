#pragma once

#include "models/fit/rational_model.hpp"

namespace fieldline {

/// Causal transfer functions from one input, with common poles:
/// H(s) exp(-s delay) = residues (x(s) - x(0)). They are zero at DC.
struct TransferFit {
    Poles poles;
    Matrix residues;  ///< a row for each output
    double delay = 0; ///< s by which all outputs are later than the data
    double error = 0; ///< the worst, relative to an output's size at that frequency

    /// With the delay taken out again, to compare with the data.
    [[nodiscard]] ComplexVector at(double frequency) const;
};

/// `values` has a row for each output, and a column for each of the positive, rising frequencies.
/// The outputs may lead the input by up to `lead` seconds. Beyond the band, the fit stays about as
/// small as within it. No more poles are added once the error is within `tolerance`.
TransferFit fitTransfers(const std::vector<double>& frequencies, const ComplexMatrix& values,
                         double lead, double tolerance);

} // namespace fieldline
