#include "models/sheet/sheet_problem.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// Right-hand sides that are solved together, so that the factors are read from memory seldom.
constexpr Index batchOfColumns = 256;

/// Calls `add(column, unknown, factor)` for each term of the cells' fields. A current crosses each
/// of its two cells between the centre and the border.
template <typename Add>
void forEachFieldTerm(const SheetMesh& sheet, double wavenumber, const Add& add) {
    const MomentMesh& mesh = sheet.moments();
    for (Index i = 0; i < mesh.size(); ++i) {
        const BasisFunction& function = mesh.basis[i];
        for (const auto& [cell, sign] : {std::pair{function.to, 1.0}, {function.from, -1.0}}) {
            if (cell >= sheet.cells()) {
                continue;
            }
            const double scale = sign * 2 * pi / sheet.area(cell);
            add(3 * cell + 2, i, Complex(scale));
            if (i < std::ssize(sheet.borders())) {
                const Point way = mesh.charges[cell].centre - sheet.borders()[i];
                add(3 * cell, i, Complex(0, scale * wavenumber * way.x));
                add(3 * cell + 1, i, Complex(0, scale * wavenumber * way.y));
            }
        }
    }
}

Index wireUnknowns(const MeshedCircuit* circuit) {
    return circuit != nullptr ? circuit->wires.moments.size() : 0;
}

} // namespace

MeshedCircuit::MeshedCircuit(const SheetCircuit& copper, WireMesh bare, const SheetMesh& sheet,
                             const Substrate& substrate, double spacing)
    : circuit(copper), samples(sampleLines(copper, sheet, substrate, spacing)),
      wires(std::move(bare)) {
    if (wires.moments.size() > 0) {
        amongWires.emplace(wires.moments, wires.moments, substrate);
        withSheet.emplace(sheet.moments(), wires.moments, substrate);
    }
}

DirectionGrid directionsFor(const SheetMesh& sheet, std::span<const MeshedCircuit* const> circuits,
                            Point axis, double frequency) {
    std::vector<Point> places;
    const auto include = [&](const std::vector<Patch>& patches) {
        std::ranges::transform(patches, std::back_inserter(places), &Patch::centre);
    };
    include(sheet.moments().charges);
    for (const MeshedCircuit* circuit : circuits) {
        if (circuit != nullptr) {
            include(circuit->wires.moments.currents);
            std::ranges::transform(circuit->samples, std::back_inserter(places),
                                   &FaceSample::place);
        }
    }
    return {places, axis, 2 * pi * frequency / lightSpeed};
}

// Of the incident field in the sheet's own level. A row for each wave, as in SheetSolution.
ComplexMatrix SheetProblem::levelVoltages(const MomentMesh& mesh, double wavenumber) const {
    ComplexMatrix voltages = ComplexMatrix::Zero(2 * grid_.size(), mesh.size());
    for (Index i = 0; i < mesh.size(); ++i) {
        for (const BasisFunction::Leg& leg : mesh.basis[i].legs) {
            const Patch& patch = mesh.currents[leg.current];
            const ComplexVector phases = grid_.phases(patch.centre, wavenumber);
            voltages.col(i).head(grid_.size()) += leg.sense * patch.moment().x * phases;
            voltages.col(i).tail(grid_.size()) += leg.sense * patch.moment().y * phases;
        }
    }
    return voltages;
}

// A loop's terms are smaller than the charges' by (k cell)^2. From 1.5 GHz on, single precision has
// the digits for that, and takes half the time.
SheetProblem::Solve SheetProblem::factored(double frequency) const {
    constexpr double singleFrom = 1.5e9; // Hz
    const double omega = 2 * pi * frequency;
    if (frequency < singleFrom) {
        return std::bind_front(&SymmetricFactors::solve, SymmetricFactors(matrix_.at(omega)));
    }
    SingleComplexMatrix single = matrix_.at(omega).cast<SingleComplex>();
    return std::bind_front(&FactorsOf<SingleComplex>::solve,
                           FactorsOf<SingleComplex>(std::move(single)));
}

SheetSolution SheetProblem::solve(double frequency,
                                  std::span<const MeshedCircuit* const> circuits) const {
    const double omega = 2 * pi * frequency;
    const Solve solveSheet = factored(frequency);
    const ComplexMatrix unknowns =
        solveSheet(levelVoltages(sheet_.moments(), omega / lightSpeed).transpose());
    SheetSolution solution{frequency, {}, std::vector<SheetSolution::Wires>(circuits.size())};
    solution.cellFields.resize(unknowns.cols(), 3 * sheet_.cells());
    for (Index wave = 0; wave < unknowns.cols(); wave += batchOfColumns) {
        const Index count = std::min(batchOfColumns, unknowns.cols() - wave);
        const ComplexMatrix byUnknown = unknowns.middleCols(wave, count).transpose();
        ComplexMatrix fields = ComplexMatrix::Zero(count, solution.cellFields.cols());
        forEachFieldTerm(sheet_, omega / lightSpeed, [&](Index column, Index i, Complex factor) {
            fields.col(column) += factor * byUnknown.col(i);
        });
        solution.cellFields.middleRows(wave, count) = fields.cast<SingleComplex>();
    }
    for (std::size_t first = 0, last = 0; first < circuits.size(); first = last) {
        for (Index columns = 0; last < circuits.size() && columns < batchOfColumns; ++last) {
            columns += wireUnknowns(circuits[last]);
        }
        eliminate(solveSheet, unknowns, circuits.subspan(first, last - first),
                  std::span(solution.wires).subspan(first), omega);
    }
    return solution;
}

// Schur's complement of the sheet in the matrix of sheet and wires.
void SheetProblem::eliminate(const Solve& solveSheet, const ComplexMatrix& unknowns,
                             std::span<const MeshedCircuit* const> circuits,
                             std::span<SheetSolution::Wires> wires, double omega) const {
    std::vector<Index> starts{0};
    for (const MeshedCircuit* circuit : circuits) {
        starts.push_back(starts.back() + wireUnknowns(circuit));
    }
    if (starts.back() == 0) {
        return;
    }
    ComplexMatrix coupling(unknowns.rows(), starts.back());
    for (std::size_t i = 0; i < circuits.size(); ++i) {
        if (const Index size = wireUnknowns(circuits[i]); size > 0) {
            coupling.middleCols(starts[i], size) = circuits[i]->withSheet.value().at(omega);
        }
    }
    const ComplexMatrix induced = solveSheet(coupling);
    const ComplexMatrix scattered = transposedProduct(unknowns, coupling);
    for (std::size_t i = 0; i < circuits.size(); ++i) {
        if (const Index size = wireUnknowns(circuits[i]); size > 0) {
            wires[i].matrix = circuits[i]->amongWires.value().at(omega) -
                              transposedProduct(coupling.middleCols(starts[i], size),
                                                induced.middleCols(starts[i], size));
            const ComplexMatrix voltages =
                levelVoltages(circuits[i]->wires.moments, omega / lightSpeed) -
                scattered.middleCols(starts[i], size);
            wires[i].voltages = voltages.cast<SingleComplex>();
            if (!circuits[i]->samples.empty()) {
                addReaction(wires[i], *circuits[i], induced.middleCols(starts[i], size).transpose(),
                            voltages.transpose(), omega);
            }
        }
    }
}

// `induced` has a row, and `voltages` too, for each of the wires' unknowns. A port takes its charge
// from a cell.
void SheetProblem::addReaction(SheetSolution::Wires& wires, const MeshedCircuit& circuit,
                               const ComplexMatrix& induced, const ComplexMatrix& voltages,
                               double omega) const {
    constexpr double matchedLoad = 50; // ohm
    ComplexMatrix loaded = wires.matrix;
    ComplexMatrix fields = ComplexMatrix::Zero(induced.rows(), 3 * sheet_.cells());
    forEachFieldTerm(sheet_, omega / lightSpeed, [&](Index column, Index i, Complex factor) {
        fields.col(column) -= factor * induced.col(i);
    });
    for (Index port = 0; port < std::ssize(circuit.wires.portCells); ++port) {
        const Index cell = circuit.wires.portCells[port];
        fields(port, 3 * cell + 2) -= 2 * pi / sheet_.area(cell);
        loaded(port, port) += currentPerUnknown(omega) * matchedLoad;
    }
    wires.matchedUnknowns =
        SymmetricFactors(std::move(loaded)).solve(voltages).transpose().cast<SingleComplex>();
    const SingleComplexMatrix single = fields.cast<SingleComplex>();
    SingleComplexMatrix sources(induced.rows(), circuit.lineSources());
    for (Index i = 0; i < std::ssize(circuit.samples); ++i) {
        circuit.samples[i].takeFields(single, sources.middleCols(2 * i, 2));
    }
    wires.onLines = sources.transpose();
}

double SheetProblem::changeBetween(const SheetSolution& first, const SheetSolution& second) const {
    const double step = 2 * pi * (second.frequency - first.frequency) / lightSpeed;
    const auto wave = static_cast<float>(grid_.size());
    float greatest = 0;
    for (Index cell = 0; cell < sheet_.cells(); ++cell) {
        const Eigen::VectorXcf turn = grid_.phases(sheet_.moments().charges[cell].centre, step)
                                          .cast<SingleComplex>()
                                          .replicate(2, 1);
        const auto before = first.cellFields.middleCols(3 * cell, 3);
        const auto after = second.cellFields.middleCols(3 * cell, 3);
        const float size = std::max({before.squaredNorm(), after.squaredNorm(), 2 * wave});
        greatest = std::max(greatest, (after - turn.asDiagonal() * before).squaredNorm() / size);
    }
    return std::sqrt(greatest);
}

// The adjoint of solve(). The port's response is x . V over the sheet, with x from the solution
// below, and so x is minus the current of one ampere into the port. A line's own return current,
// which runs under it, comes on top.
SheetProblem::Currents SheetProblem::driven(double frequency, const MeshedCircuit& circuit,
                                            const ComplexVector& weights) const {
    const double omega = 2 * pi * frequency;
    const double wavenumber = omega / lightSpeed;
    Currents currents{Eigen::Matrix<Complex, Eigen::Dynamic, 2>::Zero(sheet_.cells(), 2)};
    ComplexVector ofFields = ComplexVector::Zero(3 * sheet_.cells());
    for (Index i = 0; i < std::ssize(circuit.samples); ++i) {
        const FaceSample& sample = circuit.samples[i];
        const Point moment = sample.to - sample.from;
        const Eigen::RowVector2d way(moment.x, moment.y);
        for (const FaceSample::Share& share : sample.shares) {
            const Complex ofCurrent = weights(2 * i) * double(share.ofCurrent);
            ofFields.segment<2>(3 * share.cell) +=
                ofCurrent * sample.magneticHeight * way.transpose();
            ofFields(3 * share.cell + 2) +=
                weights(2 * i + 1) * double(share.ofCharge) * sample.electricHeight * sample.length;
            currents.cells.row(share.cell) +=
                ofCurrent / Complex(0, wavenumber * sheet_.area(share.cell)) * way;
        }
    }
    ComplexVector right = ComplexVector::Zero(sheet_.moments().size());
    forEachFieldTerm(sheet_, wavenumber, [&](Index column, Index i, Complex factor) {
        right(i) += factor * ofFields(column);
    });
    if (circuit.withSheet) {
        right -= circuit.withSheet->at(omega).lazyProduct(weights.tail(wireUnknowns(&circuit)));
    }
    const ComplexVector flow = -factored(frequency)(right);
    forEachFieldTerm(sheet_, wavenumber, [&](Index column, Index i, Complex factor) {
        if (column % 3 < 2) {
            currents.cells(column / 3, column % 3) +=
                factor / Complex(0, 2 * pi * wavenumber) * flow(i);
        }
    });
    currents.cables = flow(sheet_.cableFeet());
    return currents;
}

} // namespace fieldline
