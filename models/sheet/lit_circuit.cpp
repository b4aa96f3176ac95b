#include "models/sheet/lit_circuit.hpp"

#include "models/bounds.hpp"

namespace fieldline {
namespace {

double wavenumberAt(double frequency) {
    return 2 * pi * frequency / lightSpeed;
}

Point middleOf(const MeshedCircuit& circuit) {
    Bounds bounds;
    for (const FaceSample& sample : circuit.samples) {
        bounds.include(sample.place);
    }
    for (const Patch& patch : circuit.wires.moments.currents) {
        bounds.include(patch.centre);
    }
    return bounds.isEmpty() ? Point{} : bounds.centre();
}

/// A column of sums, with a row for each component and a column for each node.
using Sums = Eigen::Map<Eigen::Matrix<SingleComplex, components, Eigen::Dynamic>>;

} // namespace

LitCircuit::LitCircuit(const MeshedCircuit& circuit, std::size_t index, const SheetSolution& lower,
                       const SheetSolution& upper, const DirectionGrid& grid,
                       const Substrate& substrate)
    : circuit_(circuit), index_(index), lower_(lower), upper_(upper), grid_(grid),
      centre_(middleOf(circuit)),
      sources_(SingleComplexMatrix::Zero(components * grid.size(), 2 * circuit.sources())) {
    fill(sources_.leftCols(circuit.sources()), lower, substrate);
    fill(sources_.rightCols(circuit.sources()), upper, substrate);
}

// Both solutions get the phase that the wave has at the circuit's centre halfway between them, so
// that what is left to interpolate turns slowly.
void LitCircuit::fill(Eigen::Ref<SingleComplexMatrix> sources, const SheetSolution& solution,
                      const Substrate& substrate) const {
    const Index nodes = grid_.size();
    const double wavenumber = wavenumberAt(solution.frequency);
    const ComplexVector shift =
        grid_.phases(centre_, wavenumberAt((from() + to()) / 2) - wavenumber);
    const Eigen::VectorXcf singleShift = shift.cast<SingleComplex>();
    const auto incidentAt = [&](Point place) -> Eigen::RowVectorXcf {
        return grid_.phases(place, wavenumber).cwiseProduct(shift).cast<SingleComplex>();
    };
    const auto sumsOf = [&](Index source) {
        return Sums(sources.col(source).data(), components, nodes);
    };
    const auto setScattered = [&](Index source, const Eigen::VectorXcf& waves) {
        sumsOf(source).row(fieldX) = waves.head(nodes).cwiseProduct(singleShift);
        sumsOf(source).row(fieldY) = waves.tail(nodes).cwiseProduct(singleShift);
    };
    const auto addFlux = [&](Index source, const Eigen::RowVectorXcf& phases, Point area,
                             Complex factor) {
        sumsOf(source).row(fluxX) += SingleComplex(factor * area.x) * phases;
        sumsOf(source).row(fluxY) += SingleComplex(factor * area.y) * phases;
    };
    const SheetSolution::Wires& solved = solution.wires[index_];
    SingleComplexMatrix ofWires = SingleComplexMatrix::Zero(2 * nodes, circuit_.lineSources());
    if (solved.onLines.size() > 0) {
        ofWires = timesTransposed(solved.matchedUnknowns, solved.onLines);
    }
    SingleComplexMatrix ofSheet(2 * nodes, 2);
    Index source = 0;
    for (const FaceSample& sample : circuit_.samples) {
        sample.takeFields(solution.cellFields, ofSheet);
        ofSheet += ofWires.middleCols(source, 2);
        const Point area = sample.side * sample.magneticHeight * (sample.to - sample.from);
        const Eigen::RowVectorXcf phases = incidentAt(sample.place);
        setScattered(source, ofSheet.col(0));
        addFlux(source++, phases, area + sample.loops.ofWave, 1);
        setScattered(source, ofSheet.col(1));
        sumsOf(source++).row(fieldZ) =
            static_cast<float>(sample.side * sample.electricHeight * sample.length) * phases;
    }
    // A wire off the sheet's level meets the flux and the potential under it, as a line does.
    const MomentMesh& wires = circuit_.wires.moments;
    for (Index i = 0; i < wires.size(); ++i, ++source) {
        const BasisFunction& function = wires.basis[i];
        setScattered(source, solved.voltages.col(i));
        for (const BasisFunction::Leg& leg : function.legs) {
            if (const Patch& patch = wires.currents[leg.current]; patch.height != 0) {
                addFlux(source, incidentAt(patch.centre), leg.sense * patch.height * patch.moment(),
                        {0, wavenumber});
            }
        }
        for (const auto& [charge, sign] : {std::pair{function.to, 1.0}, {function.from, -1.0}}) {
            if (const Patch& patch = wires.charges[charge]; patch.height != 0) {
                const double height = sign * patch.height / substrate.permittivity;
                sumsOf(source).row(fieldZ) += static_cast<float>(height) * incidentAt(patch.centre);
            }
        }
    }
}

double LitCircuit::shareOfUpper(double frequency) const {
    return to() > from() ? (frequency - from()) / (to() - from()) : 0;
}

// The matrix is linear in the square of the frequency while the board is small against the wave.
const LitCircuit::Multiport& LitCircuit::wiresAt(double frequency) {
    const auto [entry, isNew] = multiports_.try_emplace(frequency);
    Multiport& wires = entry->second;
    const Index ports = std::ssize(circuit_.wires.portNodes);
    if (isNew && ports > 0) {
        const double share = shareOfUpper(frequency) * (frequency + from()) / (to() + from());
        const SymmetricFactors factors((1 - share) * lower_.wires[index_].matrix +
                                       share * upper_.wires[index_].matrix);
        wires.currents =
            currentPerUnknown(2 * pi * frequency) *
            factors.solve(ComplexMatrix::Identity(circuit_.wires.moments.size(), ports));
        wires.admittance = wires.currents.topRows(ports);
        wires.phase = factors.phaseOfDeterminant();
    }
    return wires;
}

double LitCircuit::solve(NetworkSolver& solver, double frequency) {
    const Multiport& wires = wiresAt(frequency);
    return wires.phase + solver.solve(frequency, wires.admittance);
}

// By reciprocity, a series source counts with minus the current that 1 A into the port sends
// through it.
ComplexMatrix LitCircuit::weights(const NetworkSolver& solver, double frequency,
                                  std::span<const NodePair> ports) {
    const Multiport& wires = wiresAt(frequency);
    ComplexMatrix all = ComplexMatrix::Zero(std::ssize(ports), circuit_.sources());
    std::vector<std::vector<Complex>> voltages(ports.size());
    for (Index row = 0; row < all.rows(); ++row) {
        voltages[row] = solver.voltages(ports[row]);
        for (Index i = 0; i < wires.currents.cols(); ++i) {
            all.row(row).tail(wires.currents.rows()) -=
                voltages[row][circuit_.wires.portNodes[i]] * wires.currents.col(i).transpose();
        }
    }
    for (Index i = 0; i < std::ssize(circuit_.samples); ++i) {
        const FaceSample& sample = circuit_.samples[i];
        const Tube& tube = solver.network().tubes[sample.tube];
        if (const NetworkSolver::ScalarTube* const line = solver.scalar(sample.tube)) {
            const Complex outward = std::exp(-line->gamma * sample.position);
            const Complex inward = std::exp(-line->gamma * (tube.line->length() - sample.position));
            const Complex series =
                -line->admittance * Complex(0, wavenumberAt(frequency)) / line->gamma;
            const auto [own, other] = line->waves(1, 0);
            const Complex ofNear = own * outward;
            const Complex ofFar = own * inward;
            const Complex backNear = other * inward;
            const Complex backFar = other * outward;
            for (Index row = 0; row < all.rows(); ++row) {
                const Complex near = voltages[row][tube.near[0]];
                const Complex far = voltages[row][tube.far[0]];
                const Complex forwards = near * ofNear + far * backFar;
                const Complex backwards = near * backNear + far * ofFar;
                all(row, 2 * i) = series * (forwards - backwards);
                all(row, 2 * i + 1) = -line->admittance * (forwards + backwards);
            }
            continue;
        }
        for (Index row = 0; row < all.rows(); ++row) {
            const auto [flux, potential] = solver.greensFunction(sample.tube, voltages[row])
                                               .at(sample.conductor, sample.position);
            all(row, 2 * i) = flux / lightSpeed;
            all(row, 2 * i + 1) = potential;
        }
    }
    return all;
}

SingleComplexMatrix LitCircuit::sums(const ComplexMatrix& weights,
                                     std::span<const double> frequencies) const {
    SingleComplexMatrix both(weights.rows(), 2 * weights.cols());
    for (Index row = 0; row < weights.rows(); ++row) {
        const double share = shareOfUpper(frequencies[row]);
        both.row(row) << ((1 - share) * weights.row(row)).cast<SingleComplex>(),
            (share * weights.row(row)).cast<SingleComplex>();
    }
    return timesTransposed(both, sources_);
}

Complex LitCircuit::phaseAt(Point origin, double frequency, const Bearing& from) const {
    const double phi = radians(from.face == 0 ? from.phi : -from.phi);
    const Point level = std::sin(radians(from.theta)) * Point{std::cos(phi), std::sin(phi)};
    const double halfway = wavenumberAt((lower_.frequency + upper_.frequency) / 2);
    return std::polar(1.0, halfway * dot(level, centre_ - grid_.centre()) -
                               wavenumberAt(frequency) * dot(level, centre_ - origin));
}

ComplexVector LitCircuit::sources(double frequency, const Bearing& from, double psi) const {
    const auto share = static_cast<float>(shareOfUpper(frequency));
    ComplexVector values(circuit_.sources());
    for (Index i = 0; i < values.size(); ++i) {
        values(i) =
            grid_
                .response((1 - share) * sources_.col(i) + share * sources_.col(values.size() + i),
                          from)
                .at(psi);
    }
    return values;
}

} // namespace fieldline
