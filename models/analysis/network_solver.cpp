#include "models/analysis/network_solver.hpp"

#include "models/input_error.hpp"

namespace fieldline {
namespace {

int checkedNode(const LineNetwork& network, Index node) {
    if (node < 0 || node >= network.nodes) {
        throw InputError("there is no node " + std::to_string(node) + " in a network of " +
                         std::to_string(network.nodes));
    }
    return static_cast<int>(node);
}

/// The near ends, then the far ends.
int endNode(const Tube& tube, Index end) {
    const Index size = std::ssize(tube.near);
    return static_cast<int>(end < size ? tube.near[end] : tube.far[end - size]);
}

std::vector<std::pair<int, int>> branchesOf(const LineNetwork& network,
                                            const std::vector<Index>& multiport) {
    std::vector<std::pair<int, int>> branches;
    for (std::size_t i = 0; i < multiport.size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            branches.emplace_back(checkedNode(network, multiport[j]),
                                  checkedNode(network, multiport[i]));
        }
    }
    for (const Tube& tube : network.tubes) {
        const Index size = tube.line->size();
        if (std::ssize(tube.near) != size || std::ssize(tube.far) != size) {
            throw InputError("a tube of " + std::to_string(size) +
                             " conductors needs as many nodes at each end");
        }
        for (Index i = 0; i < 2 * size; ++i) {
            for (Index j = 0; j < i; ++j) {
                branches.emplace_back(checkedNode(network, endNode(tube, j)),
                                      checkedNode(network, endNode(tube, i)));
            }
        }
    }
    for (const LumpedPart& part : network.parts) {
        if (!std::isfinite(std::abs(part.admittance(1)))) {
            throw InputError("a part of value " + show(part.value) +
                             " has no finite admittance; for a short, use one node");
        }
        const auto [low, high] = std::minmax(part.nodes.positive, part.nodes.negative);
        branches.emplace_back(checkedNode(network, low == groundNode ? high : low),
                              checkedNode(network, high));
    }
    return branches;
}

NetworkSolver::ScalarTube scalarConstants(const PerUnitLength& parameters, double omega) {
    Complex impedance(0, omega * parameters.inductance(0));
    Complex admittance(0, omega * parameters.capacitance(0));
    for (const auto* terms : {&parameters.loss, &parameters.dispersion}) {
        if (*terms) {
            const PerMetre added = (*terms)(omega);
            impedance += added.impedance(0);
            admittance += added.admittance(0);
        }
    }
    return {std::sqrt(impedance) * std::sqrt(admittance), admittance, 1.0};
}

} // namespace

NetworkSolver::NetworkSolver(const LineNetwork& network, Method method,
                             std::vector<Index> multiport)
    : network_(network), multiport_(std::move(multiport)),
      matrix_(static_cast<int>(network.nodes), branchesOf(network, multiport_)) {
    for (const Tube& tube : network.tubes) {
        std::optional<std::size_t>& index = sharedOfTube_.emplace_back();
        if (method == Method::fastest && tube.line->size() == 1 && tube.line->lag() == 0) {
            index = std::ranges::find(shared_, &tube.line->parameters()) - shared_.begin();
            if (index == shared_.size()) {
                shared_.push_back(&tube.line->parameters());
            }
        }
    }
}

// The tube's exact pi section. With t its transit and Y0 = Y / gamma,
//     shunt = Y0 (1 - t)^2 / (1 - t^2) at each end,    series = 2 Y0 t / (1 - t^2).
double NetworkSolver::addScalarTube(const Tube& tube, ScalarTube solved) {
    constexpr double halfWaveLoss = 1e-8; // Np; without any, a half-wave line has no pi section
    const Complex exponent = solved.gamma * tube.line->length();
    Complex& transit = solved.transit;
    transit = std::exp(-exponent);
    if (std::norm(1.0 - transit * transit) < square(halfWaveLoss) && exponent.imag() > 1) {
        transit *= 1 - halfWaveLoss;
    }
    const Complex roundTrip = 1.0 - transit * transit;
    const Complex scale = solved.admittance / (solved.gamma * roundTrip);
    const Complex shunt = scale * (1.0 - transit) * (1.0 - transit);
    matrix_.addShunt(endNode(tube, 0), shunt);
    matrix_.addShunt(endNode(tube, 1), shunt);
    matrix_.addSeries(endNode(tube, 0), endNode(tube, 1), 2.0 * scale * transit);
    tubes_.emplace_back(solved);
    return std::arg(roundTrip);
}

// The relations of LineAtFrequency, solved for the currents. With Yo the inverse of the odd
// immittance, and the upper signs at the near end,
//     2 I = Ye (V_near + V_far) +- Yo (V_near - V_far) + forcing.even -+ Yo forcing.odd.
double NetworkSolver::addGeneralTube(const Tube& tube) {
    const auto line = std::make_shared<const LineAtFrequency>(*tube.line, omega_);
    const auto [even, oddImpedance] = line->immittance();
    const ComplexMatrix odd = inverse(oddImpedance);
    const Index size = tube.line->size();
    for (Index i = 0; i < 2 * size; ++i) {
        for (Index j = 0; j < 2 * size; ++j) {
            // A row's shunt is the sum of its entries, in which the odd parts cancel.
            const Complex common = even(i % size, j % size) / 2.0;
            const double half = (i < size) == (j < size) ? 0.5 : -0.5;
            matrix_.addShunt(endNode(tube, i), common);
            if (j < i) {
                matrix_.addSeries(endNode(tube, i), endNode(tube, j),
                                  -common - half * odd(i % size, j % size));
            }
        }
    }
    tubes_.emplace_back(GeneralTube{line, odd});
    double phase = 0;
    for (const Complex gamma : line->propagation()) {
        phase += std::arg(1.0 - std::exp(-2.0 * gamma * tube.line->length()));
    }
    return phase;
}

// The determinant has a zero at each resonance, and a pole wherever a mode of a tube has
// 1 - t^2 = 0. The phases of those factors cancel the poles.
double NetworkSolver::solve(double frequency, const ComplexMatrix& admittance) {
    omega_ = 2 * pi * frequency;
    std::vector<ScalarTube> constants;
    constants.reserve(shared_.size());
    for (const PerUnitLength* parameters : shared_) {
        constants.push_back(scalarConstants(*parameters, omega_));
    }
    matrix_.clear();
    tubes_.clear();
    double phase = 0;
    for (std::size_t i = 0; i < network_.tubes.size(); ++i) {
        const std::optional<std::size_t> shared = sharedOfTube_[i];
        phase += shared ? addScalarTube(network_.tubes[i], constants[*shared])
                        : addGeneralTube(network_.tubes[i]);
    }
    for (const LumpedPart& part : network_.parts) {
        const auto [low, high] = std::minmax(part.nodes.positive, part.nodes.negative);
        if (low == groundNode) {
            matrix_.addShunt(static_cast<int>(high), part.admittance(omega_));
        } else {
            matrix_.addSeries(static_cast<int>(low), static_cast<int>(high),
                              part.admittance(omega_));
        }
    }
    for (Index i = 0; i < admittance.rows(); ++i) {
        const auto node = static_cast<int>(multiport_.at(i));
        matrix_.addShunt(node, admittance.row(i).sum());
        for (Index j = 0; j < i; ++j) {
            matrix_.addSeries(node, static_cast<int>(multiport_[j]), -admittance(i, j));
        }
    }
    return phase + matrix_.factor();
}

std::vector<Complex> NetworkSolver::voltages(NodePair port) const {
    std::vector<Complex> values = matrix_.voltages(checkedNode(network_, port.positive));
    if (port.negative != groundNode) {
        std::ranges::transform(values, matrix_.voltages(checkedNode(network_, port.negative)),
                               values.begin(), std::minus{});
    }
    return values;
}

GreensFunction NetworkSolver::greensFunction(std::size_t tube,
                                             const std::vector<Complex>& voltages) const {
    const Tube& own = network_.tubes[tube];
    if (const ScalarTube* const solved = scalar(tube)) {
        // A shunt source counts with the voltage that the port's waves have at its place, and a
        // series source with minus their current.
        const auto [near, far] = solved->waves(voltages[own.near[0]], voltages[own.far[0]]);
        const Complex shunt = -solved->admittance;
        const Complex series = shunt * Complex(0, omega_) / solved->gamma;
        const auto single = [](Complex value) {
            return ComplexMatrix::Constant(1, 1, value);
        };
        return {ComplexVector::Constant(1, solved->gamma),
                own.line->length(),
                {single(series * near), single(-series * far)},
                {single(shunt * near), single(shunt * far)}};
    }
    // The forcing function's share of the currents into the tube is drawn from the nodes.
    const auto& [line, oddAdmittance] = std::get<GeneralTube>(tubes_[tube]);
    ComplexVector even(own.line->size());
    ComplexVector difference(own.line->size());
    for (Index i = 0; i < even.size(); ++i) {
        even(i) = -(voltages[own.near[i]] + voltages[own.far[i]]) / 2.0;
        difference(i) = (voltages[own.near[i]] - voltages[own.far[i]]) / 2.0;
    }
    return line->greensFunction({even, oddAdmittance.lazyProduct(difference)});
}

Complex NetworkSolver::response(NodePair port) const {
    const std::vector<Complex> atNodes = voltages(port);
    Complex sum;
    for (std::size_t i = 0; i < network_.tubes.size(); ++i) {
        if (const auto& field = network_.tubes[i].illumination) {
            sum += greensFunction(i, atNodes).response(field->sources(omega_), omega_);
        }
    }
    return sum;
}

ReceivingPattern NetworkSolver::receivingPattern(NodePair port, int face, Slab slab) const {
    const std::vector<Complex> atNodes = voltages(port);
    ReceivingPattern pattern(omega_);
    for (std::size_t i = 0; i < network_.tubes.size(); ++i) {
        if (network_.tubes[i].liesOn(face)) {
            pattern.add(*network_.tubes[i].layout, slab, greensFunction(i, atNodes));
        }
    }
    return pattern;
}

} // namespace fieldline
