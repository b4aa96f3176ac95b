// The method of moments against closed forms.

#include "models/field/plane_wave.hpp"
#include "models/sheet/lit_circuit.hpp"
#include "models/sheet/sheet_field.hpp"
#include "tests/support/checks.hpp"

#include <utility>

namespace {

std::vector<Point> rectangleOf(Point low, Point high) {
    return {low, {high.x, low.y}, high, {low.x, high.y}};
}

/// One circuit on some copper, solved at one frequency.
struct SolvedSheet {
    SolvedSheet(ReturnCopper given, SheetCircuit lines, double frequency)
        : copper(std::move(given)), circuit(std::move(lines)), planner(copper),
          plan(planner.plan(frequency)), sheet(planner.mesh(plan)),
          matrix(sheet.moments(), sheet.moments(), copper.substrate),
          meshed(circuit, meshWires(circuit, sheet, copper.substrate, plan.cell), sheet,
                 copper.substrate, sampleSpacing(frequency)),
          grid(directionsFor(sheet, std::array{&std::as_const(meshed)}, {1, 0}, frequency)),
          solution(SheetProblem(sheet, matrix, grid)
                       .solve(frequency, std::array{&std::as_const(meshed)})),
          lit(meshed, 0, solution, solution, grid, copper.substrate) {}

    /// A cell's field under a wave from above with E along x.
    [[nodiscard]] Complex fieldOf(Index column) const {
        Eigen::MatrixXcf sums = Eigen::MatrixXcf::Zero(components, grid.size());
        sums.row(fieldX) = solution.cellFields.col(column).head(grid.size());
        return grid.response(sums.reshaped(), {}).tm;
    }

    /// The sums of DirectionGrid for the voltage at a node.
    Eigen::VectorXcf patternAt(NetworkSolver& solver, Index node) {
        lit.solve(solver, solution.frequency);
        const std::array ports{NodePair{node}};
        return lit
            .sums(lit.weights(solver, solution.frequency, ports), std::array{solution.frequency})
            .transpose();
    }

    ReturnCopper copper;
    SheetCircuit circuit;
    MeshPlanner planner;
    MeshPlan plan;
    SheetMesh sheet;
    MomentMatrix matrix;
    MeshedCircuit meshed;
    DirectionGrid grid;
    SheetSolution solution;
    LitCircuit lit;
};

/// A bent track off the edge of a plate, open at one end, and loaded by nothing.
SheetCircuit bentMonopole() {
    SheetCircuit circuit{{.nodes = 2}};
    circuit.bareTracks = {{0, 1, {{0.05, 0.01}, {0.08, 0.01}, {0.09, 0.04}}, 1e-3, 1e-3}};
    circuit.returnWays = {{0, {{0.049, 0.01}}}};
    return circuit;
}

/// Two coupled strips with a bend, 1 mm high, and unequal loads.
SheetCircuit coupledStrips(int face) {
    CrossSection section;
    section.conductors = {conductorOnSubstrate(0, 1e-3, 4), conductorOnSubstrate(3e-3, 1e-3, 4)};
    section.permittivity = 4;
    section.inductance = Matrix{{4e-7, 4e-8}, {4e-8, 4e-7}};
    section.capacitance = Matrix{{8e-11, -4e-12}, {-4e-12, 8e-11}};
    const Layout layout{Route({{-0.015, -0.004}, {0.005, -0.004}, {0.012, 0.006}}),
                        section.conductors, 4};
    SheetCircuit circuit{singleTube(
        {.line = std::make_shared<UniformLine>(perUnitLength(section), layout.lineLength()),
         .layout = layout,
         .face = face})};
    for (Index node = 0; node < 4; ++node) {
        circuit.lines.parts.push_back(
            {LumpedPart::Kind::resistor, {node}, 30.0 * double(node + 1)});
    }
    return circuit;
}

} // namespace

BOOST_AUTO_TEST_SUITE(sheets)

BOOST_AUTO_TEST_CASE(a_square_has_the_known_mean_of_the_inverse_distance) {
    const Patch unit{{}, {0.6, 0.8}, 1, 1};
    const double exact = 4 * std::asinh(1.0) - 4 * (std::sqrt(2.0) - 1) / 3;
    BOOST_TEST(closeTo(meanInverseDistance(unit, unit, 0), exact, 2e-3));
    BOOST_TEST(closeTo(meanInverseDistance(unit, {}, 0), 4 * std::asinh(1.0), 1e-9));
}

BOOST_AUTO_TEST_CASE(the_images_follow_the_slab_s_spectrum) {
    constexpr double permittivity = 4.4;
    for (const double wavenumber : {1e-6, 0.1, 0.3, 1.0, 10.0}) {
        // The field below the charge is that of a line of admittance er k, ended in k.
        const double slope = std::tanh(wavenumber);
        const double below = permittivity * (1 + permittivity * slope) / (permittivity + slope);
        double sum = 0;
        for (const ImageCharge& image : imagesIn({1, permittivity}, 0, 0)) {
            sum += image.share * std::exp(-wavenumber * image.apart);
        }
        BOOST_TEST(closeTo(sum, 2 / (1 + below), 0.015));
    }
}

BOOST_AUTO_TEST_CASE(a_small_disc_has_its_static_dipole_moment) {
    constexpr double radius = 0.03;
    std::vector<Point> rim;
    rim.reserve(180);
    for (int i = 0; i < 180; ++i) {
        rim.push_back(radius * Point{std::cos(i * pi / 90), std::sin(i * pi / 90)});
    }
    const SolvedSheet disc({.areas = {{rim}}}, {}, 1e6);
    Complex moment;
    for (Index cell = 0; cell < disc.sheet.cells(); ++cell) {
        moment += 2 * disc.sheet.area(cell) * disc.sheet.moments().charges[cell].centre.x *
                  disc.fieldOf(3 * cell + 2);
    }
    // The rim is cut by the grid and not graded, so it misses some of the edge's charge.
    BOOST_TEST(closeTo(moment, 16 * std::pow(radius, 3) / 3, 0.07));
}

// By reciprocity, the resistance of a lossless antenna is eta0 / (4 lambda^2) times the integral of
// its effective length squared over the sphere.
BOOST_AUTO_TEST_CASE(what_a_bare_track_receives_matches_what_it_radiates) {
    for (const double frequency : {4e8, 1.1e9, 2.6e9}) {
        SolvedSheet board(
            {.areas = {{rectangleOf({0, 0}, {0.05, 0.04})}}, .substrate = {1e-3, 1, 0, 1e-3}},
            bentMonopole(), frequency);
        NetworkSolver solver(board.circuit.lines, NetworkSolver::Method::fastest, {0});
        const Eigen::VectorXcf pattern = board.patternAt(solver, 0);
        double integral = 0;
        for (int ring = 0; ring < 36; ++ring) {
            const double theta = 5 * (ring + 0.5);
            for (int turn = 0; turn < 36; ++turn) {
                const Polarised length = board.grid.response(pattern, {0, theta, 10.0 * turn});
                integral += (std::norm(length.tm) + std::norm(length.te)) *
                            std::sin(radians(theta)) * radians(5) * radians(10);
            }
        }
        BOOST_TEST(closeTo(eta0 * square(frequency / lightSpeed) / 4 * integral,
                           solver.voltages({0})[0].real(), 0.05));
    }
}

BOOST_AUTO_TEST_CASE(bare_tracks_are_passive_and_reciprocal) {
    SheetCircuit circuit = bentMonopole();
    circuit.returnWays[1] = {{0.04, 0.04}};
    for (const double frequency : {1e5, 3e7, 9e8, 5e9}) {
        SolvedSheet board(
            {.areas = {{rectangleOf({0, 0}, {0.05, 0.04})}}, .substrate = {1e-3, 4.4, 0, 1e-3}},
            circuit, frequency);
        const ComplexMatrix admittance = board.lit.wiresAt(frequency).admittance;
        BOOST_TEST(closeTo(admittance(0, 1), admittance(1, 0), 1e-6));
        BOOST_TEST(symmetricEigen(admittance.real()).values(0) > -1e-6 * admittance.norm());
    }
}

// The waves from the edges of a plate 3.4 wavelengths across reach a third of the field, but they
// average out over the directions.
BOOST_AUTO_TEST_CASE(lines_on_a_large_plate_meet_the_field_of_an_endless_plane) {
    constexpr double frequency = 6e9;
    const ReturnCopper plate{.areas = {{rectangleOf({-0.085, -0.085}, {0.085, 0.085})}},
                             .substrate = {1e-3, 4}};
    for (const int face : {0, 1}) {
        SolvedSheet board(plate, coupledStrips(face), frequency);
        NetworkSolver solver(board.circuit.lines);
        const Eigen::VectorXcf pattern = board.patternAt(solver, 1);
        const ReceivingPattern endless = solver.receivingPattern({1}, face);
        Complex common;
        double power = 0;
        double behind = 0;
        for (int theta = 5; theta < 50; theta += 10) {
            for (int phi = 0; phi < 360; phi += 30) {
                const Bearing from{face, double(theta), double(phi)};
                const Polarised expected = endless.from(radians(theta), radians(phi));
                const Polarised got = board.grid.response(pattern, from);
                common += board.lit.phaseAt({}, frequency, from) *
                          (got.tm * std::conj(expected.tm) + got.te * std::conj(expected.te));
                power += std::norm(expected.tm) + std::norm(expected.te);
                behind += square(
                    board.grid.response(pattern, {1 - face, from.theta, from.phi}).greatest());
            }
        }
        BOOST_TEST(closeTo(common, power, 0.15));
        BOOST_TEST(behind < 0.1 * power);
    }
}

BOOST_AUTO_TEST_CASE(the_sheet_is_a_field_that_any_line_can_take) {
    constexpr double frequency = 1.3e9;
    const ReturnCopper plate{.areas = {{rectangleOf({-0.02, -0.01}, {0.05, 0.03})}},
                             .substrate = {1e-3, 4}};
    const Bearing from{1, 70, 200};
    SolvedSheet board(plate, coupledStrips(0), frequency);
    LineNetwork network = board.circuit.lines;
    network.tubes[0].illumination =
        SheetField(plate, from, 30, frequency).illuminate(network.tubes[0]);
    NetworkSolver solver(network);
    const Complex fast = board.lit.phaseAt({}, frequency, from) *
                         board.grid.response(board.patternAt(solver, 2), from).at(30);
    BOOST_TEST(closeTo(solver.response({2}), fast, 1e-4));
}

BOOST_AUTO_TEST_CASE(the_search_finds_the_best_of_a_dense_fan) {
    SolvedSheet board({.areas = {{rectangleOf({0, 0}, {0.05, 0.04})}}}, bentMonopole(), 5e9);
    NetworkSolver solver(board.circuit.lines, NetworkSolver::Method::fastest, {0});
    const Eigen::VectorXcf pattern = board.patternAt(solver, 0);
    double best = 0;
    for (int theta = 0; theta <= 180; theta += 2) {
        for (int phi = 0; phi < 360; phi += 2) {
            best = std::max(
                best, board.grid.response(pattern, {0, double(theta), double(phi)}).greatest());
        }
    }
    const DirectionGrid::Look found =
        board.grid.climb(pattern, board.grid.screen(pattern.transpose()).front());
    BOOST_TEST(closeTo(found.value, best, 0.01));
    BOOST_TEST(closeTo(board.grid.response(pattern, found.from).greatest(), found.value, 1e-4));
}

BOOST_AUTO_TEST_SUITE_END()
