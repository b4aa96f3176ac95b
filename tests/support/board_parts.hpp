#pragma once

#include "analyses/board/rank_board.hpp"
#include "tests/support/board_text.hpp"
#include "tests/support/workbench.hpp"

namespace fieldline::test {

struct PadText {
    std::string net;
    Point place; ///< mm
    std::string pinType = "passive";
};

/// Adds a footprint whose pads are numbered from 1. `more` is any other item of it.
inline void addPart(BoardText& board, const std::string& reference, const std::string& value,
                    const std::vector<PadText>& pads, const std::string& library = "x",
                    const std::string& more = "") {
    board.items += fmt::format("(footprint \"{}\" (at 0 0) (property \"Reference\" \"{}\") "
                               "(property \"Value\" \"{}\") {}\n",
                               library, reference, value, more);
    for (std::size_t i = 0; i < pads.size(); ++i) {
        board.items +=
            fmt::format("(pad \"{}\" smd rect (at {} {}) (size 0.4 0.4) (layers \"F.Cu\") "
                        "(net \"{}\") (pintype \"{}\"))\n",
                        i + 1, pads[i].place.x, pads[i].place.y, pads[i].net, pads[i].pinType);
    }
    board.items += ")\n";
}

/// U1 and U2 at the ends of the 40 mm of net S, over a plane.
inline BoardText twoChips(const std::string& first, const std::string& second, int layers = 2) {
    BoardText board(layers);
    board.plane(layers == 2 ? "B.Cu" : "In1.Cu").track("S", {{10, 10}, {50, 10}});
    addPart(board, "U1", "", {{"S", {10, 10}, first}});
    addPart(board, "U2", "", {{"S", {50, 10}, second}});
    return board;
}

/// With endless planes, at 1 V/m.
inline BoardResult rankedWithParts(const BoardText& board, const std::string& overrides = "",
                                   BoardOptions options = {}) {
    const ScratchFolder folder;
    options.file = folder.write("b.kicad_pcb", board.text());
    options.overrides = folder.write("loads.txt", overrides);
    options.hasEndlessPlanes = true;
    options.field = 1;
    return rankBoard(options);
}

inline RankedPin pinOf(const BoardResult& result, const std::string& pad,
                       const std::string& against = "") {
    const auto found = std::ranges::find_if(result.pins, [&](const RankedPin& pin) {
        return pin.pad == pad && pin.against == against;
    });
    BOOST_REQUIRE_MESSAGE(found != result.pins.end(), "no pin " << pad);
    return *found;
}

inline double voltsAt(const BoardResult& result, const std::string& pad) {
    return pinOf(result, pad).peak.worst.greatest;
}

inline RankedNet netOf(const BoardResult& result, const std::string& name) {
    const auto found = std::ranges::find_if(result.nets, [&](const RankedNet& net) {
        return result.board.nets[net.model.net].name == name;
    });
    BOOST_REQUIRE_MESSAGE(found != result.nets.end(), "no net " << name);
    return *found;
}

/// F, of that track on two layers: Hammerstad's formulas for w = 0.3 mm, widened by 0.035 mm for
/// its thickness, and h = 0.5 mm. It holds at 3 MHz, where a causal dielectric of tand 0.02 has
/// more than the er = 4.2 of 1 GHz.
inline double capacitanceOfNetS() {
    const double ratio = 0.335 / 0.5;
    const double er = 4.2 * (1 + 2 / pi * 0.02 * std::log(1e9 / 3e6));
    const double effective = (er + 1) / 2 + (er - 1) / 2 / std::sqrt(1 + 12 / ratio);
    return 0.04 * effective / (lightSpeed * 60 * std::log(8 / ratio + ratio / 4));
}

} // namespace fieldline::test
