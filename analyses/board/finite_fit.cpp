#include "analyses/board/finite_fit.hpp"

#include "analyses/board/circuit_layout.hpp"
#include "analyses/board/solved_sections.hpp"

#include <utility>

namespace fieldline {
namespace {

constexpr double sampleReference = 50; // ohm
/// The samples step by about this much where the mesh changes; more poles would only follow that.
constexpr double sampleError = 0.01;

/// At DC the tracks are their copper's resistance, and nothing leads to the return.
ComplexMatrix bareScatteringAtDc(const NetModel& copper, const std::vector<Index>& nodes) {
    constexpr double conductivity = 5.8e7; // S/m
    constexpr double thinnest = 5e-6;      // m
    constexpr double leak = 1e-9;          // S, for nodes that no such track reaches
    Matrix conductance = Matrix::Zero(copper.nodes, copper.nodes);
    for (const TrackTube& tube : copper.tubes) {
        if (!tube.hasPlane && tube.from != tube.to) {
            const double area = tube.strip.width * std::max(tube.strip.thickness, thinnest);
            const std::array ends{tube.from, tube.to};
            conductance(ends, ends) +=
                conductivity * area / tube.route().length() * Eigen::Matrix2d{{1, -1}, {-1, 1}};
        }
    }
    for (Index node = 0; node < copper.nodes; ++node) {
        conductance(node, node) += std::ranges::count(nodes, node) > 0 ? 1 / sampleReference : leak;
    }
    const Matrix impedance = inverse(conductance)(nodes, nodes);
    const Index size = impedance.rows();
    return (2 / sampleReference * impedance - Matrix::Identity(size, size)).cast<Complex>();
}

Vector emphasisNear(double resonance, const std::vector<double>& frequencies) {
    constexpr double highest = 30;
    constexpr double relativeWidth = 0.08;
    Vector emphasis(std::ssize(frequencies));
    for (Index k = 0; k < emphasis.size(); ++k) {
        const double detuning = (resonance / frequencies[k] - 1) / relativeWidth;
        emphasis(k) = 1 + highest / (1 + std::pow(detuning, 4));
    }
    return emphasis;
}

ComplexMatrix admittanceFromScattering(const ComplexMatrix& scattering) {
    return scattering.size() > 0 ? -cayleyTransform(scattering) / sampleReference : scattering;
}

} // namespace

FiniteFit::FiniteFit(const FiniteBoard& board, const Stackup& stackup, const NetModel& copper,
                     const Incidence& wave, Band band, double resonance)
    : lead_(board.reach() / lightSpeed), samples_(board.sample(copper, wave, band)) {
    const NetModel lines = linesOf(copper);
    lines_ = SolvedSections(stackup, {&lines}).network(lines);
    std::vector<Index> rows;
    for (Index row = 0; row < std::ssize(copper.ports); ++row) {
        const int node = copper.ports[row].node;
        if (std::ranges::count(outlets_, node, &Outlet::node) == 0) {
            const auto pads = std::ranges::count(copper.ports, node, &Port::node);
            outlets_.push_back({node, sampleReference / static_cast<double>(pads)});
            rows.push_back(row);
        }
    }
    samples_.padVoltages = samples_.padVoltages(rows, Eigen::all).eval();
    waves_ = fitTransfers(samples_.frequencies, samples_.padVoltages, lead_, sampleError);
    if (!samples_.bareNodes.empty()) {
        NetworkData data{samples_.frequencies, samples_.bareScattering, sampleReference};
        data.frequencies.insert(data.frequencies.begin(), 0);
        data.scattering.insert(data.scattering.begin(),
                               bareScatteringAtDc(copper, samples_.bareNodes));
        bareTracks_ = fitPart(std::move(data), emphasisNear(resonance, samples_.frequencies));
    }
}

// The waves b act as the currents (Y_copper + 1 / R) b. With the voltages u from 1 A into the port,
// Y_copper u is that ampere less what the loads take.
ComplexVector FiniteFit::transfers(const NetworkSolver& solver, const LoadCase& loads,
                                   NodePair port) const {
    const std::vector<Complex> u = solver.voltages(port);
    const auto voltageAt = [&](Index node) {
        return node == groundNode ? Complex() : u[node];
    };
    std::vector<Complex> intoCopper(u.size());
    const auto feed = [&](NodePair nodes, Complex current) {
        for (const auto& [node, sign] : {std::pair{nodes.positive, 1.0}, {nodes.negative, -1.0}}) {
            if (node != groundNode) {
                intoCopper[node] += sign * current;
            }
        }
    };
    feed(port, 1);
    for (const LumpedPart& part : loads.parts) {
        feed(part.nodes, part.admittance(solver.omega()) *
                             (voltageAt(part.nodes.negative) - voltageAt(part.nodes.positive)));
    }
    ComplexVector factors(std::ssize(outlets_));
    for (Index i = 0; i < factors.size(); ++i) {
        const auto [node, resistance] = outlets_[i];
        factors(i) = intoCopper[node] + u[node] / resistance;
    }
    return factors;
}

ComplexMatrix FiniteFit::fittedAdmittance(double frequency) const {
    return bareTracks_ ? admittanceFromScattering(bareTracks_->scattering(frequency))
                       : ComplexMatrix();
}

std::vector<double> FiniteFit::response(const LoadCase& loads, NodePair port,
                                        const std::vector<double>& frequencies) const {
    const LineNetwork network = withLoads(lines_, loads);
    NetworkSolver solver(network, NetworkSolver::Method::fastest, bareNodes());
    std::vector<double> volts;
    volts.reserve(frequencies.size());
    for (const double frequency : frequencies) {
        solver.solve(frequency, fittedAdmittance(frequency));
        volts.push_back(
            std::abs(transfers(solver, loads, port).cwiseProduct(waves_.at(frequency)).sum()));
    }
    return volts;
}

double FiniteFit::errorNearPeak(const LoadCase& loads, NodePair port) const {
    if (samples_.frequencies.empty()) {
        return 0; // shielded copper is not sampled, and its waves are exactly zero
    }
    const LineNetwork network = withLoads(lines_, loads);
    NetworkSolver solver(network, NetworkSolver::Method::fastest, bareNodes());
    const std::vector<double> fitted = response(loads, port, samples_.frequencies);
    std::vector<double> exact;
    exact.reserve(fitted.size());
    for (Index k = 0; k < std::ssize(fitted); ++k) {
        solver.solve(samples_.frequencies[k], admittanceFromScattering(samples_.bareScattering[k]));
        exact.push_back(std::abs(
            transfers(solver, loads, port).cwiseProduct(samples_.padVoltages.col(k)).sum()));
    }
    const double near = std::ranges::max(exact) / 2;
    double error = 0;
    for (std::size_t k = 0; k < exact.size(); ++k) {
        if (std::max(exact[k], fitted[k]) > near) {
            error = std::max(error, std::abs(20 * std::log10(fitted[k] / exact[k])));
        }
    }
    return error;
}

void FiniteFit::compensateFor(const LoadCase& loads, NodePair port) {
    if (!bareTracks_) {
        return;
    }
    const LineNetwork network = withLoads(lines_, loads);
    NetworkSolver solver(network, NetworkSolver::Method::fastest, bareNodes());
    const auto toOutlets = [&](double frequency, const ComplexMatrix& admittance) {
        solver.solve(frequency, admittance);
        ComplexMatrix matrix(outlets_.size(), outlets_.size());
        for (Index i = 0; i < matrix.rows(); ++i) {
            matrix.row(i) = transfers(solver, loads, {outlets_[i].node}).transpose();
        }
        return matrix;
    };
    ComplexMatrix wanted = samples_.padVoltages;
    for (Index k = 0; k < wanted.cols(); ++k) {
        const double frequency = samples_.frequencies[k];
        const ComplexVector voltages =
            toOutlets(frequency, admittanceFromScattering(samples_.bareScattering[k])) *
            wanted.col(k);
        wanted.col(k) = inverse(toOutlets(frequency, fittedAdmittance(frequency))) * voltages;
    }
    const double before = errorNearPeak(loads, port);
    TransferFit plain =
        std::exchange(waves_, fitTransfers(samples_.frequencies, wanted, lead_, sampleError));
    if (!(errorNearPeak(loads, port) < before)) {
        waves_ = std::move(plain);
    }
}

} // namespace fieldline
