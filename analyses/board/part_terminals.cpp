#include "analyses/board/part_terminals.hpp"

#include "formats/files/text.hpp"
#include "formats/parts/part_value.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace fieldline {
namespace {

/// Pads whose labels are R1.1 and R1.2, or 1.1 and 1.2, belong to one element.
std::vector<PadPair> pairsByLabel(const std::vector<PadIndex>& pads,
                                  const std::vector<std::string>& labels) {
    std::map<std::string, std::vector<PadIndex>> groups;
    for (std::size_t i = 0; i < pads.size(); ++i) {
        groups[labels[i].substr(0, labels[i].find('.'))].push_back(pads[i]);
    }
    std::vector<PadPair> pairs;
    for (const auto& [label, group] : groups) {
        if (group.size() != 2) {
            return {};
        }
        pairs.emplace_back(group[0], group[1]);
    }
    return pairs;
}

/// A bussed array has its common pin first. Isolated elements lie side by side in a single row of
/// pins, and across two rows.
std::vector<PadPair> pairsByNumber(const Board& board, const Footprint& footprint, int pads) {
    const std::optional<int> count = elementCount(footprint.value);
    const std::string names = lowered(footprint.library + " " + footprint.value);
    const bool isOneRow = contains(names, "sip") || contains(names, "sil");
    const bool isBussed = pads % 2 == 1 || count == pads - 1 || (isOneRow && count != pads / 2);
    if (count && count != (isBussed ? pads - 1 : pads / 2)) {
        return {};
    }
    std::vector<PadPair> pairs;
    for (int i = 1; i <= (isBussed ? pads - 1 : pads / 2); ++i) {
        std::pair numbers{i, pads + 1 - i};
        if (isBussed) {
            numbers = {isOneRow || pads % 2 == 1 ? 1 : pads, isOneRow || pads % 2 == 1 ? i + 1 : i};
        } else if (isOneRow) {
            numbers = {2 * i - 1, 2 * i};
        }
        const std::vector<PadPair> element = chainOfPads(
            board, footprint, {std::to_string(numbers.first), std::to_string(numbers.second)});
        if (element.empty()) {
            return {};
        }
        pairs.push_back(element.front());
    }
    return pairs;
}

} // namespace

std::vector<PadIndex> distinctPads(const Board& board, const Footprint& footprint) {
    std::vector<PadIndex> pads;
    std::set<std::pair<std::size_t, std::string>> seen;
    for (const PadIndex pad : footprint.pads) {
        const std::string& name = board.land(pad).name;
        const bool isHole = pad.net == 0 && padNumber(board, footprint, pad).starts_with('~');
        if (!name.empty() && !isHole && seen.emplace(pad.net, name).second) {
            pads.push_back(pad);
        }
    }
    return pads;
}

std::string padNumber(const Board& board, const Footprint& footprint, PadIndex pad) {
    const std::string& name = board.land(pad).name;
    return name.substr(std::min(footprint.reference.size() + 1, name.size()));
}

std::vector<PadPair> elementPads(const Board& board, const Footprint& footprint) {
    const std::vector<PadIndex> pads = distinctPads(board, footprint);
    if (pads.size() == 2) {
        return {{pads[0], pads[1]}};
    }
    std::vector<std::string> functions;
    std::vector<std::string> numbers;
    std::map<std::size_t, PadIndex> ofNet;
    for (const PadIndex pad : pads) {
        functions.push_back(board.land(pad).pinFunction);
        numbers.push_back(padNumber(board, footprint, pad));
        ofNet.try_emplace(pad.net, pad);
    }
    for (const std::vector<std::string>* labels : {&functions, &numbers}) {
        if (std::vector<PadPair> pairs = pairsByLabel(pads, *labels); !pairs.empty()) {
            return pairs;
        }
    }
    const std::string names = lowered(footprint.library + " " + footprint.value);
    const bool isArray = contains(names, "array") || contains(names, "pack") ||
                         contains(names, "network") || elementCount(footprint.value) ||
                         pads.size() > 4 || lowered(footprint.reference).starts_with("rn");
    if (isArray) {
        return pairsByNumber(board, footprint, static_cast<int>(pads.size()));
    }
    // Several pads for each terminal, as on a shunt or a power coil.
    ofNet.erase(0);
    if (ofNet.size() == 2) {
        return {{ofNet.begin()->second, ofNet.rbegin()->second}};
    }
    return {};
}

std::vector<PadPair> chainOfPads(const Board& board, const Footprint& footprint,
                                 const std::vector<std::string>& numbers) {
    std::vector<PadPair> pairs;
    std::optional<PadIndex> before;
    for (const std::string& number : numbers) {
        const auto found = std::ranges::find_if(footprint.pads, [&](PadIndex pad) {
            return padNumber(board, footprint, pad) == number || board.land(pad).name == number;
        });
        if (found == footprint.pads.end()) {
            return {};
        }
        if (before) {
            pairs.emplace_back(*before, *found);
        }
        before = *found;
    }
    return pairs;
}

} // namespace fieldline
