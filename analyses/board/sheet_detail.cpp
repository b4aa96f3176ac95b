#include "analyses/board/sheet_detail.hpp"

#include "analyses/board/return_layout.hpp"
#include "analyses/board/sheet_sweep.hpp"
#include "analyses/parallel.hpp"

#include <fmt/core.h>

#include <set>

namespace fieldline {
namespace {

double interpolated(const std::map<double, double>& curve, double frequency) {
    const auto above = curve.lower_bound(frequency);
    if (above == curve.begin() || above == curve.end()) {
        return curve.empty() ? 0 : (above == curve.end() ? curve.rbegin()->second : above->second);
    }
    const auto below = std::prev(above);
    return std::lerp(below->second, above->second,
                     (frequency - below->first) / (above->first - below->first));
}

int layerAt(const NetModel& copper, Point place) {
    std::pair<double, int> nearest{HUGE_VAL, 0};
    for (const TrackTube& tube : copper.tubes) {
        for (std::size_t i = 1; i < tube.path.size(); ++i) {
            nearest = std::min(nearest, {distanceFromWay(tube.path[i - 1], tube.path[i], place),
                                         tube.strip.layer});
        }
    }
    return nearest.second;
}

// A current that turns in the plane is drawn along the long axis of its ellipse.
std::vector<ReturnCurrent::Cell> cellsOf(const SheetMesh& sheet,
                                         const SheetProblem::Currents& currents) {
    const double densest = currents.cells.rowwise().norm().maxCoeff();
    std::vector<ReturnCurrent::Cell> cells;
    for (Index i = 0; i < sheet.cells(); ++i) {
        const Patch& patch = sheet.moments().charges[i];
        const double scale = std::sqrt(sheet.area(i) / (patch.length * patch.width)) / 2;
        const Point along = scale * patch.moment();
        const Point across = scale * patch.width * leftOf(patch.axis);
        const double angle =
            radians(Polarised{currents.cells(i, 0), currents.cells(i, 1)}.bestPsi());
        cells.push_back({{patch.centre - along - across, patch.centre + along - across,
                          patch.centre + along + across, patch.centre - along + across},
                         densest > 0 ? currents.cells.row(i).norm() / densest : 0,
                         {std::cos(angle), std::sin(angle)}});
    }
    return cells;
}

struct NearBorder {
    double distance = HUGE_VAL;
    const Pour* pour = nullptr;
    std::vector<Point> ring;
    std::size_t side = 0;
};

NearBorder nearestBorder(const std::vector<const Pour*>& pours, Point place) {
    NearBorder nearest;
    for (const Pour* pour : pours) {
        for (const std::vector<Point>& ring : CopperMap::rings(*pour)) {
            const double before = nearest.distance;
            for (std::size_t i = 0; i < ring.size(); ++i) {
                const double distance =
                    distanceFromWay(ring[i], ring[(i + 1) % ring.size()], place);
                if (distance < nearest.distance) {
                    nearest = {distance, pour, {}, i};
                }
            }
            if (nearest.distance < before) {
                nearest.ring = ring;
            }
        }
    }
    return nearest;
}

/// All of an opening; of an outline, the sides on end that come within `reach` of the place.
std::vector<Point> lineAlong(const NearBorder& border, Point place, double reach) {
    const std::vector<Point>& ring = border.ring;
    const std::size_t size = ring.size();
    const auto isNear = [&](std::size_t side) {
        return signedArea(ring) < 0 ||
               distanceFromWay(ring[side % size], ring[(side + 1) % size], place) < reach;
    };
    std::size_t first = border.side + size;
    std::size_t last = first;
    while (last - first + 1 < size && (isNear(first - 1) || isNear(last + 1))) {
        isNear(first - 1) ? --first : ++last;
    }
    std::vector<Point> line;
    for (std::size_t i = first; i <= last + 1; ++i) {
        line.push_back(ring[i % size]);
    }
    return line;
}

} // namespace

void SheetDetail::add(const NetModel& copper, const SheetCircuit& circuit, const SheetPeaks& found,
                      VictimExposure& exposure) {
    for (std::size_t port = 0; !found.empty() && port < exposure.front().size(); ++port) {
        std::vector<std::map<double, double>> curves(found.size());
        std::set<double> frequencies;
        for (std::size_t i = 0; i < found.size(); ++i) {
            for (const std::vector<SheetPeak>& band : found[i]) {
                for (const auto& point : band[port].curve) {
                    curves[i].insert(point);
                    frequencies.insert(point.first);
                }
            }
        }
        for (std::size_t i = 0; i < found.size(); ++i) {
            PortExposure& own = exposure[i][port];
            for (const double frequency : frequencies) {
                own.frequencies.push_back(frequency);
                own.curve.push_back(interpolated(curves[i], frequency));
            }
            const SheetPeak& highest = found[i][&highestOf(own.peaks) - own.peaks.data()][port];
            for (std::size_t piece = 0; piece < highest.pieces.size(); ++piece) {
                const auto [from, to] = highest.pieces[piece];
                own.route.push_back(
                    {from, to, layerAt(copper, 0.5 * (from + to)), highest.shares[piece]});
            }
            if (i == 0 && !own.route.empty()) {
                requests_[octaveTop(highest.stepTop)].push_back({&circuit, &highest, &own});
            }
        }
    }
}

void SheetDetail::solveReturnCurrents() const {
    for (const auto& entry : requests_) {
        const double top = entry.first;
        const std::vector<Request>& requests = entry.second;
        std::vector<SheetCircuit> circuits;
        circuits.reserve(requests.size());
        for (const Request& request : requests) {
            circuits.push_back(*request.circuit);
        }
        const MeshedBoard board(planner_, planner_.plan(top), substrate_, circuits, top);
        const DirectionGrid grid = board.directions(planner_.raster().axis(), top);
        const SheetProblem problem(board.sheet, board.matrix.value(), grid);
        parallelFor(requests.size(), [&](std::size_t i) {
            const SheetPeak& found = *requests[i].peak;
            const SheetProblem::Currents currents =
                problem.driven(found.peak.frequency, *board.circuits[i], found.weights);
            requests[i].exposure->returnCurrent = {cellsOf(board.sheet, currents),
                                                   causeOf(requests[i], currents.cables)};
        });
    }
}

// A current I along a length l receives I l for each V/m, which is weighed against the peak.
std::optional<ReturnCurrent::Cause> SheetDetail::causeOf(const Request& request,
                                                         const ComplexVector& cables) const {
    constexpr double blamedShare = 0.3;
    constexpr double edgeInHeights = 5;  // an edge raises the field by 3 dB within about this
    constexpr double drawnReach = 15e-3; // m
    const SheetPeak& found = *request.peak;
    if (Index cable = 0; cables.size() > 0) {
        const double current = cables.cwiseAbs().maxCoeff(&cable);
        const ReturnCopper::Cable& wire = cables_[cable].wire;
        const double length = std::min(wire.length / 2, lightSpeed / found.peak.frequency / pi);
        if (current * length > blamedShare * found.peak.worst.greatest) {
            return ReturnCurrent::Cause{"the cable on " + cables_[cable].connector,
                                        {wire.foot, wire.exit + 5e-3 * wire.direction}};
        }
    }
    const std::vector<RouteShare>& route = request.exposure->route;
    const auto firstWire = route.begin() + std::ptrdiff_t(found.piecesOfLines);
    double ofWires = 0;
    for (const RouteShare& piece : std::span(firstWire, route.end())) {
        ofWires += piece.share;
    }
    const bool isBare = ofWires > blamedShare;
    const RouteShare main =
        *std::ranges::max_element(isBare ? firstWire : route.begin(),
                                  isBare ? route.end() : firstWire, {}, &RouteShare::share);
    const Point place = 0.5 * (main.from + main.to);
    const Board& board = assembly_.board();
    const NearBorder border = nearestBorder(returnPours(assembly_, copper_), place);
    if (isBare && border.distance > drawnReach / 3) {
        return ReturnCurrent::Cause{"the loop of a track with no plane at " +
                                        kicadCoordinates(place),
                                    {main.from, main.to}};
    }
    if (border.pour == nullptr) {
        return std::nullopt;
    }
    const double height =
        std::abs(depthOf(board.stackup, main.layer) - depthOf(board.stackup, border.pour->layer));
    if (!isBare && border.distance > edgeInHeights * height) {
        return std::nullopt;
    }
    return ReturnCurrent::Cause{fmt::format("the {} {} on {} at {}", isBare ? "gap in" : "edge of",
                                            board.nets[border.pour->net].name,
                                            board.stackup.layers[border.pour->layer].name,
                                            kicadCoordinates(place)),
                                lineAlong(border, place, drawnReach)};
}

} // namespace fieldline
