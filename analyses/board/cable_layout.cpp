#include "analyses/board/cable_layout.hpp"

#include "analyses/board/return_layout.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

constexpr double shortestCable = 5e-3; // m
constexpr double longestCable = 30;
constexpr std::size_t mostCables = 12;

/// An edge counts only if the cable gets clear of the board there, and so not that of a cut-out.
std::optional<ReturnCopper::Cable> leaving(const std::vector<OutlineSide>& sides,
                                           const std::vector<Point>& pads) {
    constexpr double justOutside = 1e-4; // m
    constexpr double farOutside = 10;
    std::optional<ReturnCopper::Cable> best;
    for (const auto& [from, to] : sides) {
        const Point normal = 1 / norm(to - from) * leftOf(to - from);
        for (const Point pad : pads) {
            const Point exit = from + nearestShare(from, to, pad) * (to - from);
            if (best && norm(exit - pad) >= norm(best->exit - best->foot)) {
                continue;
            }
            for (const Point direction : {normal, -1 * normal}) {
                const Point start = exit + justOutside * (direction + 0.1 * leftOf(direction));
                const auto blocks = [&](const OutlineSide& side) {
                    return crossingShare(start, start + farOutside * direction, side.first,
                                         side.second)
                        .has_value();
                };
                const bool pointsBack = dot(direction, exit - pad) < -3e-3;
                if (!pointsBack && std::ranges::none_of(sides, blocks)) {
                    best = {pad, exit, direction};
                }
            }
        }
    }
    return best;
}

const Footprint& connectorNamed(const Board& board, const std::string& name) {
    const auto found = std::ranges::find(board.footprints, name, &Footprint::reference);
    if (found == board.footprints.end()) {
        std::vector<std::string> names(board.footprints.size());
        std::ranges::transform(board.footprints, names.begin(), &Footprint::reference);
        throw InputError(
            fmt::format("--cable: the board has no part \"{}\"{}", name, suggestion(name, names)));
    }
    return *found;
}

double lengthIn(const std::string& text) {
    const std::size_t equals = text.rfind('=');
    const std::string value(trimmed(text.substr(equals + 1)));
    // To SPICE, 1.5m would be millimetres; nobody's cable is.
    const bool isInMetres = value.ends_with('m') && plainNumber(value.substr(0, value.size() - 1));
    const std::optional<double> length =
        isInMetres ? plainNumber(value.substr(0, value.size() - 1)) : quantity(value, "m");
    if (equals == std::string::npos || !length) {
        throw UsageError("--cable " + text + " is not CONNECTOR=LENGTH, such as J1=250mm");
    }
    if (*length < shortestCable || *length > longestCable) {
        throw UsageError(fmt::format("--cable {} is {:g} metres; it may be from 5mm to {:g}m", text,
                                     *length, longestCable));
    }
    return *length;
}

} // namespace

std::vector<BoardCable> cablesOf(const Assembly& assembly, const std::vector<std::string>& texts) {
    if (texts.size() > mostCables) {
        throw UsageError(
            fmt::format("there are {} cables; the limit is {}", texts.size(), mostCables));
    }
    const Board& board = assembly.board();
    std::vector<BoardCable> cables;
    for (const std::string& text : texts) {
        const double length = lengthIn(text);
        const std::string name(trimmed(text.substr(0, text.rfind('='))));
        if (std::ranges::count(cables, name, &BoardCable::connector) > 0) {
            throw UsageError("--cable " + name + " is given twice");
        }
        std::vector<Point> grounds;
        for (const PadIndex pad : connectorNamed(board, name).pads) {
            if (assembly.roles()[pad.net] == NetRole::ground) {
                grounds.push_back(board.land(pad).centre);
            }
        }
        if (grounds.empty()) {
            throw InputError(fmt::format("--cable {}: {} has no pad on a ground net", text, name));
        }
        std::optional<ReturnCopper::Cable> wire = leaving(sidesOf(board), grounds);
        if (!wire) {
            throw InputError(fmt::format("--cable {}: no edge of the board lets it leave", text));
        }
        wire->length = length;
        cables.push_back({name, *wire});
    }
    return cables;
}

} // namespace fieldline
