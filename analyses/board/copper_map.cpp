#include "analyses/board/copper_map.hpp"

#include "analyses/board/junctions.hpp"
#include "analyses/board/pour_outline.hpp"
#include "formats/files/text.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS // Boost.Geometry 1.74 includes one of them itself
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

namespace fieldline {
namespace {

namespace spatial = boost::geometry::index;
using Corner = boost::geometry::model::point<double, 2, boost::geometry::cs::cartesian>;
using Box = boost::geometry::model::box<Corner>;
using BoxTree = spatial::rtree<std::pair<Box, std::size_t>, spatial::linear<16>>;

/// m. A piece with less area than this times its diagonal is a sliver.
constexpr double narrowestPlane = 1e-3;
constexpr double notableIsland = 50e-6; // m2

struct Border {
    const Pour* pour;
    const std::vector<Point>* ring;
    std::size_t side;

    [[nodiscard]] Point from() const { return (*ring)[side]; }

    [[nodiscard]] Point to() const { return (*ring)[(side + 1) % ring->size()]; }
};

Box boxOf(const Bounds& bounds) {
    return {{bounds.low.x, bounds.low.y}, {bounds.high.x, bounds.high.y}};
}

Box boxAround(Point first, Point second, double margin = 0) {
    return boxOf(boundsOf(std::array{first, second}, margin));
}

std::vector<BoxTree::value_type> meeting(const BoxTree& tree, const Box& box) {
    std::vector<BoxTree::value_type> found;
    tree.query(spatial::intersects(box), std::back_inserter(found));
    return found;
}

bool isWhollyWithin(const Shape& shape, const std::vector<Point>& ring) {
    Shape line{ring};
    line.points.push_back(ring.front());
    return encloses(ring, shape.points.front()) && !line.touches(shape);
}

bool isNamedAsGround(const Net& net) {
    const std::string name = lowered(net.name);
    return contains(name, "gnd") || contains(name, "ground") || contains(name, "vss");
}

} // namespace

struct CopperMap::Piece {
    PourOutline outline;
    bool isSliver = false;
    bool isConnected = false;
};

struct CopperMap::Layer {
    std::vector<Border> borders;
    std::vector<Hole> holes;
    BoxTree borderBoxes;
    BoxTree holeBoxes;
    BoxTree pourBoxes;
};

std::vector<std::vector<Point>> CopperMap::rings(const Pour& pour) {
    return PourOutline(pour).rings;
}

CopperMap::CopperMap(const Board& board) : board_(board) {
    for (const Pour& pour : board.pours) {
        const double diagonal = norm(boundsOf(pour.outline).size());
        const bool isSliver = std::abs(signedArea(pour.outline)) < narrowestPlane * diagonal;
        pieces_.push_back({PourOutline(pour), isSliver});
    }
    for (int index = 0; index < board.stackup.size(); ++index) {
        addLayer(index);
    }
    findConnections();
}

CopperMap::~CopperMap() = default;

void CopperMap::addLayer(int index) {
    Layer& layer = layers_.emplace_back();
    std::vector<BoxTree::value_type> borderBoxes;
    std::vector<BoxTree::value_type> holeBoxes;
    std::vector<BoxTree::value_type> pourBoxes;
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
        const Pour& pour = board_.pours[i];
        if (pour.layer != index) {
            continue;
        }
        pourBoxes.emplace_back(boxOf(boundsOf(pour.outline)), i);
        for (const std::vector<Point>& ring : pieces_[i].outline.rings) {
            for (std::size_t side = 0; side < ring.size(); ++side) {
                const Border border{&pour, &ring, side};
                borderBoxes.emplace_back(boxAround(border.from(), border.to()),
                                         layer.borders.size());
                layer.borders.push_back(border);
            }
        }
        for (const std::vector<Point>& ring : pieces_[i].outline.smallHoles) {
            holeBoxes.emplace_back(boxOf(boundsOf(ring)), layer.holes.size());
            layer.holes.push_back({&pour, &ring});
        }
    }
    layer.borderBoxes = BoxTree(borderBoxes);
    layer.holeBoxes = BoxTree(holeBoxes);
    layer.pourBoxes = BoxTree(pourBoxes);
}

void CopperMap::findConnections() {
    bool hasGroundPour = false;
    for (std::size_t index = 1; index < board_.nets.size(); ++index) {
        const Net& net = board_.nets[index];
        if (!net.pours.empty()) {
            hasGroundPour = hasGroundPour || isNamedAsGround(net);
            for (const Pour* pour : connectedPours(board_, index, *this)) {
                pieces_[pour - board_.pours.data()].isConnected = true;
            }
        }
    }
    assumesConnections_ = hasGroundPour && std::ranges::any_of(board_.pours, &Pour::isFilled) &&
                          std::ranges::none_of(pieces_, &Piece::isConnected);
}

const CopperMap::Piece& CopperMap::pieceOf(const Pour& pour) const {
    return pieces_[&pour - board_.pours.data()];
}

bool CopperMap::isConnected(const Pour& pour) const {
    return pieceOf(pour).isConnected || (assumesConnections_ && pour.isFilled && pour.net != 0);
}

bool CopperMap::isPlane(const Pour& pour) const {
    return isConnected(pour) && !pieceOf(pour).isSliver;
}

std::vector<std::string> CopperMap::warnings() const {
    if (assumesConnections_) {
        return {"no pour reaches a pad of its net; all that have a net are taken as connected"};
    }
    for (const Pour& pour : board_.pours) {
        const double area = std::abs(signedArea(pour.outline));
        if (pour.isFilled && !isConnected(pour) && area > notableIsland) {
            return {
                fmt::format("copper that reaches no pad is taken for no plane and no shield, such "
                            "as {:.0f} mm2 on {} at {}",
                            1e6 * area, board_.stackup.layers[pour.layer].name,
                            kicadCoordinates(pour.outline.front()))};
        }
    }
    return {};
}

// A ray to the right crosses the border of a pour that covers the point an odd number of times.
std::vector<const Pour*> CopperMap::at(int layer, Point point) const {
    const Layer& copper = layers_[layer];
    const auto around = meeting(copper.pourBoxes, boxAround(point, point));
    double rayEnd = point.x;
    for (const auto& candidate : around) {
        rayEnd = std::max(rayEnd, candidate.first.max_corner().get<0>());
    }
    std::vector<const Pour*> covering;
    for (const auto& found : meeting(copper.borderBoxes, boxAround(point, {rayEnd, point.y}))) {
        const Border& border = copper.borders[found.second];
        if (crossesRay(border.from(), border.to(), point) &&
            std::erase(covering, border.pour) == 0) {
            covering.push_back(border.pour);
        }
    }
    // The ray may end within a pour that lies wholly to the right of the point.
    std::erase_if(covering, [&](const Pour* pour) {
        return std::ranges::none_of(
            around, [&](const auto& entry) { return &board_.pours[entry.second] == pour; });
    });
    std::ranges::sort(covering);
    return covering;
}

const Pour* CopperMap::planeAt(int layer, Point point) const {
    const std::vector<const Pour*> pours = at(layer, point);
    const auto plane =
        std::ranges::find_if(pours, [&](const Pour* pour) { return isPlane(*pour); });
    return plane != pours.end() ? *plane : nullptr;
}

std::vector<const Pour*> CopperMap::touching(const Shape& shape, std::size_t net) const {
    const Layer& copper = layers_[shape.layer];
    const Bounds bounds = shape.bounds();
    const auto isOfNet = [&](const Pour* pour) {
        return pour->net == net && pour->isFilled;
    };
    if (std::ranges::none_of(meeting(copper.pourBoxes, boxOf(bounds)), [&](const auto& entry) {
            return isOfNet(&board_.pours[entry.second]);
        })) {
        return {};
    }
    std::vector<const Pour*> pours = at(shape.layer, shape.points.front());
    std::erase_if(pours, std::not_fn(isOfNet));
    for (const Hole& hole : holesWithin(shape.layer, bounds)) {
        if (isOfNet(hole.pour) && isWhollyWithin(shape, *hole.ring)) {
            std::erase(pours, hole.pour);
        }
    }
    for (const auto& found : meeting(copper.borderBoxes, boxOf(bounds))) {
        const Border& border = copper.borders[found.second];
        if (isOfNet(border.pour) && std::ranges::count(pours, border.pour) == 0 &&
            shape.touches({{border.from(), border.to()}})) {
            pours.push_back(border.pour);
        }
    }
    return pours;
}

// The pour with fewer corners asks, since a board's ground has a great many.
std::vector<const Pour*> CopperMap::touching(const Pour& pour) const {
    constexpr double margin = 1e-6; // m
    const Layer& copper = layers_[pour.layer];
    const auto isPartner = [&](const Pour* other) {
        return other != &pour && other->net == pour.net && other->isFilled;
    };
    std::set<const Pour*> pours;
    const Point corner = pour.outline.front();
    std::ranges::copy(touching({{corner}, margin, false, pour.layer}, pour.net),
                      std::inserter(pours, pours.end()));
    pours.erase(&pour);
    const auto around = meeting(copper.pourBoxes, boxOf(boundsOf(pour.outline, margin)));
    if (std::ranges::none_of(around, [&](const auto& entry) {
            const Pour& other = board_.pours[entry.second];
            return isPartner(&other) && other.outline.size() >= pour.outline.size();
        })) {
        return {pours.begin(), pours.end()};
    }
    for (const std::vector<Point>& ring : pieceOf(pour).outline.rings) {
        for (std::size_t side = 0; side < ring.size(); ++side) {
            const Border own{&pour, &ring, side};
            const Shape line{{own.from(), own.to()}, margin};
            for (const auto& found : meeting(copper.borderBoxes, boxOf(line.bounds()))) {
                const Border& other = copper.borders[found.second];
                if (isPartner(other.pour) && line.touches({{other.from(), other.to()}})) {
                    pours.insert(other.pour);
                }
            }
        }
    }
    return {pours.begin(), pours.end()};
}

std::vector<CopperMap::Crossing> CopperMap::crossings(int layer, Point from, Point to) const {
    std::vector<Crossing> crossings;
    for (const auto& found : meeting(layers_[layer].borderBoxes, boxAround(from, to))) {
        const Border& border = layers_[layer].borders[found.second];
        if (const auto share = crossingShare(from, to, border.from(), border.to())) {
            crossings.push_back({*share, border.pour, border.ring, border.side});
        }
    }
    return crossings;
}

double CopperMap::distanceToPlane(int layer, Point point, double reach) const {
    double distance = reach;
    for (const auto& found : meeting(layers_[layer].borderBoxes, boxAround(point, point, reach))) {
        const Border& border = layers_[layer].borders[found.second];
        if (isPlane(*border.pour)) {
            distance = std::min(distance, distanceFromWay(border.from(), border.to(), point));
        }
    }
    return distance;
}

std::vector<CopperMap::Hole> CopperMap::holesWithin(int layer, const Bounds& bounds) const {
    std::vector<Hole> holes;
    for (const auto& found : meeting(layers_[layer].holeBoxes, boxOf(bounds))) {
        holes.push_back(layers_[layer].holes[found.second]);
    }
    return holes;
}

} // namespace fieldline
