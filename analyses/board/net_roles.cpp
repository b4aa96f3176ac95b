#include "analyses/board/net_roles.hpp"

#include "formats/files/text.hpp"

#include <algorithm>
#include <cctype>

namespace fieldline {
namespace {

constexpr double leastDecoupling = 1e-9;  // F
constexpr double leastPlaneArea = 100e-6; // m2

/// What a net's name says of it. VIN and VREF may as well be signals.
enum class NameHint { none, ground, supply, perhapsSupply };

bool isOneOf(std::string_view word, std::string_view list) {
    return std::ranges::count(words(list), word) > 0;
}

bool beginsWithOneOf(std::string_view word, std::string_view list) {
    return std::ranges::any_of(words(list),
                               [&](std::string_view start) { return word.starts_with(start); });
}

/// As in 5v, 3v3, p3v3, v3p3 and 12va.
bool namesAVoltage(std::string_view word) {
    const std::size_t digit = word.find_first_of("0123456789");
    const std::size_t after = word.find_first_not_of("0123456789.", digit);
    return after != std::string_view::npos && digit <= 1 &&
           (word[after] == 'v' || (word[0] == 'v' && word[after] == 'p'));
}

NameHint hintOf(const std::string& name) {
    // KiCad names a net without a label after one of its pins, in brackets.
    if (contains(name, "-(")) {
        return NameHint::none;
    }
    std::string leaf = lowered(name.substr(name.rfind('/') + 1));
    std::ranges::replace_if(
        leaf, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '.'; }, ' ');
    NameHint hint = NameHint::none;
    for (const std::string_view word : words(leaf)) {
        if (beginsWithOneOf(word, "sens sns det mon meas fault flt") ||
            isOneOf(word, "en enable on off ok good pg pgood fb adc div sel ctl ctrl set sw")) {
            return NameHint::none;
        }
        const bool saysGround =
            word.size() <= 7 && contains(word, "gnd") && !contains(word, "vgnd");
        if (saysGround || isOneOf(word, "ground earth chassis 0v vss vssa vssd avss dvss masse")) {
            hint = NameHint::ground;
        } else if (hint != NameHint::ground &&
                   (namesAVoltage(word) || contains(word, "vcc") || contains(word, "vdd") ||
                    beginsWithOneOf(word, "vee vbus vbat vsys vusb vcore vio batt"))) {
            hint = NameHint::supply;
        } else if (hint == NameHint::none &&
                   beginsWithOneOf(word, "vin vout vref vreg vpp vaa pwr power")) {
            hint = NameHint::perhapsSupply;
        }
    }
    return hint;
}

bool drivesASignal(std::string_view pinType) {
    return isOneOf(pinType, "output tri_state open_collector open_emitter");
}

struct NetSigns {
    NameHint hint = NameHint::none;
    double pourArea = 0;
    std::size_t parts = 0;
    std::size_t groundPins = 0;
    bool hasPowerPin = false;
    bool hasOutputPin = false;

    [[nodiscard]] bool hasPlane() const { return pourArea >= leastPlaneArea; }

    /// Its pins say so, whatever its name and its capacitors suggest.
    [[nodiscard]] bool isSurelySignal() const {
        return hasOutputPin && !hasPowerPin && !hasPlane();
    }
};

std::vector<NetSigns> signsOf(const Board& board, const std::vector<BoardPart>& parts) {
    std::vector<NetSigns> signs(board.nets.size());
    for (std::size_t net = 1; net < signs.size(); ++net) {
        signs[net].hint = hintOf(board.nets[net].name);
    }
    for (const Pour& pour : board.pours) {
        signs[pour.net].pourArea += pour.isFilled ? std::abs(signedArea(pour.outline)) : 0;
    }
    for (const BoardPart& part : parts) {
        for (const PadIndex pad : part.pads) {
            const Land& land = board.land(pad);
            const bool isPower = land.pinType.starts_with("power");
            NetSigns& net = signs[pad.net];
            ++net.parts;
            net.hasPowerPin |= isPower && part.isFitted;
            net.hasOutputPin |= part.isFitted && drivesASignal(land.pinType);
            net.groundPins += isPower && hintOf(land.pinFunction) == NameHint::ground ? 1 : 0;
        }
    }
    signs.front() = {};
    return signs;
}

/// The net with most pins that are named as ground; or with the largest plane; or with most pads,
/// if they are many.
std::optional<std::size_t> unnamedGround(const std::vector<NetSigns>& signs) {
    constexpr std::size_t manyPads = 6;
    const auto weight = [](const NetSigns& net) {
        return std::tuple{net.hint != NameHint::supply, net.groundPins,
                          net.hasPlane() ? net.pourArea : 0, net.parts};
    };
    const auto best = std::ranges::max_element(signs, {}, weight);
    const auto rivals = std::ranges::count_if(signs, [&](const NetSigns& net) {
        return net.hint != NameHint::supply && net.parts >= best->parts;
    });
    const bool hasSignals = std::ranges::count_if(signs, &NetSigns::parts) > 1;
    if (best->hint != NameHint::supply &&
        (best->groundPins > 0 || best->hasPlane() ||
         (best->parts >= manyPads && rivals == 1 && hasSignals))) {
        return best - signs.begin();
    }
    return std::nullopt;
}

/// For each net, its capacitors to a ground.
std::vector<int> decouplingOf(const std::vector<BoardPart>& parts,
                              const std::vector<NetRole>& roles) {
    std::vector<int> capacitors(roles.size());
    for (const BoardPart& part : parts) {
        for (const TwoTerminal& element : part.elements) {
            if (element.kind == PartKind::capacitor &&
                (element.value >= leastDecoupling || part.unread)) {
                capacitors[element.first.net] +=
                    roles[element.second.net] == NetRole::ground ? 1 : 0;
                capacitors[element.second.net] +=
                    roles[element.first.net] == NetRole::ground ? 1 : 0;
            }
        }
    }
    return capacitors;
}

/// A filter on a signal has a capacitor or two, so a net that nothing else marks needs more.
bool isSupply(const NetSigns& net, int capacitors) {
    if (net.hint == NameHint::supply || net.hasPowerPin) {
        return net.hasPlane() || capacitors > 0;
    }
    if (net.hint == NameHint::perhapsSupply) {
        return net.hasPlane() || capacitors >= 3;
    }
    return capacitors >= (net.hasPlane() ? 1 : 4);
}

} // namespace

std::vector<NetRole> netRoles(const Board& board, const std::vector<BoardPart>& parts,
                              const std::vector<NetOverride>& overrides) {
    const std::vector<NetSigns> signs = signsOf(board, parts);
    std::vector<NetRole> roles(signs.size(), NetRole::signal);
    std::vector<bool> isGiven(signs.size());
    for (std::size_t net = 1; net < roles.size(); ++net) {
        if (const NetOverride* line =
                lastMatch(overrides, &NetOverride::nets, board.nets[net].name)) {
            roles[net] = line->role;
            isGiven[net] = true;
        } else if (signs[net].isSurelySignal()) {
            isGiven[net] = true;
        } else if (signs[net].hint == NameHint::ground) {
            roles[net] = NetRole::ground;
        }
    }
    if (std::ranges::count(roles, NetRole::ground) == 0) {
        if (const std::optional<std::size_t> net = unnamedGround(signs); net && !isGiven[*net]) {
            roles[*net] = NetRole::ground;
        }
    }
    const std::vector<int> capacitors = decouplingOf(parts, roles);
    for (std::size_t net = 1; net < roles.size(); ++net) {
        if (!isGiven[net] && roles[net] == NetRole::signal &&
            isSupply(signs[net], capacitors[net])) {
            roles[net] = NetRole::supply;
        }
    }
    return roles;
}

} // namespace fieldline
