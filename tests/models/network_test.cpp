#include "models/analysis/band_search.hpp"
#include "models/analysis/direction_screen.hpp"
#include "models/field/dipole.hpp"
#include "models/input_error.hpp"
#include "models/section/section_solver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/reference_line.hpp"

namespace {

using LumpedKind = LumpedPart::Kind;

Tube tubeAlong(const CrossSection& section, const std::vector<Point>& path, double riser = 0) {
    const Layout layout{Route(path), section.conductors, section.permittivity, riser};
    return {.line = std::make_shared<UniformLine>(perUnitLength(section), layout.lineLength()),
            .layout = layout};
}

CrossSection lossyTrack() {
    Geometry geometry{{conductorOnSubstrate(0, 0.4e-3, 4.4)}, 4.4};
    geometry.conductors[0].width = 0.4e-3;
    CrossSection section = solveSection(geometry);
    section.lossTangent = 0.02;
    section.substrateCapacitance = estimateSubstrateCapacitance(section);
    return section;
}

CrossSection sectionOfBundle(const Bundle& bundle) {
    CrossSection section{{}, bundle.er, bundle.l, bundle.c, bundle.r, bundle.g, bundle.rs};
    for (const double offset : bundle.offsets) {
        section.conductors.push_back(conductorOnSubstrate(offset, bundle.h, bundle.er));
    }
    return section;
}

/// A tree of tracks with a resistor, and a port, at every node.
struct RandomTree {
    RandomTree(Dice& dice, int branches) {
        addLoadedNode(dice);
        for (int branch = 0; branch < branches; ++branch) {
            Tube tube = tubeAlong(lossyTrack(), dice.path(1 + dice.below(4)));
            tube.near = {dice.below(branch + 1)};
            tube.far = {network.nodes};
            network.tubes.push_back(tube);
            addLoadedNode(dice);
        }
    }

    void addLoadedNode(Dice& dice) {
        ports.push_back({network.nodes++});
        network.parts.push_back({LumpedKind::resistor, ports.back(), dice.logBetween(10, 1e4)});
    }

    LineNetwork network;
    std::vector<NodePair> ports;
};

template <typename AnyField>
void exposeTubes(LineNetwork& network, const AnyField& field) {
    for (Tube& tube : network.tubes) {
        tube.illumination = illuminate(field, tube.layout.value());
    }
}

} // namespace

BOOST_AUTO_TEST_SUITE(models)

BOOST_AUTO_TEST_CASE(a_network_of_one_bundle_agrees_with_the_telegraphers_equations) {
    Dice dice(21);
    for (int round = 0; round < 6; ++round) {
        const Bundle bundle = dice.bundle(1 + round % 3, round >= 3);
        LineNetwork network = singleTube(tubeAlong(sectionOfBundle(bundle), bundle.path));
        exposeTubes(network, PlaneWave{bundle.theta, bundle.phi, bundle.psi});
        const double frequency = dice.logBetween(1e7, 1e9);
        ComplexVector loads(network.nodes);
        for (Index node = 0; node < network.nodes; ++node) {
            const double ohms = dice.logBetween(10, 1e3);
            network.parts.push_back({LumpedKind::resistor, {node}, ohms});
            network.parts.push_back({LumpedKind::capacitor, {groundNode, node}, 2e-12});
            loads(node) = Complex(1 / ohms, 2 * pi * frequency * 2e-12);
        }
        const ComplexVector expected = referenceVoltages(bundle, frequency, loads);
        NetworkSolver solver(network);
        solver.solve(frequency);
        for (Index node = 0; node < network.nodes; ++node) {
            BOOST_TEST(closeTo(solver.response({node}), expected(node), 1e-5), round);
        }
        BOOST_TEST(closeTo(solver.response({0, 1}), expected(0) - expected(1), 1e-5), round);
    }
}

BOOST_AUTO_TEST_CASE(the_scalar_form_agrees_with_the_general_one_under_every_field) {
    Dice dice(22);
    for (int round = 0; round < 6; ++round) {
        RandomTree tree(dice, 4);
        tree.network.parts.push_back({LumpedKind::inductor, {0, 4}, 5e-9});
        tree.network.parts.push_back({LumpedKind::capacitor, {1, 3}, 1e-12});
        if (round % 3 == 0) {
            exposeTubes(tree.network, PlaneWave{50, dice.between(0, 360), 30});
        } else {
            const auto kind = round % 3 == 1 ? Dipole::Kind::electric : Dipole::Kind::magnetic;
            exposeTubes(tree.network, Dipole{kind, {0.01, 0, 0.02}, {0.6, 0, 0.8}});
        }
        NetworkSolver fast(tree.network);
        NetworkSolver general(tree.network, NetworkSolver::Method::general);
        const double frequency = dice.logBetween(1e7, 3e9);
        const double turn = fast.solve(frequency) - general.solve(frequency);
        BOOST_TEST((fast.scalar(0) != nullptr && general.scalar(0) == nullptr));
        BOOST_TEST(std::abs(std::remainder(turn, 2 * pi)) < 1e-5);
        for (const NodePair port : tree.ports) {
            BOOST_TEST(closeTo(fast.response(port), general.response(port), 1e-6), round);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_receiving_pattern_agrees_with_the_sources_of_a_plane_wave) {
    Dice dice(23);
    for (int round = 0; round < 12; ++round) {
        const Bundle bundle = dice.bundle(1 + round % 3, true);
        const double riser = round < 6 ? 0 : bundle.h;
        const PlaneWave wave{dice.between(0, 89), bundle.phi, bundle.psi,
                             round % 2 == 0 ? Slab::thin : Slab::exact};
        LineNetwork network = singleTube(tubeAlong(sectionOfBundle(bundle), bundle.path, riser));
        network.parts.push_back({LumpedKind::resistor, {0}, 70});
        exposeTubes(network, wave);
        NetworkSolver solver(network);
        solver.solve(dice.logBetween(1e8, 3e9));
        const Polarised response =
            solver.receivingPattern({0}, 0, wave.slab).from(radians(wave.theta), radians(wave.phi));
        BOOST_TEST(closeTo(response.at(wave.psi), solver.response({0}), 1e-9), round);
    }
}

BOOST_AUTO_TEST_CASE(the_screen_comes_close_to_the_search_of_all_directions) {
    Dice dice(24);
    for (int round = 0; round < 40; ++round) {
        const RandomTree tree(dice, 1 + round % 4);
        NetworkSolver solver(tree.network);
        solver.solve(dice.logBetween(1e8, 6e9));
        const std::vector<double> screened = screenPorts(solver, tree.ports, 0);
        for (std::size_t port = 0; port < screened.size(); ++port) {
            const ReceivingPattern pattern = solver.receivingPattern(tree.ports[port], 0);
            const double share = screened[port] / worstCase(pattern, Directions::all).greatest;
            BOOST_TEST((share > 0.8 && share < 1.02), round << ": " << share);
        }
    }
}

BOOST_AUTO_TEST_CASE(the_band_search_finds_what_a_dense_sweep_finds) {
    Dice dice(11);
    for (int round = 0; round < 9; ++round) {
        RandomTree tree(dice, 1 + round % 4);
        if (round == 8) {
            // Two conductors, which the screen's fast form does not take.
            const Bundle pair = dice.bundle(2, true);
            tree.network.tubes = {tubeAlong(sectionOfBundle(pair), pair.path)};
            tree.network.tubes[0].near = {0, 1};
            tree.network.tubes[0].far = {2, 3};
            tree.addLoadedNode(dice);
            tree.addLoadedNode(dice);
        }
        double greatest = 0;
        NetworkSolver solver(tree.network);
        for (const double frequency : logSpaced(1e8, 3e9, 500)) {
            solver.solve(frequency);
            for (const NodePair port : tree.ports) {
                greatest =
                    std::max(greatest,
                             worstCase(solver.receivingPattern(port, 0), Directions::all).greatest);
            }
        }
        BOOST_TEST(closeTo(worstOverBand(tree.network, tree.ports, {1e8, 3e9}).worst.greatest,
                           greatest, 5e-3),
                   round);
    }
}

BOOST_AUTO_TEST_CASE(lossless_parts_and_lines_are_solved_at_their_resonance) {
    // At 1 rad/s, 1 H and 1 F in series are a short, and so put the two resistors in parallel.
    const LineNetwork series{.nodes = 3,
                             .parts = {{LumpedKind::inductor, {1, 0}, 1},
                                       {LumpedKind::capacitor, {0, 2}, 1},
                                       {LumpedKind::resistor, {1}, 2},
                                       {LumpedKind::resistor, {2}, 6},
                                       {LumpedKind::capacitor, {1, 2}, 1e-3}}};
    NetworkSolver lumped(series);
    lumped.solve(1 / (2 * pi));
    BOOST_TEST(closeTo(lumped.voltages({1})[2], 1.5, 1e-6));

    // So does half a wavelength of line, with a change of sign.
    LineNetwork halfWave = singleTube(
        tubeAlong(singleConductor({50, 1}, conductorOnSubstrate(0, 0.01, 1), 1), {{0, 0}, {1, 0}}));
    halfWave.parts = {{LumpedKind::resistor, {0}, 20}, {LumpedKind::resistor, {1}, 60}};
    NetworkSolver line(halfWave);
    line.solve(lightSpeed / 2);
    BOOST_TEST(closeTo(line.voltages({0})[1], -15.0, 1e-6));
}

BOOST_AUTO_TEST_CASE(a_network_with_a_missing_node_or_a_perfect_short_is_refused) {
    for (const LumpedPart& part :
         {LumpedPart{LumpedKind::resistor, {0, 2}, 50}, LumpedPart{LumpedKind::resistor, {0, 1}, 0},
          LumpedPart{LumpedKind::inductor, {0}, 0}}) {
        const LineNetwork network{.nodes = 2, .parts = {part}};
        BOOST_CHECK_THROW(NetworkSolver{network}, InputError);
    }
}

BOOST_AUTO_TEST_CASE(the_nodal_matrix_solves_networks_with_loops) {
    Dice dice(12);
    constexpr int nodes = 12;
    std::vector<std::pair<int, int>> branches(20);
    for (auto& branch : branches) {
        branch = {dice.below(nodes), dice.below(nodes)};
    }
    NodalMatrix sparse(nodes, branches);
    ComplexMatrix dense = ComplexMatrix::Identity(nodes, nodes);
    for (int node = 0; node < nodes; ++node) {
        sparse.addShunt(node, 1);
    }
    for (const auto& [from, to] : branches) {
        const Complex admittance(dice.between(0, 1), dice.between(-5, 5));
        sparse.addSeries(from, to, admittance);
        dense(from, from) += admittance;
        dense(to, to) += admittance;
        dense(from, to) -= admittance;
        dense(to, from) -= admittance;
    }
    sparse.factor();
    const ComplexMatrix expected = inverse(dense);
    for (int node = 0; node < nodes; ++node) {
        BOOST_TEST(std::abs(sparse.voltages(3)[node] - expected(node, 3)) < 1e-12);
    }
}

BOOST_AUTO_TEST_SUITE_END()
