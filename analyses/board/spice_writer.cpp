#include "analyses/board/spice_writer.hpp"

#include "formats/files/text.hpp"
#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"
#include "plugin/cards/parameters.hpp"

#include <fmt/format.h>

#include <numeric>

namespace fieldline {
namespace {

std::string spiceLength(double metres) {
    return show(std::round(metres * 1e9) / 1e6, 10) + "m";
}

const char* fieldPin(Side side) {
    return side == Side::shielded ? "0" : (side == Side::front ? "front" : "back");
}

} // namespace

std::string spiceName(std::string_view text) {
    std::string name;
    for (const char letter : text) {
        const bool plain = letter > 0 && std::isalnum(letter) != 0;
        name += plain ? letter : (letter == '+' ? 'p' : (letter == '-' ? 'm' : '_'));
    }
    name.erase(0, name.find_first_not_of('_'));
    return name.empty() || std::isdigit(name.front()) != 0 ? "n_" + name : name;
}

std::string unusedName(const std::string& wanted, std::set<std::string>& used) {
    std::string name = wanted;
    for (int copy = 2; !used.insert(lowered(name)).second; ++copy) {
        name = fmt::format("{}_{}", wanted, copy);
    }
    return name;
}

std::string spiceCard(const std::vector<std::string>& words) {
    std::string text;
    std::size_t column = 0;
    for (const std::string& word : words) {
        if (column > 0 && column + word.size() > 96) {
            text += "\n+";
            column = 1;
        }
        text += (column > 0 ? " " : "") + word;
        column += word.size() + 1;
    }
    return text + "\n";
}

std::string cardWithPins(const std::string& before, std::vector<std::string> pins,
                         const std::string& after) {
    pins.insert(pins.begin(), before);
    if (!after.empty()) {
        pins.push_back(after);
    }
    return spiceCard(pins);
}

std::string partCard(const LumpedPart& part, const std::string& name, const std::string& from,
                     const std::string& to) {
    if (part.kind == LumpedPart::Kind::inductor) {
        // The resistance lets a loop of inductors have an operating point.
        return fmt::format("L{0} {1} {0} {3}n\nR{0} {0} {2} 1u\n", name, from, to,
                           show(part.value * 1e9));
    }
    return fmt::format("{}{} {} {} {}\n", part.kind == LumpedPart::Kind::resistor ? 'R' : 'C', name,
                       from, to, show(part.value));
}

std::string spiceComment(const std::string& remark) {
    return "* " + oneLine(remark) + "\n";
}

std::vector<std::string> SpiceWriter::nameNodes(const NetModel& model, char prefix,
                                                std::vector<std::size_t> order) {
    if (order.empty()) {
        order.resize(model.ports.size());
        std::iota(order.begin(), order.end(), 0);
    }
    std::vector<std::string> names(model.nodes);
    for (const std::size_t index : order) {
        const Port& port = model.ports[index];
        pins.push_back(newNode(spiceName(port.pad)));
        if (names[port.node].empty()) {
            names[port.node] = pins.back();
        } else {
            text += fmt::format("Rjoin{} {} {} 1u\n", pins.size(), names[port.node], pins.back());
        }
    }
    for (int node = 0; node < model.nodes; ++node) {
        if (names[node].empty()) {
            names[node] = newNode(fmt::format("{}{}", prefix, node));
        }
    }
    return names;
}

void SpiceWriter::addNet(const NetModel& model, const std::vector<std::string>& nodes) {
    for (const TrackTube& tube : model.tubes) {
        addLine(tube, tube.strip, nodes[tube.from] + " " + nodes[tube.to], "fl_taylor",
                {"w=" + spiceLength(tube.strip.width)});
    }
    addParts(model.parts, nodes, "via");
}

void SpiceWriter::addParts(const std::vector<LumpedPart>& parts,
                           const std::vector<std::string>& nodes, const char* inductorStem) {
    const auto nameOf = [&](Index node) {
        return node == groundNode ? "0" : nodes[node];
    };
    for (const LumpedPart& part : parts) {
        const char* const stem = part.kind == LumpedPart::Kind::inductor ? inductorStem : "part";
        text += partCard(part, fmt::format("{}{}", stem, ++parts_), nameOf(part.nodes.positive),
                         nameOf(part.nodes.negative));
    }
}

void SpiceWriter::addPair(const CoupledTube& pair, const std::vector<std::string>& first,
                          const std::vector<std::string>& second) {
    Strip strip = pair.first.strip;
    strip.gap = pair.gap;
    addLine(
        pair.first, strip,
        fmt::format("[{} {}] [{} {}]", first[pair.first.from], second[pair.second.from],
                    first[pair.first.to], second[pair.second.to]),
        "fl_mtl",
        {fmt::format("w=[{} {}]", spiceLength(strip.width), spiceLength(pair.second.strip.width)),
         fmt::format("offset=[0 {}]", spiceLength(pair.first.seen({0, pair.offset}).y))});
}

void SpiceWriter::addLine(const TrackTube& tube, const Strip& strip, const std::string& ports,
                          const std::string& model, const std::vector<std::string>& widths) {
    ++lines_;
    text += spiceComment(fmt::format("{:.2f} mm on {} from {}", 1e3 * tube.route().length(),
                                     board_.stackup.layers[strip.layer].name,
                                     kicadCoordinates(tube.path.front())));
    text +=
        fmt::format("A{0} {1} {2} line{0}\n", lines_, isLit_ ? fieldPin(strip.side) : "0", ports);
    std::vector<std::string> words{fmt::format(".model line{}", lines_)};
    for (const Point corner : tube.route().corners()) {
        words.push_back(spiceLength(corner.x) + " " + spiceLength(corner.y));
    }
    words[1] = model + "(path=[" + words[1];
    words.back() += "]";
    words.insert(words.end(), widths.begin(), widths.end());
    for (const auto& [name, value] : strip.parameters()) {
        const Parameter& parameter =
            *findParameter(model == "fl_mtl" ? ModelKind::mtl : ModelKind::taylor, name);
        const std::string shown =
            std::string_view(parameter.unit) == "m" ? spiceLength(value) : show(value);
        words.push_back(parameter.type == ValueType::vector ? fmt::format("{}=[{}]", name, shown)
                                                            : fmt::format("{}={}", name, shown));
    }
    words.back() += isLit_ ? "" : ")";
    if (isLit_) {
        words.emplace_back("theta={theta} phi={phi} psi={psi})");
    }
    text += spiceCard(words);
}

std::string withFreeAngles(const std::string& name, const SpiceWriter& body, const BandPeak& peak) {
    const std::string angles = fmt::format("theta={:.2f} phi={:.2f} psi={:.2f}", peak.worst.theta,
                                           peak.worst.phi, peak.worst.psi);
    const bool front = Side(peak.face) == Side::front;
    std::string text = spiceComment(
        fmt::format("The pin \"field\" exposes the {}; the default angles are the worst.",
                    front ? "front" : "back"));
    text += cardWithPins(".subckt " + name + " field", body.pins, angles);
    text += cardWithPins(front ? "Xsides field 0" : "Xsides 0 field", body.pins,
                         name + "_sides theta={theta} phi={phi} psi={psi}");
    text += ".ends\n\n";
    text += spiceComment(
        "Tie the side that is not exposed to 0. Paths have KiCad's x and, on the front, -y;");
    text += spiceComment(
        "the back is seen from behind, and has +y. Comments give KiCad's coordinates.");
    text += cardWithPins(".subckt " + name + "_sides front back", body.pins, angles);
    return text + body.text + ".ends\n\n";
}

} // namespace fieldline
