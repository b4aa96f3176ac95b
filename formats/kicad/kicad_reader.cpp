#include "formats/kicad/kicad_reader.hpp"

#include "formats/files/numbers.hpp"
#include "formats/kicad/footprints.hpp"
#include "formats/kicad/graphics.hpp"
#include "formats/kicad/lands.hpp"
#include "formats/kicad/zones.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace fieldline {
namespace {

class BoardReader {
public:
    BoardReader() { netNamed(""); }

    void read(Expression item) {
        const std::string_view kind = item.name();
        if (kind == "version") {
            version_ = item.number();
        } else if (kind == "general" && item.find("thickness")) {
            setThickness(readLength(item.require("thickness")));
        } else if (kind == "layers") {
            board_.stackup.readLayers(item, version_);
        } else if (kind == "setup" && item.find("stackup")) {
            board_.stackup.readMaterials(item.require("stackup"));
        } else if (kind == "net") {
            netFrom(item);
        } else if (kind == "segment" || kind == "arc") {
            addTrack(item);
        } else if (kind == "via") {
            const Land via = readVia(item, board_.stackup, requireCopper(item));
            board_.nets[netOf(item)].lands.push_back(via);
        } else if (kind == "footprint" || kind == "module") {
            addFootprint(item);
        } else if (kind == "zone") {
            addZone(item, {});
        } else if (kind.starts_with("gr_")) {
            addGraphic(item, {}, std::nullopt);
        }
    }

    Board take() {
        addGraphics(board_, std::move(graphics_));
        if (!unknownNets_.empty()) {
            board_.warnings.push_back(fmt::format(
                "net numbers that the board's table lacks: {}, such as {}. Their copper has no "
                "net, as in KiCad",
                unknownNets_.size(), unknownNets_.begin()->substr(0, 40)));
        }
        if (board_.nets.size() == 1) {
            board_.warnings.emplace_back("the board has no nets, so there is nothing to rank");
        }
        if (ellipses_ > 0) {
            board_.warnings.push_back(fmt::format(
                "ellipses on copper or on the board's edge are left out: {}", ellipses_));
        }
        return std::move(board_);
    }

private:
    void setThickness(double thickness) {
        if (thickness > 0) {
            board_.stackup.boardThickness = thickness;
            board_.stackup.hasBoardThickness = true;
        }
    }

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
            unknownNets_.insert(words[0]);
            return 0;
        }
        return byNumber_.at(words[0]);
    }

    std::size_t netOf(Expression item) {
        if (const std::string name = item.wordOf("net_name"); !name.empty()) {
            return netNamed(name);
        }
        const auto net = item.find("net");
        return net ? netFrom(*net) : 0;
    }

    [[nodiscard]] std::vector<int> requireCopper(Expression item) const {
        std::vector<int> layers = board_.stackup.layersOf(item);
        if (layers.empty()) {
            item.fail("lies on no copper layer that the board lists");
        }
        return layers;
    }

    void addTrack(Expression item) {
        const Polyline stroke = readStroke(item);
        const double width = readPositiveLength(item.require("width"));
        const int layer = requireCopper(item).front();
        Net& net = board_.nets[netOf(item)];
        net.length += stroke.length;
        for (std::size_t i = 1; i < stroke.points.size(); ++i) {
            net.tracks.push_back({stroke.points[i - 1], stroke.points[i], width, layer});
        }
    }

    void addFootprint(Expression item) {
        const Placement placement(item);
        const std::string reference = propertyOf(item, "reference").value_or("X");
        // Footprints that are not annotated share a reference, yet their pads are not one.
        const int uses = ++references_[reference];
        const std::string prefix = uses == 1 ? reference : fmt::format("{}~{}", reference, uses);
        Footprint footprint{.reference = prefix,
                            .value = propertyOf(item, "value").value_or(""),
                            .library = item.word(),
                            .centre = placement.origin,
                            .isFitted = isFitted(item)};
        for (const Expression part : item.parts()) {
            if (part.name() == "zone") {
                addZone(part, item.find("transform") ? placement : Placement());
            } else if (part.name().starts_with("fp_")) {
                addGraphic(part, placement, board_.footprints.size());
            }
        }
        addPads(item, placement, footprint);
        footprint.joinedPads = readJoinedPads(item, footprint, board_);
        if (item.wordOf("duplicate_pad_numbers_are_jumpers") == "no") {
            nameDistantPadsApart(footprint, board_);
        }
        board_.footprints.push_back(std::move(footprint));
    }

    void addPads(Expression item, const Placement& placement, Footprint& footprint) {
        int unnumbered = 0;
        for (const Expression part : item.parts()) {
            const auto layers =
                part.name() == "pad" ? board_.stackup.layersOf(part) : std::vector<int>();
            if (layers.empty()) {
                continue;
            }
            Land pad = readPad(part, placement, board_.stackup, layers);
            pad.name = footprint.reference + '.' +
                       (part.word().empty() ? fmt::format("pad{}", ++unnumbered) : part.word());
            const std::size_t net = netOf(part);
            footprint.pads.push_back({net, board_.nets[net].lands.size()});
            board_.nets[net].lands.push_back(std::move(pad));
        }
    }

    void addZone(Expression item, const Placement& frame) {
        for (Pour& pour : readZone(item, board_.stackup, version_, frame)) {
            pour.net = netOf(item);
            board_.addPour(std::move(pour));
        }
    }

    void addGraphic(Expression item, const Placement& placement,
                    std::optional<std::size_t> footprint) {
        const bool isEdge = item.wordOf("layer") == "Edge.Cuts";
        const std::vector<int> layers = board_.stackup.layersOf(item);
        if (!isEdge && layers.empty()) {
            return;
        }
        std::optional<Shape> shape = readShape(item, placement);
        if (!shape) {
            ellipses_ += item.name().substr(3).starts_with("ellipse") ? 1 : 0;
            return;
        }
        if (isEdge) {
            board_.edges.push_back(shape->points);
        }
        const std::size_t net = netOf(item);
        for (const int layer : layers) {
            shape->layer = layer;
            graphics_.push_back({*shape, net, footprint});
        }
    }

    Board board_;
    std::map<std::string, std::size_t> byName_;
    std::map<std::string, std::size_t> byNumber_{{"0", 0}};
    std::map<std::string, int> references_;
    double version_ = HUGE_VAL;
    std::vector<CopperGraphic> graphics_;
    std::set<std::string> unknownNets_;
    int ellipses_ = 0;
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
    if (!board.stackup.doubts.empty()) {
        board.warnings.push_back(
            fmt::format("the stack-up looks like a placeholder: {}. Pickup grows with a track's "
                        "height, so enter the real one in KiCad, or give --height and --er",
                        fmt::join(board.stackup.doubts, "; ")));
    }
    return board;
}

} // namespace fieldline
