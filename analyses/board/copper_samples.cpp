#include "analyses/board/circuit_layout.hpp"
#include "analyses/board/finite_board.hpp"
#include "analyses/board/sheet_sweep.hpp"
#include "models/input_error.hpp"
#include "models/sheet/sheet_search.hpp"

#include <fmt/core.h>

namespace fieldline {

CopperSamples FiniteBoard::sample(const NetModel& copper, const Incidence& wave, Band band) const {
    constexpr double reference = 50; // ohm
    constexpr int samplesInAStep = 3;
    if (band.from < solvedBand().from || band.to > solvedBand().to) {
        throw InputError(planner_ ? fmt::format("the board's planes are solved only from {} to {}",
                                                showWithUnit(solvedBand().from, "Hz"),
                                                showWithUnit(solvedBand().to, "Hz"))
                                  : "the board has no return copper");
    }
    const std::vector<SheetCircuit> circuits =
        sheetCircuitsOf({&copper}, assembly_, sheet_.substrate);
    LineNetwork network = circuits.front().lines;
    std::vector<NodePair> ports;
    for (const Port& port : copper.ports) {
        ports.push_back({port.node});
        network.parts.push_back({LumpedPart::Kind::resistor, ports.back(), reference});
    }
    const CopperRaster& raster = planner_->raster();
    const Point centre = raster.toBoard({raster.columns() / 2.0, raster.rows() / 2.0});
    const Bearing bearing{int(wave.side), wave.theta, wave.phi};
    CopperSamples samples;
    samples.padVoltages.resize(std::ssize(ports), 0);
    const auto addSample = [&](LitCircuit& step, NetworkSolver& solver, double frequency) {
        samples.frequencies.push_back(frequency);
        samples.padVoltages.conservativeResize(Eigen::NoChange, std::ssize(samples.frequencies));
        samples.padVoltages.rightCols(1) =
            step.phaseAt(centre, frequency, bearing) *
            step.weights(solver, frequency, ports)
                .lazyProduct(step.sources(frequency, bearing, wave.psi));
        const ComplexMatrix scaled = reference * step.wiresAt(frequency).admittance;
        const ComplexMatrix one = ComplexMatrix::Identity(scaled.rows(), scaled.cols());
        samples.bareScattering.emplace_back(
            scaled.size() > 0 ? ComplexMatrix(2 * inverse(ComplexMatrix(one + scaled)) - one)
                              : one);
    };
    const auto onStep = [&](std::size_t, LitCircuit& step) {
        samples.bareNodes = step.meshed().wires.portNodes;
        NetworkSolver solver(network, NetworkSolver::Method::fastest, samples.bareNodes);
        stepThrough(step, solver, samplesInAStep, [&](double frequency) {
            if (samples.frequencies.empty() || frequency > samples.frequencies.back()) {
                addSample(step, solver, frequency);
            }
        });
    };
    if (!sweepSheet(*planner_, sheet_.substrate, circuits, {band.from, band.to}, onStep, {})
             .empty()) {
        throw InputError("it has too much track without a plane");
    }
    return samples;
}

} // namespace fieldline
