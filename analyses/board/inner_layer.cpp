#include "analyses/board/inner_layer.hpp"

#include <algorithm>
#include <utility>

namespace fieldline {
namespace {

constexpr double breakoutLength = 0.75e-3; // m from the pad, to which up to one step adds
constexpr double breakoutStep = 0.25e-3;   // m

bool isNearSurfacePad(const Net& net, Point point, int layer) {
    return std::ranges::any_of(net.lands, [&](const Land& land) {
        return land.drill == 0 && land.isOn(layer) && land.distanceTo(point) < breakoutLength;
    });
}

Land viaThrough(Point place, int lastLayer) {
    Land via;
    via.centre = place;
    via.width = via.height = 0.5e-3;
    via.cornerRadius = via.width / 2;
    via.drill = 0.3e-3;
    via.lastLayer = lastLayer;
    return via;
}

/// Adds one track of `original` to `moved`: on `layer`, but for the steps near a surface pad.
void addMovedTrack(Net& moved, const Net& original, const Track& track, int layer, int lastLayer) {
    const int steps = static_cast<int>(std::ceil(norm(track.end - track.start) / breakoutStep));
    Track piece = track;
    piece.end = track.start;
    for (int step = 1; step <= steps; ++step) {
        piece.start = piece.end;
        piece.end = track.start + double(step) / steps * (track.end - track.start);
        const bool startsNear = isNearSurfacePad(original, piece.start, track.layer);
        const bool endsNear = isNearSurfacePad(original, piece.end, track.layer);
        piece.layer = startsNear || endsNear ? track.layer : layer;
        if (startsNear != endsNear) {
            moved.lands.push_back(viaThrough(startsNear ? piece.end : piece.start, lastLayer));
        }
        if (step > 1 && moved.tracks.back().layer == piece.layer) {
            moved.tracks.back().end = piece.end;
        } else {
            moved.tracks.push_back(piece);
        }
    }
}

Net withTracksOn(const Net& original, int layer, int lastLayer) {
    Net moved = original;
    moved.tracks.clear();
    for (Land& land : moved.lands) {
        if (land.drill > 0) {
            land.firstLayer = std::min(land.firstLayer, layer);
            land.lastLayer = std::max(land.lastLayer, layer);
        }
    }
    for (const Track& track : original.tracks) {
        addMovedTrack(moved, original, track, layer, lastLayer);
    }
    return moved;
}

/// m2 between the exposed tracks and their planes, to which pickup is roughly proportional.
double exposedLoopArea(const std::vector<NetModel>& models) {
    double area = 0;
    for (const NetModel& model : models) {
        for (const TrackTube& tube : model.tubes) {
            area +=
                tube.strip.side == Side::shielded ? 0 : tube.route().length() * tube.strip.height;
        }
    }
    return area;
}

bool isWhole(const NetModel& moved, const NetModel& before) {
    const auto gaps = [](const NetModel& model) {
        return std::ranges::count(model.findings, Finding::Kind::unrouted, &Finding::kind);
    };
    const bool hasPlanes = std::ranges::any_of(before.tubes, &TrackTube::hasPlane);
    return gaps(moved) <= gaps(before) && (moved.deservesFigure || !hasPlanes);
}

bool runsThroughPour(const Net& net, int layer, const CopperMap& copper) {
    return std::ranges::any_of(net.tracks, [&](const Track& track) {
        return track.layer != layer && !copper.at(layer, 0.5 * (track.start + track.end)).empty();
    });
}

} // namespace

std::optional<MovedNets> movedInwards(Board& board, const CopperMap& copper,
                                      const std::vector<NetModel>& models) {
    const int lastLayer = board.stackup.size() - 1;
    const auto cost = [](const MovedNets& nets) {
        return std::pair{nets.cutsPlane, exposedLoopArea(nets.models)};
    };
    std::optional<MovedNets> best;
    for (int layer = 1; layer < lastLayer; ++layer) {
        MovedNets moved{layer};
        for (const NetModel& before : models) {
            Net& net = board.nets[before.net];
            moved.cutsPlane |= runsThroughPour(net, layer, copper);
            Net original = std::exchange(net, withTracksOn(net, layer, lastLayer));
            moved.models.push_back(modelNet(board, before.net, copper));
            net = std::move(original);
        }
        if (std::ranges::equal(moved.models, models, isWhole) &&
            (!best || cost(moved) < cost(*best))) {
            best = std::move(moved);
        }
    }
    return best;
}

} // namespace fieldline
