// Value fields, kinds of parts, arrays, the roles of nets and the file of overrides.

#include "analyses/board/differential_pairs.hpp"
#include "analyses/board/net_roles.hpp"
#include "formats/kicad/kicad_reader.hpp"
#include "formats/parts/part_value.hpp"
#include "models/input_error.hpp"
#include "tests/support/board_parts.hpp"

namespace {

Board boardOf(const BoardText& text) {
    return readBoard(text.text(), "b.kicad_pcb", {});
}

/// Each pad is on a net of its own, named by its number.
BoardText lonePart(const std::string& reference, const std::string& value, int pads,
                   const std::string& library) {
    std::vector<PadText> row;
    for (int pad = 1; pad <= pads; ++pad) {
        row.push_back({std::to_string(pad), {double(pad), 0}});
    }
    BoardText text;
    addPart(text, reference, value, row, library);
    return text;
}

/// Such as "1-2 4.7 kohm", and "?" after a stand-in.
std::string elementsOf(const std::string& reference, const std::string& value, int pads = 2,
                       const std::string& library = "x") {
    const Board board = boardOf(lonePart(reference, value, pads, library));
    const BoardPart part = readParts(board, {}).at(0);
    std::string text = part.isFitted ? "" : "absent";
    for (const TwoTerminal& element : part.elements) {
        text +=
            board.nets[element.first.net].name + "-" + board.nets[element.second.net].name + " ";
    }
    if (!part.elements.empty()) {
        text += describeValue(part.elements[0].kind, part.elements[0].value);
    }
    return text + (part.hasPins ? "pins" : "") + (part.unread ? "?" : "");
}

std::string rolesOf(const BoardText& text, const std::string& overrides = "") {
    const Board board = boardOf(text);
    const std::vector<NetRole> roles =
        netRoles(board, readParts(board, {}), readOverrides(overrides, "o").nets);
    std::map<std::string, NetRole> byName;
    for (std::size_t net = 1; net < roles.size(); ++net) {
        byName[board.nets[net].name] = roles[net];
    }
    std::string found;
    for (const auto& [name, role] : byName) {
        found += role == NetRole::signal ? "" : name + (role == NetRole::ground ? ":g " : ":s ");
    }
    return found;
}

std::string faultOfOverrides(const std::string& text) {
    try {
        static_cast<void>(rankedWithParts(twoChips("input", "input"), text));
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

} // namespace

BOOST_AUTO_TEST_SUITE(cli)
BOOST_AUTO_TEST_SUITE(part_values)

BOOST_AUTO_TEST_CASE(values_are_read_as_designers_write_them) {
    using Spellings = std::map<std::string, double>;
    const Spellings ohms{{"4K7", 4700},         {"0R", 0},          {"0", 0},
                         {"R22", 0.22},         {"0R05", 0.05},     {"6,8k", 6800},
                         {"3.3 k\u03a9", 3300}, {"47\u2126", 47},   {"220 Ohms", 220},
                         {"2M2", 2.2e6},        {"5m", 5e-3},       {"5M", 5e6},
                         {"1meg", 1e6},         {"20mR", 0.02},     {"330E", 330},
                         {"680/1/4W", 680},     {"1/4W 15k", 15e3}, {"0603 39k 1%", 39e3},
                         {"75R_R0805", 75},     {"4x 22k", 22e3},   {"2x1k", 1e3},
                         {"10k\u00b11%", 1e4},  {"0,010R", 0.01},   {"8k2,0.1%", 8200}};
    const Spellings farads{{"10 nF", 1e-8},          {"4,7\u00b5F", 4.7e-6},
                           {"2\u03bc2", 2.2e-6},     {"n47", 0.47e-9},
                           {"3p3", 3.3e-12},         {"100N", 1e-7},
                           {".1uF", 1e-7},           {"1mF", 1e-3},
                           {"50V 33pF NP0", 33e-12}, {"2n2F", 2.2e-9},
                           {"220nF-16V-X7R", 2.2e-7}};
    const Spellings henries{{"4u7", 4.7e-6}, {"15 nH", 15e-9}, {"1mH/DCR=2R/0.1A", 1e-3}};
    for (const auto& [unit, spellings] :
         {std::pair{PartUnit::ohm, ohms}, {PartUnit::farad, farads}, {PartUnit::henry, henries}}) {
        for (const auto& [field, value] : spellings) {
            BOOST_TEST(closeTo(partValue(field, unit).value_or(-1), value, 1e-12), field);
            BOOST_TEST(!saysNotFitted(field, true), field);
        }
    }
}

BOOST_AUTO_TEST_CASE(what_is_in_doubt_is_not_read) {
    for (const char* field :
         {"", "R", "R0603", "0805", "1206", "1/4W", "4,700", "10k/22k", "4E7", "5 %", "1uF"}) {
        BOOST_TEST(!partValue(field, PartUnit::ohm), field);
    }
    for (const char* field : {"104", "0.1", "1N4007", "10MF", "1,000uF", "C0402", "10uH"}) {
        BOOST_TEST(!partValue(field, PartUnit::farad), field);
    }
}

BOOST_AUTO_TEST_CASE(a_part_is_known_by_reference_footprint_and_value) {
    BOOST_TEST(elementsOf("R1", "what") == "1-2 1 kohm?");
    BOOST_TEST(elementsOf("RTERM1", "120", 2, "Resistor_SMD:R_0603") == "1-2 120 ohm");
    BOOST_TEST(elementsOf("L1", "220R@100MHz") == "1-2 ferrite of 220 ohm");
    BOOST_TEST(elementsOf("L1", "BLM21PG331SN1D") == "1-2 ferrite of 330 ohm");
    BOOST_TEST(elementsOf("L1", "4R7") == "1-2 100 nH?");
    BOOST_TEST(elementsOf("FB1", "Ferrite") == "1-2 ferrite of 120 ohm?");
    BOOST_TEST(elementsOf("F1", "500mA") == "1-2 link");
    BOOST_TEST(elementsOf("D1", "1N914") == "1-2 2 pF?");
    BOOST_TEST(elementsOf("Y1", "8MHz", 4) == "1-3 2 pF");
    BOOST_TEST(elementsOf("RV1", "10k", 3) == "1-2 2-3 5 kohm");
    BOOST_TEST(elementsOf("JP1", "", 3, "Jumper:SolderJumper-3_Bridged12") == "1-2 link");
    BOOST_TEST(elementsOf("JP1", "", 2, "Jumper:SolderJumper-2_Open").empty());
    BOOST_TEST(elementsOf("TP1", "NET", 1).empty());
    BOOST_TEST(elementsOf("U1", "NC7SZ04", 5) == "pins");
    BOOST_TEST(elementsOf("L1", "10uH", 4) == "pins?");
    BOOST_TEST(!partValue("10n NP", PartUnit::farad));
    BOOST_TEST(!partValue("1 000", PartUnit::ohm));
    BOOST_TEST(!partValue("4 700 pF", PartUnit::farad));
    for (const char* field : {"dnp", "10k DNP", "N/A", "n.c.", "NF", "NA(1k)", "1k (not fitted)"}) {
        BOOST_TEST(elementsOf("R1", field) == "absent", field);
    }
}

BOOST_AUTO_TEST_CASE(arrays_are_isolated_or_bussed) {
    BOOST_TEST(elementsOf("RN1", "47", 8, "R_Array_Convex") == "1-8 2-7 3-6 4-5 47 ohm");
    BOOST_TEST(elementsOf("RN1", "1k", 5, "R_Array_SIP5") == "1-2 1-3 1-4 1-5 1 kohm");
    BOOST_TEST(elementsOf("RN1", "3x1k", 4, "R_Array_SIP4") == "1-2 1-3 1-4 1 kohm");
    BOOST_TEST(elementsOf("RN1", "2x1k", 4, "R_Array_SIP4") == "1-2 3-4 1 kohm");
    BOOST_TEST(elementsOf("RN1", "8x1k", 10, "R_Array") == "pins?");
}

BOOST_AUTO_TEST_CASE(parts_have_their_rated_impedance_and_their_resonance) {
    BOOST_TEST(closeTo(std::abs(impedanceOf(PartKind::ferrite, 600, {}).at(100e6)), 600, 1e-9));
    const double resonance = 1 / (2 * pi * std::sqrt(0.4e-9 * 1e-9));
    BOOST_TEST(closeTo(impedanceOf(PartKind::capacitor, 1e-9, {}).at(resonance), 0.1, 1e-9));
    BOOST_TEST(
        closeTo(impedanceOf(PartKind::inductor, 1e-6, {}).at(1e6), Complex(0, 2 * pi), 1e-3));
}

BOOST_AUTO_TEST_CASE(a_supply_needs_a_plane_or_decoupling) {
    BoardText board;
    board.plane("B.Cu").plane("F.Cu", {0, 50}, {50, 100}, "+12V");
    int count = 0;
    for (const char* net : {"+3V3", "/ADC", "/VBAT_SENSE", "VREF", "core", "N", "N", "N", "N"}) {
        addPart(board, fmt::format("C{}", ++count), "100n", {{net, {1, 1}}, {"GND", {2, 1}}});
    }
    addPart(board, "U1", "",
            {{"core", {5, 5}, "power_in"},
             {"VCC", {6, 5}, "power_in"},
             {"/io/AGND", {7, 5}},
             {"GND_DETECT", {8, 5}}});
    BOOST_TEST(rolesOf(board) == "+12V:s +3V3:s /io/AGND:g GND:g N:s core:s ");
    BOOST_TEST(rolesOf(board, "net +* signal\nnet ADC supply\nnet N ground") ==
               "/ADC:s /io/AGND:g GND:g N:g core:s ");
}

BOOST_AUTO_TEST_CASE(a_ground_without_a_name_is_known_by_its_plane_or_its_pins) {
    BOOST_TEST(
        rolesOf(BoardText().line("S", {{1, 1}, {9, 1}}).plane("B.Cu", {0, 0}, {50, 50}, "N1")) ==
        "N1:g ");
    BoardText board;
    for (int i = 0; i < 6; ++i) {
        BOOST_TEST(rolesOf(board).empty());
        addPart(board, fmt::format("U{}", i), "",
                {{"N1", {1.0 * i, 1}}, {std::to_string(i), {1.0 * i, 2}}});
    }
    BOOST_TEST(rolesOf(board) == "N1:g ");
}

BOOST_AUTO_TEST_CASE(pairs_are_known_by_their_names) {
    Board board;
    for (const char* name : {"", "USB_DP", "USB_DM", "/a/D-", "/a/D+", "CANH", "CANL", "TX_P0",
                             "TX_N0", "SPI", "SNI", "/b/D+", "+5V", "-5V"}) {
        board.nets.push_back({name});
    }
    const std::vector<std::pair<std::size_t, std::size_t>> expected{
        {1, 2}, {4, 3}, {5, 6}, {7, 8}, {12, 13}};
    BOOST_TEST((differentialPairs(board) == expected));
}

BOOST_AUTO_TEST_CASE(overrides_are_read_with_comments_quotes_and_wildcards) {
    const BoardOverrides read = readOverrides("# loads\n\nPIN U?.1* 4k7 || 3,3 pF # why\n"
                                              "limit net \"/a b#\" 0,5 V\n\tpart L* ferrite 1k\n",
                                              "o");
    BOOST_TEST(read.pins.at(0).resistance.value_or(0) == 4700);
    BOOST_TEST(closeTo(read.pins.at(0).capacitance.value_or(0), 3.3e-12, 1e-12));
    BOOST_TEST(read.pins.at(0).pads.matches("U2.14"));
    BOOST_TEST(!read.pins.at(0).pads.matches("U12.1"));
    BOOST_TEST(read.limits.at(0).names.text == "/a b#");
    BOOST_TEST(read.limits.at(0).volts == 0.5);
    BOOST_TEST((read.parts.at(0).kind == PartOverride::Kind::ferrite));
}

BOOST_AUTO_TEST_CASE(a_bad_override_gets_its_line_and_its_cause) {
    const std::map<std::string, std::string> faults{
        {"pins U1.1 input", "not with \"pins\""},
        {"pin U1.1", "the load is missing"},
        {"pin U1.1 10k || 20k", "\"10k || 20k\" is no load"},
        {"pin U1.1 -5", "\"-5\" is no load"},
        {"pin U3.1 input", "the board has no pad \"U3.1\""},
        {"pin U1.1 spice none.lib PIN", "model PIN"},
        {"part U1 much", "\"much\" is no value"},
        {"part U1 10k", "U1 cannot be 10k"},
        {"net T ground", "the board has no net \"T\""},
        {"net \"S ground", "the quotation mark"},
        {"limit S 1V", "a limit is for all, net NAME or pin NAME"},
        {"limit all -1V", "\"-1V\" is no voltage"},
        {"limit all 1,000mV", "\"1,000mV\" is no voltage"}};
    for (const auto& [line, cause] : faults) {
        const std::string fault = faultOfOverrides("# first\n" + line);
        BOOST_TEST(mentions(fault, "loads.txt:2: "));
        BOOST_TEST(mentions(fault, cause));
    }
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
