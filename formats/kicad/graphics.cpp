#include "formats/kicad/graphics.hpp"

#include "formats/kicad/polygons.hpp"

#include <set>

namespace fieldline {
namespace {

using Cluster = std::vector<const CopperGraphic*>;

void addAsCopper(Board& board, const Shape& shape, std::size_t index) {
    if (shape.isFilled) {
        for (std::vector<Point>& outline : piecesOf({shape})) {
            board.addPour({index, shape.layer, true, std::move(outline)});
        }
        return;
    }
    Net& net = board.nets[index];
    for (std::size_t i = 1; shape.radius > 0 && i < shape.points.size(); ++i) {
        net.tracks.push_back({shape.points[i - 1], shape.points[i], 2 * shape.radius, shape.layer});
        net.length += norm(shape.points[i] - shape.points[i - 1]);
    }
}

/// Graphics that touch each other.
std::vector<Cluster> clustersOf(const std::vector<CopperGraphic>& graphics) {
    std::vector<std::pair<const CopperGraphic*, Bounds>> rest;
    rest.reserve(graphics.size());
    for (const CopperGraphic& graphic : graphics) {
        rest.emplace_back(&graphic, graphic.shape.bounds());
    }
    std::vector<Cluster> clusters;
    while (!rest.empty()) {
        Cluster& cluster = clusters.emplace_back(1, rest.back().first);
        rest.pop_back();
        for (std::size_t i = 0; i < cluster.size(); ++i) {
            const Shape& shape = cluster[i]->shape;
            const Bounds bounds = shape.bounds();
            const auto reached = std::partition(rest.begin(), rest.end(), [&](const auto& entry) {
                const Shape& other = entry.first->shape;
                return other.layer != shape.layer || !overlap(bounds, entry.second) ||
                       !shape.touches(other);
            });
            for (auto entry = reached; entry != rest.end(); ++entry) {
                cluster.push_back(entry->first);
            }
            rest.erase(reached, rest.end());
        }
    }
    return clusters;
}

/// The pads, vias and tracks of all nets.
class NetCopper {
public:
    explicit NetCopper(const Board& board) {
        for (std::size_t net = 1; net < board.nets.size(); ++net) {
            for (const Land& land : board.nets[net].lands) {
                for (int layer = land.firstLayer; layer <= land.lastLayer; ++layer) {
                    for (const Shape& shape : land.copperOn(layer)) {
                        items_.push_back({shape.bounds(), shape, net});
                    }
                }
            }
            for (const Track& track : board.nets[net].tracks) {
                const Shape shape{{track.start, track.end}, track.width / 2, false, track.layer};
                items_.push_back({shape.bounds(), shape, net});
            }
        }
    }

    [[nodiscard]] std::set<std::size_t> netsTouching(const Cluster& cluster) const {
        std::set<std::size_t> nets;
        for (const CopperGraphic* graphic : cluster) {
            const Bounds bounds = graphic->shape.bounds();
            for (const Item& item : items_) {
                if (overlap(bounds, item.bounds) && item.shape.layer == graphic->shape.layer &&
                    !nets.contains(item.net) && item.shape.touches(graphic->shape)) {
                    nets.insert(item.net);
                }
            }
        }
        return nets;
    }

private:
    struct Item {
        Bounds bounds;
        Shape shape;
        std::size_t net;
    };

    std::vector<Item> items_;
};

/// The length of its lines, and the extent of its filled shapes.
double drawnLength(const Cluster& cluster) {
    double length = 0;
    for (const CopperGraphic* graphic : cluster) {
        const Shape& shape = graphic->shape;
        length += shape.isFilled ? shape.bounds().longerSide() : 0;
        for (std::size_t i = 1; !shape.isFilled && i < shape.points.size(); ++i) {
            length += norm(shape.points[i] - shape.points[i - 1]);
        }
    }
    return length;
}

/// Returns whether the footprint now joins pads that the cluster touches.
bool tiePads(Board& board, Footprint& footprint, const Cluster& cluster) {
    std::set<std::string> names;
    for (const PadIndex pad : footprint.pads) {
        if (std::ranges::any_of(cluster, [&](const CopperGraphic* graphic) {
                return board.land(pad).touches(graphic->shape);
            })) {
            names.insert(board.land(pad).name);
        }
    }
    const bool isKnown = std::ranges::any_of(footprint.joinedPads, [&](const auto& group) {
        return std::ranges::includes(group, names);
    });
    if (names.size() > 1 && !isKnown) {
        footprint.joinedPads.emplace_back(names.begin(), names.end());
    }
    return names.size() > 1;
}

void addBridge(Board& board, const Cluster& cluster, const std::set<std::size_t>& nets) {
    constexpr double longestTie = 3e-3; // m; more is a line of its own, such as an antenna
    const std::optional<std::size_t> owner = cluster.front()->footprint;
    const bool isTie = owner && tiePads(board, board.footprints[*owner], cluster);
    const double length = drawnLength(cluster);
    if (isTie && length <= longestTie) {
        return;
    }
    for (const std::size_t net : nets) {
        board.nets[net].drawings.push_back(cluster.front()->shape.points.front());
        board.nets[net].drawnLength += isTie ? length : HUGE_VAL;
    }
}

} // namespace

void addGraphics(Board& board, std::vector<CopperGraphic> graphics) {
    for (const CopperGraphic& graphic : graphics) {
        if (graphic.net != 0) {
            addAsCopper(board, graphic.shape, graphic.net);
        }
    }
    std::erase_if(graphics, [](const CopperGraphic& graphic) { return graphic.net != 0; });
    if (graphics.empty()) {
        return;
    }
    const NetCopper copper(board);
    for (const Cluster& cluster : clustersOf(graphics)) {
        const std::set<std::size_t> nets = copper.netsTouching(cluster);
        if (nets.size() > 1) {
            addBridge(board, cluster, nets);
        } else if (!nets.empty()) {
            for (const CopperGraphic* graphic : cluster) {
                addAsCopper(board, graphic->shape, *nets.begin());
            }
        }
    }
}

} // namespace fieldline
