#include "formats/kicad/kicad_reader.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/kicad/kicad_shapes.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace fieldline {
namespace {

/// The first format in which arcs have three points and fills have no stroke around them.
constexpr double oldestVersion = 20210101;

double positiveLength(Expression list) {
    const double length = readLength(list);
    if (length <= 0) {
        list.fail("is " + list.word() + ", which is not positive");
    }
    return length;
}

std::optional<std::string> propertyOf(Expression footprint, std::string_view name) {
    for (const Expression part : footprint.parts()) {
        if ((part.name() == "property" || part.name() == "fp_text") &&
            lowered(part.word(0)) == name) {
            return part.word(1);
        }
    }
    return std::nullopt;
}

class BoardReader {
public:
    BoardReader() { netNamed(""); }

    void read(Expression item) {
        const std::string_view kind = item.name();
        if (kind == "version" && item.number() < oldestVersion) {
            item.fail(item.word() +
                      " is of KiCad 5 or older; save the board with KiCad 6 or later");
        } else if (kind == "general" && item.find("thickness")) {
            board_.stackup.boardThickness = readLength(item.require("thickness"));
        } else if (kind == "layers") {
            board_.stackup.readLayers(item);
        } else if (kind == "setup" && item.find("stackup")) {
            board_.stackup.readMaterials(item.require("stackup"));
        } else if (kind == "net") {
            netFrom(item);
        } else if (kind == "segment" || kind == "arc") {
            addTrack(item);
        } else if (kind == "via") {
            addVia(item);
        } else if (kind == "footprint") {
            addFootprint(item);
        } else if (kind == "zone") {
            addZone(item);
        } else if (kind.starts_with("gr_")) {
            addGraphic(item);
        }
    }

    Board take() { return std::move(board_); }

private:
    std::size_t netNamed(const std::string& name) {
        const auto [entry, isNew] = byName_.try_emplace(name, board_.nets.size());
        if (isNew) {
            board_.nets.push_back({.name = name});
        }
        return entry->second;
    }

    /// (net 3 "name"), (net 3) or (net "name").
    std::size_t netFrom(Expression net) {
        const std::vector<std::string> words = net.words();
        if (words.size() > 1) {
            return byNumber_[words[0]] = netNamed(words[1]);
        }
        if (net.isQuoted(0) || !plainNumber(words[0])) {
            return netNamed(words[0]);
        }
        if (!byNumber_.contains(words[0])) {
            net.fail(words[0] + " is not in the board's table of nets");
        }
        return byNumber_.at(words[0]);
    }

    std::size_t netOf(Expression item) {
        if (const auto name = item.find("net_name")) {
            return netNamed(name->word());
        }
        const auto net = item.find("net");
        return net ? netFrom(*net) : 0;
    }

    [[nodiscard]] std::vector<int> copperLayers(Expression item) const {
        const auto list = item.find("layers") ? item.find("layers") : item.find("layer");
        std::vector<int> layers;
        const int count = board_.stackup.size();
        for (const std::string& name : list ? list->words() : std::vector<std::string>()) {
            for (int layer = 0; layer < count; ++layer) {
                const bool outer = layer == 0 || layer == count - 1;
                if (name == board_.stackup.layers[layer].name || name == "*.Cu" ||
                    name == (outer ? "F&B.Cu" : "*In.Cu")) {
                    layers.push_back(layer);
                }
            }
        }
        std::ranges::sort(layers);
        return layers;
    }

    [[nodiscard]] std::vector<int> requireCopper(Expression item) const {
        std::vector<int> layers = copperLayers(item);
        if (layers.empty()) {
            item.fail("lies on no copper layer that the board lists");
        }
        return layers;
    }

    void addTrack(Expression item) {
        const Polyline stroke = readStroke(item);
        const double width = positiveLength(item.require("width"));
        const int layer = requireCopper(item).front();
        Net& net = board_.nets[netOf(item)];
        net.length += stroke.length;
        for (std::size_t i = 1; i < stroke.points.size(); ++i) {
            net.tracks.push_back({stroke.points[i - 1], stroke.points[i], width, layer});
        }
    }

    void addVia(Expression item) {
        const std::vector<int> layers = requireCopper(item);
        const double size = positiveLength(item.require("size"));
        const double drill = item.find("drill") ? readLength(item.require("drill")) : 0;
        board_.nets[netOf(item)].lands.push_back({.centre = readPoint(item.require("at")),
                                                  .width = size,
                                                  .height = size,
                                                  .cornerRadius = size / 2,
                                                  .drill = drill > 0 ? drill : size / 2,
                                                  .firstLayer = layers.front(),
                                                  .lastLayer = layers.back()});
    }

    void addFootprint(Expression item) {
        const Placement placement(item);
        const std::string reference = propertyOf(item, "reference").value_or("X");
        // Footprints that are not annotated share a reference, yet their pads are not one.
        const int uses = ++references_[reference];
        const std::string prefix = uses == 1 ? reference : fmt::format("{}~{}", reference, uses);
        Footprint& footprint = board_.footprints.emplace_back();
        footprint.reference = prefix;
        footprint.value = propertyOf(item, "value").value_or("");
        footprint.library = item.word();
        footprint.centre = item.find("at") ? readPoint(item.require("at")) : Point{};
        int unnumbered = 0;
        for (const Expression part : item.parts()) {
            if (part.name() == "zone") {
                addZone(part);
            }
            const auto layers = part.name() == "pad" ? copperLayers(part) : std::vector<int>();
            if (layers.empty()) {
                continue;
            }
            Land pad = readPadShape(part, placement);
            pad.name = part.word().empty() ? fmt::format("{}.pad{}", prefix, ++unnumbered)
                                           : fmt::format("{}.{}", prefix, part.word());
            pad.firstLayer = layers.front();
            pad.lastLayer = layers.back();
            pad.pinType = part.find("pintype") ? part.require("pintype").word() : "";
            pad.pinFunction = part.find("pinfunction") ? part.require("pinfunction").word() : "";
            const std::size_t net = netOf(part);
            footprint.pads.push_back({net, board_.nets[net].lands.size()});
            board_.nets[net].lands.push_back(std::move(pad));
        }
    }

    void addPour(Pour pour) {
        board_.nets[pour.net].pours.push_back(board_.pours.size());
        board_.pours.push_back(std::move(pour));
    }

    void addZone(Expression item) {
        const std::vector<int> layers = copperLayers(item);
        const auto attributes = item.find("attr");
        if (layers.empty() || item.find("keepout") ||
            (attributes && attributes->find("teardrop"))) {
            return;
        }
        const std::size_t net = netOf(item);
        for (const Expression part : item.parts()) {
            if (part.name() == "filled_polygon") {
                for (const int layer : part.find("layer") ? copperLayers(part) : layers) {
                    addPour({net, layer, true, readOutline(part)});
                }
            }
        }
        if (!item.find("filled_polygon") && item.find("polygon")) {
            for (const int layer : layers) {
                addPour({net, layer, false, readOutline(item.require("polygon"))});
            }
        }
    }

    void addGraphic(Expression item) {
        const auto layer = item.find("layer");
        if (layer && layer->word() == "Edge.Cuts") {
            board_.edges.push_back(readGraphic(item));
        } else if (item.find("net") && !readGraphic(item).empty()) {
            board_.nets[netOf(item)].drawings.push_back(readGraphic(item).front());
        }
    }

    Board board_;
    std::map<std::string, std::size_t> byName_;
    std::map<std::string, std::size_t> byNumber_{{"0", 0}};
    std::map<std::string, int> references_;
};

} // namespace

Board readBoard(std::string_view text, const std::string& name, const StackupOverrides& overrides) {
    BoardReader reader;
    try {
        ExpressionReader items(text);
        const std::string_view kind = items.open();
        if (kind != "kicad_pcb") {
            throw InputError(fmt::format(
                "{} is not a KiCad board: it {}", name,
                kind.empty() ? "does not begin with (kicad_pcb"
                             : fmt::format("begins with ({}, not (kicad_pcb", kind.substr(0, 40))));
        }
        while (const std::optional<Expression> item = items.next()) {
            reader.read(*item);
        }
    } catch (const SyntaxError& error) {
        const auto line = std::count(text.data(), error.place, '\n') + 1;
        throw InputError(fmt::format("{}:{}: {}", name, line, error.reason));
    }
    Board board = reader.take();
    if (board.stackup.layers.empty()) {
        throw InputError(name + " lists no copper layers");
    }
    board.stackup.complete(overrides);
    return board;
}

} // namespace fieldline
