#pragma once

#include "models/analysis/network_solver.hpp"
#include "models/sheet/sheet_problem.hpp"

namespace fieldline {

/// A circuit between two solutions of the sheet. What the sheet does is smooth beside what the
/// circuit does, so it is interpolated, and the circuit is solved anew at each frequency.
class LitCircuit {
public:
    /// `index` is the circuit's among those that were solved. Keeps references to all. The two
    /// solutions may be one.
    LitCircuit(const MeshedCircuit& circuit, std::size_t index, const SheetSolution& lower,
               const SheetSolution& upper, const DirectionGrid& grid, const Substrate& substrate);

    [[nodiscard]] double from() const { return lower_.frequency; }

    [[nodiscard]] double to() const { return upper_.frequency; }

    [[nodiscard]] const MeshedCircuit& meshed() const { return circuit_; }

    [[nodiscard]] const DirectionGrid& grid() const { return grid_; }

    /// The bare tracks and the sheet, seen from their ports.
    struct Multiport {
        ComplexMatrix admittance;
        ComplexMatrix currents; ///< in each basis function, for one volt on each port
        double phase = 0;       ///< turns at the poles of the admittance
    };

    [[nodiscard]] const Multiport& wiresAt(double frequency);

    /// Solves the circuit's lines, with any parts, together with the wires. Returns a phase that
    /// turns by half a circle through each resonance.
    double solve(NetworkSolver& solver, double frequency);

    /// The response of each port to each source: a row for each port. The solver must be solved.
    [[nodiscard]] ComplexMatrix weights(const NetworkSolver& solver, double frequency,
                                        std::span<const NodePair> ports);

    /// The sums of DirectionGrid for rows of weights, each at its own frequency.
    [[nodiscard]] SingleComplexMatrix sums(const ComplexMatrix& weights,
                                           std::span<const double> frequencies) const;

    /// A sum's response times this has its phase at `origin`.
    [[nodiscard]] Complex phaseAt(Point origin, double frequency, const Bearing& from) const;

    /// Each source under one wave.
    [[nodiscard]] ComplexVector sources(double frequency, const Bearing& from, double psi) const;

private:
    void fill(Eigen::Ref<SingleComplexMatrix> sources, const SheetSolution& solution,
              const Substrate& substrate) const;
    [[nodiscard]] double shareOfUpper(double frequency) const;

    const MeshedCircuit& circuit_;
    std::size_t index_;
    const SheetSolution& lower_;
    const SheetSolution& upper_;
    const DirectionGrid& grid_;
    Point centre_;
    SingleComplexMatrix sources_; ///< a column of sums for each source, of either solution
    std::map<double, Multiport> multiports_;
};

} // namespace fieldline
