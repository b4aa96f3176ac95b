#pragma once

#include "models/analysis/nodal_matrix.hpp"
#include "models/analysis/receiving_pattern.hpp"
#include "models/line/line_network.hpp"

#include <variant>

namespace fieldline {

/// Solves a network at one frequency after another, by nodal analysis and reciprocity.
///
/// A current of 1 A into a port gives the voltages u at the nodes. Currents J that a field injects
/// there then give u . J at the port, so one solution serves every field and every direction.
class NetworkSolver {
public:
    /// Any tube can be solved by LineAtFrequency. One conductor that does not radiate has a closed
    /// form in scalars, which is much faster; `general` forgoes it, to check it.
    enum class Method { fastest, general };

    /// The closed form of one tube.
    struct ScalarTube {
        Complex gamma;
        Complex admittance; ///< per metre
        Complex transit;    ///< exp(-gamma length)

        /// The waves that set out from either end, if the ends have these voltages.
        [[nodiscard]] std::pair<Complex, Complex> waves(Complex near, Complex far) const {
            const Complex scale = 1.0 / (1.0 - transit * transit);
            return {scale * (near - transit * far), scale * (far - transit * near)};
        }
    };

    /// Keeps a reference to `network`. Throws InputError for a node that the network lacks, or for
    /// a part that is a perfect short. `multiport` names the nodes of one more reciprocal part.
    explicit NetworkSolver(const LineNetwork& network, Method method = Method::fastest,
                           std::vector<Index> multiport = {});

    /// Returns a phase that turns by half a circle through each resonance. The frequency must be
    /// above zero; the functions below answer for it. `admittance` is that of the multiport.
    double solve(double frequency, const ComplexMatrix& admittance = {});

    [[nodiscard]] const LineNetwork& network() const { return network_; }

    [[nodiscard]] double omega() const { return omega_; }

    /// At all nodes, for 1 A into the port.
    [[nodiscard]] std::vector<Complex> voltages(NodePair port) const;

    /// From sources on one tube to the port that gave `voltages`.
    [[nodiscard]] GreensFunction greensFunction(std::size_t tube,
                                                const std::vector<Complex>& voltages) const;

    /// The port's voltage under the tubes' own illuminations, of whatever kind.
    [[nodiscard]] Complex response(NodePair port) const;

    /// The same under plane waves on one face, from any direction.
    [[nodiscard]] ReceivingPattern receivingPattern(NodePair port, int face,
                                                    Slab slab = Slab::thin) const;

    /// Null for a tube that is solved in general.
    [[nodiscard]] const ScalarTube* scalar(std::size_t tube) const {
        return std::get_if<ScalarTube>(&tubes_[tube]);
    }

private:
    struct GeneralTube {
        std::shared_ptr<const LineAtFrequency> line;
        ComplexMatrix oddAdmittance;
    };

    double addScalarTube(const Tube& tube, ScalarTube solved);
    double addGeneralTube(const Tube& tube);

    const LineNetwork& network_;
    std::vector<Index> multiport_;
    NodalMatrix matrix_;
    double omega_ = 0;
    /// Many tubes share their parameters, which are then evaluated once.
    std::vector<const PerUnitLength*> shared_;
    std::vector<std::optional<std::size_t>> sharedOfTube_; ///< none for a general tube
    std::vector<std::variant<ScalarTube, GeneralTube>> tubes_;
};

} // namespace fieldline
