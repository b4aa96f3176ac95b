#include "analyses/fit_one_path.hpp"

#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fieldline {
namespace {

struct PortPair {
    std::size_t row = 0;
    std::size_t column = 0;

    [[nodiscard]] PortPair mirrored() const { return {column, row}; }

    [[nodiscard]] std::size_t indexIn(const TouchstoneNetwork& network) const {
        return row * network.ports + column;
    }

    [[nodiscard]] std::string name() const { return fmt::format("S{}{}", row + 1, column + 1); }
};

double greatestSize(const TouchstoneNetwork& network, PortPair entry) {
    double greatest = 0;
    for (const std::vector<Complex>& matrix : network.matrices) {
        greatest = std::max(greatest, std::abs(matrix[entry.indexIn(network)]));
    }
    return greatest;
}

bool isConstant(const TouchstoneNetwork& network, PortPair entry) {
    const std::size_t index = entry.indexIn(network);
    return std::ranges::all_of(network.matrices, [&](const std::vector<Complex>& matrix) {
        return matrix[index] == network.matrices.front()[index];
    });
}

/// Analysers write 0, a level such as -200 dB, or 0 dB at 0 degrees.
bool looksUnmeasured(const TouchstoneNetwork& network, PortPair entry) {
    constexpr double belowAnyNoise = 1e-8;
    constexpr double greatestFloor = 1e-4;
    const double size = greatestSize(network, entry);
    return size < belowAnyNoise ||
           (isConstant(network, entry) && (size < greatestFloor || size == 1));
}

/// Ports that are not coupled have zeros too, but on both sides of the diagonal.
std::vector<PortPair> unmeasuredTransmissions(const TouchstoneNetwork& network) {
    constexpr double leastTransmission = 1e-6;
    std::vector<PortPair> missing;
    for (std::size_t index = 0; index < network.ports * network.ports; ++index) {
        const PortPair entry{index / network.ports, index % network.ports};
        if (looksUnmeasured(network, entry) && !looksUnmeasured(network, entry.mirrored()) &&
            greatestSize(network, entry.mirrored()) > leastTransmission) {
            missing.push_back(entry);
        }
    }
    return missing;
}

/// Of the ports at the ends of those transmissions.
std::vector<PortPair> unmeasuredReflections(const TouchstoneNetwork& network,
                                            const std::vector<PortPair>& transmissions) {
    std::vector<PortPair> missing;
    for (std::size_t port = 0; port < network.ports; ++port) {
        const bool isAnEnd = std::ranges::any_of(transmissions, [port](PortPair entry) {
            return entry.row == port || entry.column == port;
        });
        if (isAnEnd && looksUnmeasured(network, {port, port})) {
            missing.push_back({port, port});
        }
    }
    return missing;
}

void copyEntry(TouchstoneNetwork& network, PortPair from, PortPair to) {
    for (std::vector<Complex>& matrix : network.matrices) {
        matrix[to.indexIn(network)] = matrix[from.indexIn(network)];
    }
}

/// A symmetric two-port has the gains |S11 + S21| and |S11 - S21|.
bool couldBeSymmetric(const TouchstoneNetwork& network, PortPair reflection) {
    constexpr double gainOfPoorCalibration = 1.05;
    return network.references.front() == network.references.back() &&
           std::ranges::all_of(network.matrices, [&](const std::vector<Complex>& matrix) {
               const Complex reflected = matrix[reflection.indexIn(network)];
               return std::max(std::abs(reflected + matrix[1]), std::abs(reflected - matrix[1])) <
                      gainOfPoorCalibration;
           });
}

} // namespace

void completeOnePathData(TouchstoneNetwork& network, const std::string& name) {
    if (network.parameter != TouchstoneNetwork::Parameter::scattering) {
        return;
    }
    const std::vector<PortPair> transmissions = unmeasuredTransmissions(network);
    if (transmissions.empty()) {
        return;
    }
    const std::vector<PortPair> reflections = unmeasuredReflections(network, transmissions);
    std::vector<std::string> missing;
    std::vector<std::string> assumed;
    for (const PortPair entry : transmissions) {
        copyEntry(network, entry.mirrored(), entry);
        missing.push_back(entry.name());
        assumed.push_back(entry.name() + " = " + entry.mirrored().name());
    }
    for (const PortPair entry : reflections) {
        missing.push_back(entry.name());
    }
    const std::string finding = fmt::format("the data were measured in one direction, without {}",
                                            fmt::join(missing, ", "));
    if (reflections.empty()) {
        network.warnings.push_back(
            fmt::format("{}; the fit takes {}", finding, fmt::join(assumed, ", ")));
        return;
    }
    const std::size_t driven = reflections.front().row == 0 ? 1 : 0;
    const PortPair measured{driven, driven};
    if (network.ports != 2 || reflections.size() > 1 || !couldBeSymmetric(network, measured)) {
        throw InputError(fmt::format("{}: {}, and symmetry cannot stand in for that here; measure "
                                     "the part from each port",
                                     name, finding));
    }
    copyEntry(network, measured, reflections.front());
    network.warnings.push_back(
        fmt::format("{}; the fit takes {} and {} = {}. That holds for one part in series or in "
                    "shunt; measure any other from both ports",
                    finding, assumed.front(), reflections.front().name(), measured.name()));
}

} // namespace fieldline
