#include "formats/tables/test_level.hpp"
#include "models/input_error.hpp"
#include "tests/support/checks.hpp"

BOOST_AUTO_TEST_SUITE(level_units)

BOOST_AUTO_TEST_CASE(a_unit_means_the_same_in_a_header_a_cell_and_an_option) {
    // A power P stands for the open-circuit voltage sqrt(200 ohm P).
    for (const auto& [unit, base, expected] : {std::tuple{"Vrms", "V", 20.0},
                                               {"V RMS", "V", 20.0},
                                               {"mArms", "A", 0.02},
                                               {"Vrms/m", "V/m", 20.0},
                                               {"\u00B5V/m", "V/m", 2e-5},
                                               {"\u03BCV/m", "V/m", 2e-5},
                                               {"dBmV/m", "V/m", 0.01},
                                               {"dB\u00B5V emf", "V", 1e-5},
                                               {"dBmV", "V", 0.01},
                                               {"dBA", "A", 10.0},
                                               {"kA", "A", 2e4},
                                               {"kW", "V", 2000.0},
                                               {"uW", "V", std::sqrt(4e-3)},
                                               {"dBW", "V", std::sqrt(2e4)}}) {
        for (const TestLevel& level :
             {TestLevel::parseTable(fmt::format("f_hz,Level ({})\n1,20\n9,20\n", unit), "a.csv"),
              TestLevel::parseTable(fmt::format("f_hz,level\n1,20 {0}\n9,20 {0}\n", unit), "a.csv"),
              TestLevel::parse(fmt::format("20{}", unit)).value()}) {
            BOOST_TEST(closeTo(level.at(3), expected, 1e-12), unit);
            BOOST_TEST(level.unit().value().base() == base, unit);
        }
    }
}

BOOST_AUTO_TEST_CASE(megavolts_are_not_millivolts_and_a_peak_is_not_rms) {
    BOOST_TEST(closeTo(TestLevel::parse("2MV/m").value().at(1), 2e6, 1e-12));
    BOOST_TEST(closeTo(TestLevel::parse("2MV/M").value().at(1), 2e-3, 1e-12));
    BOOST_TEST(TestLevel::parseTable("f_hz,RMS level (V)\n1,3\n", "a.csv").at(1) == 3);
    BOOST_CHECK_THROW(TestLevel::parseTable("f_hz,Level (Vpp)\n1,3\n", "a.csv"), InputError);
}

BOOST_AUTO_TEST_SUITE_END()
