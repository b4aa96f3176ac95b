// The ranking with parts against closed forms, decks written by hand, and exhaustive searches.

#include "models/input_error.hpp"
#include "tests/support/board_parts.hpp"

namespace {

/// What `fieldline worst` finds in a deck at the frequency of a pin's peak.
double worstOfDeck(const std::string& cards, const std::string& probe, const RankedPin& pin) {
    const Workbench bench;
    bench.put("d.cir", "* by hand\nVfield field 0 dc 0 ac 1\n" + cards);
    const std::string frequency = show(pin.peak.frequency, 10);
    return bench.csvOf({"worst", "d.cir", "--probe", probe, "--from", frequency, "--to", frequency})
        .numbers("v_max")
        .at(0);
}

std::string trackCard(const std::string& from, const std::string& to, const std::string& path) {
    return fmt::format(
        "A{0} field {0} {1} m{0}\n.model m{0} fl_taylor(path=[{2}] w=0.3m h=0.5m t=35u "
        "er=4.2 tand=0.02 sigma=58meg)\n",
        from, to, path);
}

BoardOptions optionsUpTo(double from, double to, std::size_t advisedPins = 0) {
    BoardOptions options;
    options.from = from;
    options.to = to;
    options.advisedPins = advisedPins;
    return options;
}

/// An output, 40 mm, R1, 20 mm and an input, beside which C1 leads to a via.
BoardText filteredInput(const std::string& resistor, const std::string& capacitor,
                        const std::string& marks = "") {
    BoardText board;
    board.plane("B.Cu").track("A", {{10, 10}, {50, 10}}).track("B", {{51, 10}, {71, 10}});
    addPart(board, "U1", "", {{"A", {10, 10}, "output"}});
    addPart(board, "R1", resistor, {{"A", {50, 10}}, {"B", {51, 10}}});
    addPart(board, "U2", "", {{"B", {71, 10}, "input"}});
    addPart(board, "C1", capacitor, {{"B", {71, 10}}, {"GND", {71, 12}}}, "x", marks);
    return board.via("GND", {71, 12});
}

double gainOf(const PinAdvice& advice, Remedy::Kind kind) {
    const auto found = std::ranges::find(advice.remedies, kind, &Remedy::kind);
    return found != advice.remedies.end() ? found->gain : NAN;
}

} // namespace

BOOST_AUTO_TEST_SUITE(cli)
BOOST_AUTO_TEST_SUITE(board_parts)

BOOST_AUTO_TEST_CASE(inputs_on_a_short_track_are_a_capacitive_divider) {
    const BoardText board = twoChips("input", "input");
    const BoardOptions low = optionsUpTo(3e6, 3e6);
    const double open = voltsAt(rankedWithParts(board, "pin * open", low), "U2.1");
    const double own = capacitanceOfNetS();
    BOOST_TEST(closeTo(voltsAt(rankedWithParts(board, "", low), "U2.1"),
                       open * own / (own + 10e-12), 0.03));

    BoardOptions withPad = low;
    withPad.padLoads = {"U1.1=10n"};
    const BoardResult result = rankedWithParts(board, "", withPad);
    BOOST_TEST(pinOf(result, "U1.1").load == "10 nF");
    BOOST_TEST(closeTo(voltsAt(result, "U1.1"), open * own / 10e-9, 0.03));
}

BOOST_AUTO_TEST_CASE(a_filter_equals_the_deck_written_by_hand) {
    const BoardResult result = rankedWithParts(filteredInput("100R", "22p"));
    const double via = 2e-7 * 0.5e-3 * (std::log(4 * 0.5 / 0.3) + 1);
    const std::string deck =
        trackCard("u1", "r1", "10m -10m 50m -10m") + trackCard("r2", "u2", "51m -10m 71m -10m") +
        fmt::format("Rout u1 0 30\nL1 r1 x 0.4n\nR1 x r2 100\nCp x r2 0.05p\nRin u2 0 1meg\n"
                    "Cin u2 0 5p\nResr u2 y 0.1\nL2 y z {}\nC1 z 0 22p\n",
                    0.8e-9 + via);
    for (const auto& [pad, node] : {std::pair{"U2.1", "u2"}, {"U1.1", "u1"}, {"R1.1", "r1"}}) {
        RankedPin pin = pinOf(result, pad);
        for (const std::optional<BandPeak>& band : pinOf(result, pad).bands) {
            pin.peak = band.value_or(BandPeak{});
            BOOST_TEST(closeTo(pin.peak.worst.greatest, worstOfDeck(deck, node, pin), 2e-3), pad);
        }
    }
    BOOST_TEST(pinOf(result, "C1.1").load == "22 pF to GND");
    BOOST_TEST(voltsAt(result, "R1.1") > voltsAt(result, "U1.1"));
    BOOST_TEST(netOf(result, "A").perVoltPerMetre() == voltsAt(result, "U1.1"));
    BOOST_TEST(statusOf(result.nets.back(), 1) == "ground");
    BOOST_TEST(!pinOf(result, "C1.2").hasFigure());
}

BOOST_AUTO_TEST_CASE(absent_and_overridden_parts_equal_the_board_that_has_them_so) {
    const auto volts = [](const BoardText& board, const std::string& overrides = "") {
        return voltsAt(rankedWithParts(board, overrides), "U2.1");
    };
    const double bare = volts(filteredInput("1k", "DNP"));
    BOOST_TEST(bare != volts(filteredInput("1k", "1n")));
    BOOST_TEST(bare == volts(filteredInput("1k", "1n", "(attr smd dnp)")));
    BOOST_TEST(bare == volts(filteredInput("TBD", "1n"), "part C1 absent\npart R1 1k"));
    BOOST_TEST(volts(filteredInput("0R", "1n")) ==
               volts(filteredInput("1k", "DNP"), "part R1 short\npart C1 1n"));
    const BoardResult unread = rankedWithParts(filteredInput("TBD", "1n"));
    BOOST_REQUIRE(unread.unreadParts.size() == 1U);
    BOOST_TEST(unread.unreadParts[0].reference + " " + unread.unreadParts[0].assumed ==
               "R1 1 kohm");
}

BOOST_AUTO_TEST_CASE(a_net_tie_equals_a_link_and_is_named) {
    BoardText tied = filteredInput("", "DNP");
    tied.items = replaced(tied.items, R"x("R1"))x", R"x("X1") (net_tie_pad_groups "1, 2"))x");
    const BoardResult result = rankedWithParts(tied);
    BOOST_TEST(voltsAt(result, "U2.1") ==
               voltsAt(rankedWithParts(filteredInput("0R", "DNP")), "U2.1"));
    BOOST_TEST(statusOf(netOf(result, "B"), 1) == "ok; tied to A");
}

BOOST_AUTO_TEST_CASE(a_pair_has_the_difference_of_the_deck_written_by_hand) {
    BoardText board;
    board.plane("B.Cu").track("D+", {{10, 10}, {50, 10}}).track("D-", {{10, 14}, {50, 14}});
    addPart(board, "U1", "", {{"D+", {10, 10}, "output"}, {"D-", {10, 14}, "output"}});
    addPart(board, "U2", "", {{"D+", {50, 10}, "input"}, {"D-", {50, 14}, "input"}});
    const BoardResult result = rankedWithParts(board);
    const RankedPin pin = pinOf(result, "U2.1", "U2.2");
    const std::string deck =
        trackCard("a", "p", "10m -10m 50m -10m") + trackCard("b", "n", "10m -14m 50m -14m") +
        "Ra a 0 30\nRb b 0 30\nRp p 0 1meg\nRn n 0 1meg\nCp p 0 5p\nCn n 0 5p\n";
    BOOST_TEST(closeTo(pin.peak.worst.greatest, worstOfDeck(deck, "v(p,n)", pin), 2e-3));
}

// Twice the same resonance turns the phase by a whole circle.
BOOST_AUTO_TEST_CASE(the_sharp_resonance_that_both_halves_of_a_pair_have_is_found) {
    BoardText board;
    board.plane("B.Cu").track("D+", {{10, 10}, {30, 10}}).track("D-", {{10, 14}, {30, 14}});
    addPart(board, "U1", "", {{"D+", {10, 10}, "input"}, {"D-", {10, 14}, "input"}});
    addPart(board, "U2", "", {{"D+", {30, 10}, "input"}, {"D-", {30, 14}, "input"}});
    const RankedPin pin = pinOf(rankedWithParts(board), "U2.1");
    const Workbench bench;
    bench.put("d.cir",
              "* by hand\nVfield field 0 dc 0 ac 1\n" + trackCard("a", "b", "10m -10m 30m -10m") +
                  "Ra a 0 1meg\nRb b 0 1meg\nCa a 0 5p\nCb b 0 5p\n.ac lin 800 0.8g 1.2g\n");
    const double dense =
        std::ranges::max(bench.csvOf({"worst", "d.cir", "--probe", "b"}).numbers("v_max"));
    BOOST_TEST(closeTo(pin.peak.worst.greatest, dense, 0.01));
}

BOOST_AUTO_TEST_CASE(a_few_cases_find_the_worst_of_all_combinations) {
    const std::vector<Point> places{{10, 10}, {60, 10}, {30, 35}, {45, 4}};
    BoardText board;
    board.plane("B.Cu").track("S", {places[0], places[1]});
    board.track("S", {{30, 10}, places[2]}).track("S", {{45, 10}, places[3]});
    for (std::size_t i = 0; i < places.size(); ++i) {
        addPart(board, fmt::format("U{}", i), "",
                {{"S", places[i], i == 0 ? "bidirectional" : ""}});
    }
    std::map<std::string, double> worst;
    for (unsigned driving = 0; driving < 16; ++driving) {
        std::string overrides;
        for (unsigned i = 0; i < 4; ++i) {
            overrides +=
                fmt::format("pin U{}.1 {}\n", i, (driving >> i & 1U) != 0 ? "output" : "input");
        }
        for (const RankedPin& pin : rankedWithParts(board, overrides).pins) {
            worst[pin.pad] = std::max(worst[pin.pad], pin.peak.worst.greatest);
        }
    }
    const BoardResult result = rankedWithParts(board);
    BOOST_TEST(worst.size() == places.size());
    for (const auto& [pad, volts] : worst) {
        BOOST_TEST(closeTo(voltsAt(result, pad), volts, 0.01), pad);
    }
}

BOOST_AUTO_TEST_CASE(a_circuit_is_cut_and_flagged_past_its_limit_of_size) {
    BoardText board;
    board.plane("B.Cu");
    for (int i = 0; i <= int(mostNetsOfACircuit); ++i) {
        const std::string net = fmt::format("N{}", i);
        board.track(net, {{5.0 * i + 2, 10}, {5.0 * i + 6, 10}});
        addPart(board, fmt::format("R{}", i), i == 3 ? "10k" : "10",
                {{net, {5.0 * i + 6, 10}}, {fmt::format("N{}", i + 1), {5.0 * i + 7, 10}}});
    }
    const BoardResult result = rankedWithParts(board, "", optionsUpTo(1e8, 1e8));
    BOOST_TEST(mentions(statusOf(netOf(result, "N3"), 1), "so R3.1 leads to the ground"));
    BOOST_TEST(mentions(statusOf(netOf(result, "N9"), 1), "on the joined net N4"));
}

BOOST_AUTO_TEST_CASE(limits_rank_by_margin_and_decide_the_verdict) {
    const BoardText board = filteredInput("100R", "22p");
    const double volts = voltsAt(rankedWithParts(board), "U2.1");
    const auto limited = [&](const BoardText& text, double ratio, const std::string& more = "") {
        return rankedWithParts(
            text, fmt::format("limit all 1kV\nlimit pin U2.1 {}\n{}", ratio * volts, more));
    };
    const BoardResult result = limited(board, 2);
    BOOST_TEST(result.pins[0].pad == "U2.1");
    BOOST_TEST(closeTo(result.nets[0].margin.value_or(0), 6.0206, 1e-4));
    BOOST_TEST(result.verdict().passes());
    BOOST_TEST(result.verdict().limitedPins == 2U);
    const auto failure = [](const BoardResult& ranked) {
        return ranked.verdict().passes() ? "" : ranked.verdict().failures.at(0);
    };
    BOOST_TEST(mentions(failure(limited(board, 0.5)), "U2.1 on B: 6.0 dB over its limit"));
    BOOST_TEST(mentions(failure(limited(filteredInput("TBD", "22p"), 100)), "the value of R1"));
    BOOST_TEST(mentions(failure(limited(board, 2, "limit pin C1.2 1V")), "it has no figure"));
    BOOST_TEST(
        mentions(failure(limited(BoardText(board).pad("A", "TP1", {5, 5}), 100)), "unknown worth"));
    BoardText bare = board;
    bare.items = replaced(bare.items, "filled_polygon", "polygon");
    BOOST_TEST(mentions(failure(limited(bare, 100)), "it has no figure"));
    BOOST_CHECK_THROW(static_cast<void>(rankedWithParts(board).verdict()), InputError);
}

BOOST_AUTO_TEST_CASE(a_margin_must_cover_what_the_flags_are_worth) {
    Board board;
    board.nets.resize(1);
    RankedPin pin;
    pin.worthOfFlags = 3;
    pin.margin = 2.9;
    BOOST_TEST(!verdictOn(board, {pin}).passes());
    pin.margin = 3.1;
    BOOST_TEST(verdictOn(board, {pin}).passes());
    pin.margin = HUGE_VAL; // shielded, but with a leak
    BOOST_TEST(!verdictOn(board, {pin}).passes());
}

BOOST_AUTO_TEST_CASE(a_pins_model_counts_with_its_small_signal_impedance) {
    const ScratchFolder folder;
    const std::string file =
        folder.write("my pin.lib", ".subckt PIN p g\nR1 p a 3\nL1 a b 2n\nR2 b g 20k\n"
                                   "D1 g b clamp\n.model clamp d(cjo=4p)\n.ends\n");
    const BoardResult result =
        rankedWithParts(twoChips("output", "output"), "pin U2.1 spice \"" + file + "\" PIN");
    const RankedPin pin = pinOf(result, "U2.1");
    BOOST_TEST(pin.load == "model PIN as 20 kohm || 4 pF + 3 ohm + 2 nH");
    const std::string deck = trackCard("a", "b", "10m -10m 50m -10m") +
                             "Ra a 0 30\nX1 b 0 PIN\n.include \"" + file + "\"\n";
    BOOST_TEST(closeTo(pin.peak.worst.greatest, worstOfDeck(deck, "b", pin), 2e-3));
}

BOOST_AUTO_TEST_CASE(remedies_on_a_short_track_gain_what_dividers_give) {
    const BoardResult result =
        rankedWithParts(twoChips("input", "input"), "", optionsUpTo(3e6, 3e6, 1));
    const PinAdvice& advice = result.advice.at(0);
    const double before = capacitanceOfNetS() + 10e-12;
    BOOST_TEST(closeTo(gainOf(advice, Remedy::Kind::capacitor),
                       20 * std::log10(1 + 100e-12 / before), 0.01));
    BOOST_TEST(std::abs(gainOf(advice, Remedy::Kind::seriesResistor)) < 0.02);
    BOOST_TEST(advice.remedies.size() == 2U);
}

BOOST_AUTO_TEST_CASE(advice_equals_the_board_that_takes_it) {
    const auto withPlanes = [](BoardText board) {
        return board.plane("B.Cu").via("GND", {5, 5});
    };
    const BoardResult result =
        rankedWithParts(withPlanes(twoChips("output", "input", 4)), "", optionsUpTo(80e6, 1e9, 1));
    const PinAdvice& advice = result.advice.at(0);
    BOOST_REQUIRE(advice.pin.pad == "U2.1");
    const double volts = advice.pin.peak.worst.greatest;
    BOOST_TEST(closeTo(std::ranges::max(advice.volts), volts, 2e-3));

    const BoardText ends = withPlanes(BoardText(4).plane("In1.Cu"));
    BoardText buried = ends;
    buried.track("S", {{10, 10}, {11, 10}}).track("S", {{11, 10}, {49, 10}}, "In2.Cu");
    buried.track("S", {{49, 10}, {50, 10}}).via("S", {11, 10}).via("S", {49, 10});
    BoardText damped = ends;
    damped.track("S", {{10, 10}, {50, 10}});
    addPart(damped, "R1", "100", {{"S", {50, 10}}, {"P", {51, 10}}});
    const auto gainOn = [&](BoardText board, const PadText& pin) {
        addPart(board, "U1", "", {{"S", {10, 10}, "output"}});
        addPart(board, "U2", "", {pin});
        return 20 * std::log10(volts /
                               voltsAt(rankedWithParts(board, "", optionsUpTo(80e6, 1e9)), "U2.1"));
    };
    BOOST_TEST(closeTo(gainOf(advice, Remedy::Kind::innerLayer),
                       gainOn(buried, {"S", {50, 10}, "input"}), 0.01));
    BOOST_TEST(closeTo(gainOf(advice, Remedy::Kind::seriesResistor),
                       gainOn(damped, {"P", {51, 10}, "input"}), 0.01));
}

// At a low frequency an open track picks up by its capacitance, and so by its length.
BOOST_AUTO_TEST_CASE(the_longest_piece_of_an_open_track_contributes_most) {
    BoardText board;
    board.plane("B.Cu").line("S", {{10, 10}, {20, 10}, {20, 40}});
    const BoardResult result = rankedWithParts(board, "pin * open", optionsUpTo(1e6, 1e6, 1));
    const std::vector<RouteShare>& route = result.advice.at(0).route;
    BOOST_REQUIRE(route.size() == 1U);
    BOOST_TEST(closeTo(norm(route[0].to - route[0].from), 0.03, 1e-6));
    BOOST_TEST(closeTo(route[0].share, 0.75, 0.01));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
