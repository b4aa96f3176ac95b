#include "models/input_error.hpp"
#include "plugin/cards/device.hpp"
#include "tests/support/checks.hpp"

#include <boost/test/data/test_case.hpp>

namespace {

struct BadCard {
    const char* model;
    const char* expected;
};

std::ostream& operator<<(std::ostream& stream, const BadCard& card) {
    return stream << card.model;
}

const std::vector<BadCard> badCards{
    {"fl_taylor(len=-5m h=1m z0=50 ereff=1)", "len=-0.005 is not positive"},
    {"fl_taylor(len=0 h=1m z0=50 ereff=1)", "len=0 is not positive"},
    {"fl_taylor(len=1e999 h=1m z0=50 ereff=1)", "len=inf is not a finite number"},
    {"fl_taylor(len=5m h=-1m z0=50 ereff=1)", "h=-0.001 is not positive"},
    {"fl_taylor(len=5m h=1m w=1m t=-1u)", "t=-1e-06 is negative"},
    {"fl_taylor(len=5m h=1m w=1m er=0.45)", "er=0.45 is below 1; FR-4 is about 4.4"},
    {"fl_taylor(len=5m h=1m z0=50 ereff=0.9)", "ereff=0.9 is below 1"},
    {"fl_taylor(len=5m h=1m z0=0 ereff=1)", "z0=0 is not positive"},
    {"fl_taylor(path=[0 0 1] h=1m w=1m)", "path=[0 0 1] has an odd number of values"},
    {"fl_taylor(path=[1 2] h=1m w=1m)", "path=[1 2] has one point"},
    {"fl_taylor(path=[1 2 1 2] h=1m w=1m)", "path=[1 2 1 2] has no length"},
    {"fl_taylor(path=[0 0 1e999 0] h=1m w=1m)", "inf is not a finite number"},
    {"fl_taylor(len=1 path=[0 0 1 0] h=1m w=1m)", "path=[0 0 1 0] conflicts with len=1"},
    {"fl_taylor(h=1m w=1m)", "the route is missing"},
    {"fl_taylor(len=1 w=1m)", "h is missing"},
    {"fl_taylor(len=1 h=1m)", "the cross-section is missing"},
    {"fl_taylor(len=1 h=1m z0=50)", "ereff is missing"},
    {"fl_taylor(len=1 h=1m z0=50 ereff=1 w=1m)", "w=0.001 conflicts with z0=50"},
    {"fl_taylor(len=1 h=1m z0=50 ereff=1 t=35u)", "t=3.5e-05 needs a strip width"},
    {"fl_taylor(len=1 h=1m w=1m theta=91)", "theta=91 is outside 0"},
    {"fl_taylor(len=1 h=1m w=1m theta=-1)", "theta=-1 is outside 0"},
    {R"(fl_taylor(len=1 h=1m w=1m source="laser"))", R"(source="laser" is unknown)"},
    {R"(fl_taylor(len=1 h=1m w=1m slab="thick"))", R"(slab="thick" is unknown)"},
    {R"(fl_taylor(len=1 h=1m w=1m source="tem"))", "septum is missing"},
    {R"(fl_taylor(len=1 h=1m w=1m source="tem" septum=40m theta=30))", "theta=30 does not apply"},
    {R"(fl_taylor(len=1 h=1m w=1m source="tem" septum=0.5m))", "septum=0.0005 is not above"},
    {"fl_taylor(len=1 h=1m w=1m septum=40m)", "septum=0.04 does not apply"},
    {"fl_taylor(len=1 h=1m radius=1m)", "radius=0.001 at h=0.001 touches the ground"},
    {"fl_taylor(len=1 h=1m w=1m lid=0.5m)", "lid=0.0005 is not above"},
    {"fl_taylor(len=1 h=1m w=1m er=4 tand=0.5)", "tand=0.5 is above"},
    {"fl_taylor(len=1 h=1m w=1m t=35u sigma=-1)", "sigma=-1 is not positive"},
    {R"(fl_taylor(len=1 h=1m w=1m er=4 source="edipole" at=[0 0 0.5m]))",
     "at=[0 0 0.0005] lies inside the substrate"},
    {R"(fl_taylor(len=1 h=1m w=1m t=50u source="hdipole" at=[0.1 0 1.02m]))",
     "lies inside a conductor"},
    {R"(fl_taylor(len=1 h=9m radius=1m source="hdipole" at=[0.1 0 9.5m]))",
     "lies inside a conductor"},
    {R"(fl_taylor(len=1 h=1m w=1m source="edipole" at=[0 0]))", "at=[0 0] needs three values"},
    {R"(fl_taylor(len=1 h=1m w=1m source="edipole" at=[0 0 1] axis=[0 0 0]))",
     "axis=[0 0 0] has no direction"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0] c=[1p 0 1p])",
     "l=[1e-06 0] has 2 values, but the ports have 2 conductors"},
    {"fl_mtl(len=1 h=[1m] l=[1u] c=[1p])", "l=[1e-06] has 1 values, but the ports have 2"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0.1u 0.2u 1u] c=[1n 0 1n])", "is not symmetric"},
    {"fl_mtl(len=1 h=[1m] l=[1u 2u 1u] c=[1n 0 1n])",
     "l=[1e-06 2e-06 1e-06] is not positive definite"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0 1u] c=[1n -0.1n -0.2n 1n])", "is not symmetric"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0 1u] c=[1n -2n 1n])", "c=[1e-09 -2e-09 1e-09] is not"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0 1u] c=[1n 0.2n 1n])", "is not in Maxwell form"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0 1u] c=[1n 0 1n] r=[-1 0 1])",
     "r=[-1 0 1] is not positive semidefinite"},
    {"fl_mtl(len=1 h=[1m] l=[1u 0 1u])", "c is missing"},
    {"fl_mtl(len=1 h=[1m 1m 1m] w=[1m] offset=[0 2m])", "h=[0.001 0.001 0.001] has 3 values"},
    {"fl_mtl(len=1 h=[1m] w=[1m] offset=[0 0.9m])", "conductors 1 and 2 overlap"},
    {"fl_mtl(len=1 h=[9m] radius=[1m] offset=[0 2m])", "conductors 1 and 2 overlap or touch"},
    {"fl_mtl(len=1 h=[1m] w=[1m])", "offset is missing"},
};

std::string circuitAround(const std::string& model) {
    const char* const instance = model.starts_with("fl_mtl")
                                     ? "A1 field [near1 near2] [far1 far2] trace\n"
                                     : "A1 field near1 far1 trace\n";
    return "Vfield field 0 dc 0 ac 1 sin(0 1 1g)\n" + resistiveEnds({50, 50, 50, 50}) + instance +
           ".model trace " + model + "\n";
}

std::vector<std::string> warningsOf(const std::string& cards, const std::string& analysis) {
    simulate(cards, analysis);
    return Session::get().transcript().warnings();
}

} // namespace

BOOST_AUTO_TEST_SUITE(plugin)

BOOST_DATA_TEST_CASE(a_bad_card_names_model_parameter_and_value,
                     boost::unit_test::data::make(badCards), card) {
    const std::string failure = failureOf(circuitAround(card.model));
    BOOST_TEST(failure.starts_with("model trace: "), failure);
    BOOST_TEST(mentions(failure, card.expected));
}

// No netlist can spell it, but a program can hand it over.
BOOST_AUTO_TEST_CASE(not_a_number_is_a_named_error) {
    for (const std::string name : {"len", "h", "l", "c"}) {
        Card card = Card::parse(ModelKind::mtl, "len=0.1\nh=1e-3\nl=3e-7\nc=1e-10\n");
        const auto namesIt = [&](const InputError& error) {
            const std::string text = error.what();
            return text.starts_with(name + "=") && occurrences(text, "not a finite") == 1;
        };
        BOOST_CHECK_EXCEPTION((card.set(name, {NAN}), DeviceReader().read(card, 1)), InputError,
                              namesIt);
    }
}

BOOST_AUTO_TEST_CASE(unequal_ports_are_an_error) {
    BOOST_TEST(
        mentions(failureOf("R1 a 0 1\nA1 0 [a b] [c] m\n.model m fl_mtl(len=1 h=[1m] w=[1m])\n"),
                 "2 near ports and 1 far"));
}

BOOST_AUTO_TEST_CASE(frequencies_past_the_limit_give_one_warning) {
    // Equation 1 of Op 't Land, Mandic et al. gives 2.42 GHz for this strip.
    const std::string cards =
        circuitAround("fl_taylor(len=50m w=1.75m h=1m er=4.5)") + "A2 field near2 far2 trace\n";
    BOOST_TEST(warningsOf(cards, "ac lin 50 1meg 2.41g").empty());
    BOOST_TEST(warningsOf(cards, "tran 10p 10n").empty());
    for (const auto& warnings : {warningsOf(cards, "ac lin 50 1meg 9g"),
                                 warningsOf(replaced(cards, "1 1g", "1 5g"), "tran 2p 10n")}) {
        BOOST_REQUIRE_EQUAL(warnings.size(), 1U);
        BOOST_TEST(mentions(warnings[0], "quasi-TEM limit of 2.42 GHz"));
    }
}

BOOST_AUTO_TEST_CASE(doubtful_cases_give_one_warning) {
    for (const auto& [model, analysis, expected] :
         {std::tuple{"fl_taylor(len=3 h=1m z0=50 ereff=1)", "tran 10p 2n",
                     "before the wave has crossed the line at 10 ns"},
          std::tuple{R"(fl_taylor(len=0.1 h=1m w=1m er=4 slab="exact"))", "op", "gives no field"},
          std::tuple{"fl_taylor(len=0.1 h=1m w=1m er=4 sigma=58meg)", "op",
                     "the loss is that of 35 um"},
          std::tuple{"fl_taylor(len=0.5m h=30m radius=1m)", "op",
                     "route of 500 um is shorter than h=0.03"},
          std::tuple{"fl_taylor(len=0.1 h=1m z0=50 ereff=3)", "op", "ereff=3 is above er=1"}}) {
        const std::vector<std::string> warnings = warningsOf(circuitAround(model), analysis);
        BOOST_REQUIRE_EQUAL(warnings.size(), 1U);
        BOOST_TEST(mentions(warnings[0], expected));
    }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(program)

BOOST_AUTO_TEST_CASE(a_bad_card_gets_one_message_and_the_host_lives_on) {
    const ScratchFolder folder;
    const Finished run = runInProgram(circuitAround("fl_taylor(len=5m h=1m w=1m er=0.45)") +
                                          ".control\ntran 10p 1n\necho alive\naltermod trace "
                                          "er=4\nop\nprint far1\nquit\n.endc\n.end\n",
                                      folder);
    BOOST_TEST(occurrences(run.errors + run.output, "fieldline:") == 1U);
    BOOST_TEST(
        mentions(run.errors, "fieldline: model trace: er=0.45 is below 1; FR-4 is about 4.4\n"));
    BOOST_TEST(mentions(run.output, "alive"));
    BOOST_TEST(mentions(run.output, "far1 = "));
}

BOOST_AUTO_TEST_CASE(a_good_run_is_silent) {
    const ScratchFolder folder;
    const Finished run =
        runInProgram(circuitAround("fl_taylor(len=50m h=1m w=1m er=4)") +
                         ".control\nop\nac lin 5 1meg 1g\ntran 10p 2n\nquit\n.endc\n.end\n",
                     folder);
    BOOST_TEST(succeeded(run));
    BOOST_TEST(occurrences(run.errors + run.output, "fieldline") == 0U);
    BOOST_TEST(occurrences(run.errors, "arning") == 0U);
}

BOOST_AUTO_TEST_SUITE_END()
