#include "models/section/section_solver.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/stock_peers.hpp"

namespace fieldline::test {
namespace {

double largestError(const Result& got, const Result& expected) {
    double error = 0;
    for (const Trace& node : std::span(expected.traces).subspan(1)) {
        error = std::max(error, waveformError(got, expected, node.name));
    }
    return error;
}

Geometry eightStrips(double thickness) {
    Geometry geometry{{}, 4.4};
    for (int i = 0; i < 8; ++i) {
        geometry.conductors.push_back({0.6e-3 * i, 0.36e-3, 0.3e-3, thickness});
    }
    return geometry;
}

void eightConductors() {
    const CrossSection section = solveSection(eightStrips(0));
    Bundle bus{.path = {{0, 0}, {0.3, 0}},
               .l = section.inductance,
               .c = section.capacitance,
               .r = Matrix::Identity(8, 8) * 5,
               .g = Matrix::Identity(8, 8) * 1e-3,
               .rs = Matrix::Zero(8, 8),
               .offsets = std::vector(8, 0.0),
               .h = 0.36e-3,
               .theta = 70};
    std::string ends =
        "Bfield field 0 v=12k*sin(1.2566370614359172e9*time)*(1-exp(-time*time/4e-18))\n.model esd "
        "d(is=1p n=1.2 rs=1.5 cjo=2p)\n";
    for (int i = 1; i <= 8; ++i) {
        ends += fmt::format(
            "Rn{0} near{0} 0 {1}\nRf{0} far{0} 0 1k\nDa{0} far{0} 0 esd\nDb{0} 0 far{0} esd\n", i,
            20 + 10 * i);
    }
    const std::vector<std::string> nodes{"near1", "far1", "far4", "far8"};
    const std::string ours = ends + bus.instance("m") + bus.mtlModel("m", "delay=50p");
    const std::vector<Timed> runs =
        race({ours, ends + ladderPeer(bus, 10e-3, 50e-12), ends + ladderPeer(bus, 5e-3, 50e-12)},
             "tran 10p 30n", nodes, 3);
    const Result finest =
        race({ends + ladderPeer(bus, 2.5e-3, 50e-12)}, "tran 5p 12n", nodes, 1)[0].result;
    const auto errorOf = [&](const Timed& run) {
        return 100 * largestError(run.result, finest);
    };
    row("Eight lossy conductors, 0.3 m, clamped: error against a ladder of 2.5 mm cells at half "
        "the step",
        fmt::format("Fieldline {:.2f} %, 10 mm cells {:.2f} %, 5 mm cells {:.2f} %",
                    errorOf(runs[0]), errorOf(runs[1]), errorOf(runs[2])));
    const bool coarseWillDo = errorOf(runs[1]) <= errorOf(runs[0]);
    const Timed& peer = runs[coarseWillDo ? 1 : 2];
    atLeast(fmt::format("The ladder of {} mm cells over Fieldline", coarseWillDo ? 10 : 5),
            peer.seconds / runs[0].seconds, 20,
            fmt::format("{:.3g} s, {:.3g} s", peer.seconds, runs[0].seconds));
}

/// With no field and constant R, which is what the stock lines can do.
void againstStockLine(const std::string& name, const Bundle& bundle, const std::string& stock) {
    const std::vector<std::string> nodes = endNames(bundle.size());
    const std::string ends =
        "Idrive 0 near1 sin(20m 20m 300meg 0 0 -90)\n" +
        resistiveEnds(bundle.size() == 1 ? std::vector{30.0, 200.0}
                                         : std::vector{30.0, 60.0, 200.0, 100.0});
    const std::string analysis = "tran 10p 100n";
    const std::vector<Timed> runs =
        race({ends + bundle.instance("m", "0") + bundle.mtlModel("m"), ends + stock}, analysis,
             nodes, 25);
    const Result finest =
        race({ends + ladderPeer(bundle, 1e-3, 0, false)}, "tran 2p 20n", nodes, 1)[0].result;
    atLeast(name + " over Fieldline", runs[1].seconds / runs[0].seconds, 1,
            fmt::format("{:.3g} s, {:.3g} s; against a ladder of 1 mm cells they err by {:.2f} % "
                        "and {:.2f} %",
                        runs[1].seconds, runs[0].seconds,
                        100 * largestError(runs[1].result, finest),
                        100 * largestError(runs[0].result, finest)));
}

} // namespace

void benchCoupledLines() {
    for (const double thickness : {0.0, 35e-6}) {
        atMost(fmt::format("Milliseconds to solve eight strips, {} um thick", thickness * 1e6),
               1e3 * seconds([&] { solveSection(eightStrips(thickness)); }, 5), 50);
    }
    eightConductors();

    Bundle pair{.path = {{0, 0}, {0.3, 0}},
                .l = Eigen::Matrix2d{{350e-9, 60e-9}, {60e-9, 350e-9}},
                .c = Eigen::Matrix2d{{100e-12, -10e-12}, {-10e-12, 100e-12}},
                .r = Matrix::Identity(2, 2) * 20,
                .g = Matrix::Zero(2, 2),
                .rs = Matrix::Zero(2, 2),
                .offsets = {0, 1e-3}};
    againstStockLine(
        "A lossy pair: CPL", pair,
        "P1 near1 near2 0 far1 far2 0 stock\n"
        ".model stock cpl length=0.3 r=20 0 20 l=350n 60n 350n g=0 0 0 c=100p -10p 100p\n");
    Bundle one{.path = pair.path,
               .l = pair.l.topLeftCorner(1, 1),
               .c = pair.c.topLeftCorner(1, 1),
               .r = pair.r.topLeftCorner(1, 1),
               .g = Matrix::Zero(1, 1),
               .rs = Matrix::Zero(1, 1),
               .offsets = {0}};
    againstStockLine("One lossy line: LTRA", one,
                     "O1 near1 0 far1 0 stock\n.model stock ltra len=0.3 r=20 l=350n g=0 c=100p\n");
}

} // namespace fieldline::test
