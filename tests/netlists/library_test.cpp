#include "tests/support/checks.hpp"
#include "tests/support/paper_forms.hpp"

namespace {

Result withLibrary(const std::string& cards, const std::string& analysis) {
    return simulate(".include fieldline.lib\n" + cards, analysis);
}

double peakOf(const Result& result, double from, double to) {
    double peak = 0;
    for (std::size_t i = 0; i < result.axis()->real.size(); ++i) {
        const double time = result.axis()->real[i];
        peak = time >= from && time <= to ? std::max(peak, std::abs(trace(result, "field").real[i]))
                                          : peak;
    }
    return peak;
}

} // namespace

BOOST_AUTO_TEST_SUITE(netlists)

BOOST_AUTO_TEST_CASE(cells_give_the_field_of_the_papers) {
    const std::string line =
        "Vin source 0 dc 0 ac 2\nRin source in 50\nRnear near 0 50\nRfar far 0 50\n"
        "A1 field near far line\n.model line fl_taylor(len=50m h=1m er=4.5 z0=50 ereff=3.4)\n";
    for (const auto& [cell, septum] :
         {std::pair{"X1 in field fl_gtem250\n", 42.2e-3},
          std::pair{"X1 in out field fl_tem_jm2\nRout out 0 50\n", 45e-3}}) {
        const TaylorCells paper{{{0, 0}, {0.05, 0}}, 1e-3, 4.5, 3.4, septum};
        BOOST_TEST(closeTo(trace(withLibrary(line + cell, "ac lin 1 500meg 500meg"), "near").at(0),
                           paper.matchedNear(500e6), 1e-6));
    }
    const Result coupled =
        withLibrary("Vin source 0 dc 0 ac 2\nRin source in 50\nRout out 0 50\nRnear near 0 52.2\n"
                    "Rfar far 0 52.2\nX1 in out near far fl_tem_jm2_trace\n",
                    "ac lin 1 500meg 500meg");
    const TaylorCells paper{{{0, 0}, {0.05, 0}}, 1e-3, 4.5, 3.373, 45e-3};
    BOOST_TEST(closeTo(trace(coupled, "near").at(0), paper.matchedNear(500e6), 3e-3));
}

BOOST_AUTO_TEST_CASE(wrappers_equal_the_cards_that_they_stand_for) {
    const std::string ends = "Vfield field 0 dc 0 ac 1\n" + resistiveEnds({30, 70, 200, 90});
    const std::string sweep = "ac dec 5 10meg 2g";
    const std::string rest =
        "er=4.4 tand=0.02 sigma=58meg theta=50 phi=20 path=[10m 5m 10m 85m])\n";
    const std::string placed = " len=80m x=10m y=5m angle=90 theta=50 phi=20\n";
    const Result trace1 = withLibrary(ends + "X1 field near1 far1 fl_trace" + placed, sweep);
    const Result card1 = simulate(
        ends + "A1 field near1 far1 m\n.model m fl_taylor(w=0.67m h=0.36m t=35u " + rest, sweep);
    BOOST_TEST(spectrumError(trace(trace1, "far1"), trace(card1, "far1")) < 1e-9);
    const Result wire = withLibrary(ends + "X1 field near1 far1 fl_wire h=9m" + placed, sweep);
    const Result wireCard =
        simulate(ends + "A1 field near1 far1 m\n.model m fl_taylor(h=9m radius=0.5m " +
                     replaced(rest, "er=4.4 tand=0.02", ""),
                 sweep);
    BOOST_TEST(spectrumError(trace(wire, "far1"), trace(wireCard, "far1")) < 1e-9);
    const Result pair =
        withLibrary(ends + "X1 field near1 near2 far1 far2 fl_pair" + placed, sweep);
    const Result card2 =
        simulate(ends +
                     "A1 field [near1 near2] [far1 far2] m\n"
                     ".model m fl_mtl(w=[0.3m] offset=[0.25m -0.25m] h=[0.36m] t=[35u] " +
                     rest,
                 sweep);
    BOOST_TEST(spectrumError(trace(pair, "far2"), trace(card2, "far2")) < 1e-9);
}

BOOST_AUTO_TEST_CASE(stimuli_have_their_standard_levels) {
    const std::string load = "\nRload field 0 1k\n";
    BOOST_TEST(
        closeTo(peakOf(withLibrary("X1 field fl_cw rms=10 f=1meg" + load, "tran 2n 2u"), 0, 1),
                10 * std::sqrt(2), 1e-3));

    const Result am = withLibrary("X1 field fl_am rms=10 f=200k" + load, "tran 50n 1m");
    BOOST_TEST(closeTo(peakOf(am, 0, 1), 18 * std::sqrt(2), 2e-3));
    BOOST_TEST(closeTo(peakOf(am, 0.745e-3, 0.755e-3), 2 * std::sqrt(2), 5e-3));

    const Result pulsed =
        withLibrary("X1 field fl_pulsed rms=10 f=1meg width=10u period=50u" + load, "tran 10n 70u");
    BOOST_TEST(closeTo(peakOf(pulsed, 51e-6, 59e-6), 10 * std::sqrt(2), 2e-3));
    BOOST_TEST(peakOf(pulsed, 10.1e-6, 49.9e-6) < 1e-3);

    const Result e1 = withLibrary("X1 field fl_e1" + load, "tran 10p 40n");
    BOOST_TEST(closeTo(peakOf(e1, 0, 1), 50e3, 1e-3));
    BOOST_TEST(closeTo(valueAt(e1, "field", 23.9e-9), 25e3, 2e-3));

    const Result damped =
        withLibrary("X1 field fl_damped_sine peak=1k f=100meg q=15" + load, "tran 20p 30n");
    BOOST_TEST(closeTo(peakOf(damped, 0, 1), 1e3, 1e-3));
    BOOST_TEST(closeTo(peakOf(damped, 10e-9, 1), 1e3 * std::exp(-pi / 15), 1e-3));

    for (const char* name : {"fl_cw", "fl_am", "fl_pulsed", "fl_e1", "fl_damped_sine"}) {
        BOOST_TEST(
            closeTo(trace(withLibrary(std::string("X1 field ") + name + load, "ac lin 1 1meg 1meg"),
                          "field")
                        .at(0),
                    1, 1e-9));
    }
}

BOOST_AUTO_TEST_CASE(loads_clamp_where_they_say) {
    const Result tvs = withLibrary("I1 0 a 0\nX1 a 0 fl_tvs vbr=6.8 rdyn=0.5\n", "dc i1 -1m 1m 2m");
    BOOST_TEST(closeTo(trace(tvs, "a").real[0], -6.8, 5e-3));
    BOOST_TEST(closeTo(trace(tvs, "a").real[1], 6.8, 5e-3));

    const double drop = 1.2 * 0.025865 * std::log(10e-3 / 1e-12) + 1.5 * 10e-3;
    const Result clamp =
        withLibrary("I1 0 a 0\nV1 vdd 0 3.3\nX1 a vdd 0 fl_esd_clamp\n", "dc i1 -10m 10m 20m");
    BOOST_TEST(closeTo(trace(clamp, "a").real[0], -drop, 2e-3));
    BOOST_TEST(closeTo(trace(clamp, "a").real[1], 3.3 + drop, 2e-3));

    const Result input =
        withLibrary("V2 a 0 0\nV1 vdd 0 3.3\nX1 a out vdd 0 fl_cmos_input\n", "dc v2 0 3.3 0.01");
    BOOST_TEST(valueAt(input, "out", 1.55) > 2.5);
    BOOST_TEST(valueAt(input, "out", 1.75) < 0.8);
}

BOOST_AUTO_TEST_SUITE_END()
