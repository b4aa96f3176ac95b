#pragma once

#include "models/sheet/direction_grid.hpp"
#include "models/sheet/face_samples.hpp"
#include "models/sheet/wire_mesh.hpp"

#include <functional>

namespace fieldline {

/// Hz. Below it, the currents' terms drown in the rounding of the charges'.
inline constexpr double lowestSheetFrequency = 1e5;

/// A circuit as the sheet meets it. Its sources are the flux and the potential of each sample, and
/// then the voltage along each basis function of its wires.
struct MeshedCircuit {
    /// Keeps a reference to `copper`.
    MeshedCircuit(const SheetCircuit& copper, WireMesh bare, const SheetMesh& sheet,
                  const Substrate& substrate, double spacing);
    MeshedCircuit(const MeshedCircuit&) = delete;
    MeshedCircuit& operator=(const MeshedCircuit&) = delete;

    [[nodiscard]] Index lineSources() const { return 2 * std::ssize(samples); }

    [[nodiscard]] Index sources() const { return lineSources() + wires.moments.size(); }

    const SheetCircuit& circuit;
    std::vector<FaceSample> samples;
    WireMesh wires;
    std::optional<MomentMatrix> amongWires; ///< none without wires
    std::optional<MomentMatrix> withSheet;
};

/// For the sheet and all that lies on it, up to a frequency. A circuit may be null.
DirectionGrid directionsFor(const SheetMesh& sheet, std::span<const MeshedCircuit* const> circuits,
                            Point axis, double frequency);

/// The sheet at one frequency, under the waves of a DirectionGrid. Their rows are the nodes with a
/// unit E_x, and then with a unit E_y.
struct SheetSolution {
    /// One circuit's wires, with the sheet eliminated.
    struct Wires {
        ComplexMatrix matrix;
        SingleComplexMatrix voltages; ///< a column for each basis function
        /// A slot that a wire loads no longer rings, and so drives the lines beside it less. That
        /// is taken with 50 ohm on each port: the wires' unknowns then, and the lines' sources
        /// (rows) for each unknown.
        SingleComplexMatrix matchedUnknowns;
        SingleComplexMatrix onLines;
    };

    double frequency = 0;
    /// Three columns for each cell: eta0 J / 2 along x and y, and sigma / (2 eps0).
    SingleComplexMatrix cellFields;
    std::vector<Wires> wires; ///< for each circuit
};

/// The outer problem: the return copper and its cables in free space. Each circuit's wires are
/// solved with it in turn, and do not see each other.
class SheetProblem {
public:
    /// Keeps references to all three.
    SheetProblem(const SheetMesh& sheet, const MomentMatrix& matrix, const DirectionGrid& grid)
        : sheet_(sheet), matrix_(matrix), grid_(grid) {}

    /// A circuit may be null.
    [[nodiscard]] SheetSolution solve(double frequency,
                                      std::span<const MeshedCircuit* const> circuits) const;

    /// The greatest change of any cell's field between two solutions, apart from the wave's own
    /// phase and over the larger of that field and the wave's.
    [[nodiscard]] double changeBetween(const SheetSolution& first,
                                       const SheetSolution& second) const;

    /// What flows when a circuit's port is driven, given the port's response to each source.
    struct Currents {
        Eigen::Matrix<Complex, Eigen::Dynamic, 2> cells; ///< A/m for each ampere, along x and y
        ComplexVector cables;                            ///< at their feet
    };

    [[nodiscard]] Currents driven(double frequency, const MeshedCircuit& circuit,
                                  const ComplexVector& weights) const;

private:
    using Solve = std::function<ComplexMatrix(const ComplexMatrix& right)>;

    [[nodiscard]] Solve factored(double frequency) const;
    [[nodiscard]] ComplexMatrix levelVoltages(const MomentMesh& mesh, double wavenumber) const;
    void addReaction(SheetSolution::Wires& wires, const MeshedCircuit& circuit,
                     const ComplexMatrix& induced, const ComplexMatrix& voltages,
                     double omega) const;
    void eliminate(const Solve& solveSheet, const ComplexMatrix& unknowns,
                   std::span<const MeshedCircuit* const> circuits,
                   std::span<SheetSolution::Wires> wires, double omega) const;

    const SheetMesh& sheet_;
    const MomentMatrix& matrix_;
    const DirectionGrid& grid_;
};

} // namespace fieldline
