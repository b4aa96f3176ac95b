#include "models/sheet/wire_mesh.hpp"

#include "models/nearest_point.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double straightWithin = 2e-4; // m
constexpr double leadWidth = 1e-3;      // m; as a strip, so a round lead of 0.5 mm
constexpr double noWay = 1e-6;          // m

/// Douglas and Peucker's simplification. Adds the corners after the first.
void addCorners(std::span<const Point> path, std::vector<Point>& corners) {
    const auto aside = [&](Point point) {
        return distanceFromWay(path.front(), path.back(), point);
    };
    const auto farthest = std::ranges::max_element(path, {}, aside);
    if (aside(*farthest) < straightWithin || farthest == path.end() - 1) {
        corners.push_back(path.back());
        return;
    }
    addCorners({path.begin(), farthest + 1}, corners);
    addCorners({farthest, path.end()}, corners);
}

/// The corners, and enough points between them.
std::vector<Point> subdivided(std::span<const Point> corners, double longest) {
    std::vector<Point> points{corners.front()};
    for (const Point corner : corners) {
        const Point start = points.back();
        const double length = norm(corner - start);
        const int count = length < noWay ? 0 : static_cast<int>(std::ceil(length / longest));
        for (int i = 1; i <= count; ++i) {
            points.push_back(start + double(i) / count * (corner - start));
        }
    }
    return points;
}

/// Where a segment ends at a node.
struct WireEnd {
    Index charge = 0;
    Point place;
    BasisFunction::Leg inwards; ///< from there to the segment's centre
};

class WireMesher {
public:
    explicit WireMesher(double longest) : longest_(longest) {}

    void addTrack(const BareTrack& track, const Substrate& substrate) {
        std::vector<Point> corners{track.path.front()};
        addCorners(track.path, corners);
        std::vector<Point> points = subdivided(corners, longest_);
        if (points.size() < 2) {
            points.push_back(points.front() + Point{noWay, 0});
        }
        MomentMesh& mesh = wires_.moments;
        std::optional<WireEnd> last;
        for (std::size_t i = 1; i < points.size(); ++i) {
            const Patch charge =
                Patch::between(points[i - 1], points[i], track.width, track.height);
            const auto endAt = [&](Point place) {
                const Patch half = Patch::between(place, charge.centre, track.width, track.height);
                return WireEnd{std::ssize(mesh.charges), place, mesh.addCurrent(half)};
            };
            const WireEnd start = endAt(points[i - 1]);
            const WireEnd end = endAt(points[i]);
            mesh.charges.push_back(charge);
            mesh.charges.back().substrateShare = substrate.shareAt(charge.centre);
            ++wires_.segments;
            if (last) {
                join(*last, start);
            } else {
                ends_[track.from].push_back(start);
            }
            last = end;
        }
        ends_[track.to].push_back(last.value());
    }

    // The cell's charge is copied, so that the wires are a whole mesh.
    void addPort(Index node, std::vector<Point> way, const SheetMesh& sheet) {
        MomentMesh& mesh = wires_.moments;
        const WireEnd end = ends_.at(node).front();
        const auto [cell, start] = sheet.nearestCell(way.front());
        BasisFunction port{std::ssize(mesh.charges), end.charge};
        mesh.charges.push_back(sheet.moments().charges[cell]);
        sheet.addLegWithin(cell, start, 1, mesh, port);
        way.insert(way.begin(), start);
        way.push_back(end.place);
        addLeads(way, mesh.charges[end.charge].height, port);
        port.legs.push_back(end.inwards);
        mesh.basis.insert(mesh.basis.begin() + std::ssize(wires_.portNodes), std::move(port));
        wires_.portNodes.push_back(node);
        wires_.portCells.push_back(cell);
    }

    WireMesh finish() {
        for (const auto& [node, ends] : ends_) {
            for (std::size_t i = 1; i < ends.size(); ++i) {
                join(ends.front(), ends[i]);
            }
        }
        return std::move(wires_);
    }

private:
    void addLeads(std::span<const Point> way, double height, BasisFunction& function) {
        const std::vector<Point> points = subdivided(way, longest_);
        for (std::size_t i = 1; i < points.size(); ++i) {
            function.legs.push_back(wires_.moments.addCurrent(
                Patch::between(points[i - 1], points[i], leadWidth, height)));
        }
    }

    void join(const WireEnd& first, const WireEnd& second) {
        BasisFunction function{first.charge, second.charge, {{first.inwards.current, -1}}};
        addLeads(std::array{first.place, second.place}, wires_.moments.charges[first.charge].height,
                 function);
        function.legs.push_back(second.inwards);
        wires_.moments.basis.push_back(std::move(function));
    }

    double longest_;
    WireMesh wires_;
    std::map<Index, std::vector<WireEnd>> ends_;
};

} // namespace

WireMesh meshWires(const SheetCircuit& circuit, const SheetMesh& sheet, const Substrate& substrate,
                   double longest) {
    WireMesher mesher(longest);
    for (const BareTrack& track : circuit.bareTracks) {
        mesher.addTrack(track, substrate);
    }
    for (const auto& [node, way] : circuit.returnWays) {
        mesher.addPort(node, way, sheet);
    }
    return mesher.finish();
}

} // namespace fieldline
