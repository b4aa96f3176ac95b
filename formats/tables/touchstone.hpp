#pragma once

#include "models/constants.hpp"

#include <string>
#include <vector>

// Touchstone 1 and 2, in RI, MA or DB. Errors are InputError, with file and line.
namespace fieldline {

/// The transmission of a two-port.
struct TwoPort {
    std::vector<double> frequencies;
    std::vector<Complex> s21;
    std::vector<Complex> s12;
    double reference = 50; ///< ohm
};

/// Takes only single-ended S-parameters of a full two-port with one reference, and passes over what
/// their magnitudes do not need.
TwoPort parseTouchstone(const std::string& text, const std::string& name);

struct TouchstoneNetwork {
    enum class Parameter { scattering, impedance, admittance };

    static constexpr std::size_t mostPorts = 8;

    Parameter parameter = Parameter::scattering;
    std::size_t ports = 0;
    std::vector<double> references;  ///< ohm, for each port
    std::vector<double> frequencies; ///< Hz; they never fall, but may repeat
    /// A full matrix for each frequency, row by row. Z is in ohm and Y in siemens.
    std::vector<std::vector<Complex>> matrices;
    std::vector<std::size_t> lines; ///< where each point starts
    std::vector<std::string> warnings;
};

/// The number of ports comes from [Number of Ports], or else from the ending of `name`.
TouchstoneNetwork parseTouchstoneNetwork(const std::string& text, const std::string& name);

} // namespace fieldline
