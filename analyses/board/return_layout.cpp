#include "analyses/board/return_layout.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// A pad joins the tracks that end on it.
void addGroundTracks(const Net& net, ReturnCopper& sheet, std::vector<double>& areaOnLayer) {
    for (const Track& track : net.tracks) {
        sheet.traces.push_back({track.start, track.end, track.width});
        areaOnLayer[track.layer] += track.width * norm(track.end - track.start);
    }
    for (const Land& land : net.lands) {
        const auto reaches = [&](const Track& track) {
            return std::min(land.distanceTo(track.start), land.distanceTo(track.end)) < track.width;
        };
        if (std::ranges::any_of(net.tracks, reaches)) {
            const Point axis = land.width > land.height ? land.axis : leftOf(land.axis);
            const Point half = std::abs(land.width - land.height) / 2 * axis;
            sheet.traces.push_back(
                {land.centre - half, land.centre + half, std::min(land.width, land.height)});
        }
    }
}

// As it acts over the band in which boards resonate. A choke or a bead becomes its resistance.
SeriesImpedance inSeries(const Impedance& part) {
    constexpr double typical = 3e8; // Hz
    if (part.capacitance > 0 && std::isinf(part.resistance) && std::isinf(part.inductance)) {
        return {part.seriesResistance, part.seriesInductance, 1 / part.capacitance};
    }
    const Complex impedance = part.at(typical);
    const double omega = 2 * pi * typical;
    return {impedance.real(), std::max(impedance.imag(), 0.0) / omega,
            std::max(-impedance.imag(), 0.0) * omega};
}

void addLinks(const Assembly& assembly, const CopperMap& copper, ReturnCopper& sheet) {
    const Board& board = assembly.board();
    const auto isOnSheet = [&](PadIndex pad) {
        if (assembly.roles()[pad.net] != NetRole::supply) {
            return assembly.roles()[pad.net] == NetRole::ground;
        }
        for (int layer = 0; layer < board.stackup.size(); ++layer) {
            const Pour* const plane = copper.planeAt(layer, board.land(pad).centre);
            if (plane != nullptr && plane->net == pad.net) {
                return true;
            }
        }
        return false;
    };
    for (const BoardPart& part : assembly.parts()) {
        for (const TwoTerminal& element : part.elements) {
            if (!element.impedance.isOpen() && isOnSheet(element.first) &&
                isOnSheet(element.second)) {
                sheet.links.push_back({board.land(element.first).centre,
                                       board.land(element.second).centre,
                                       inSeries(element.impedance)});
            }
        }
    }
}

} // namespace

std::vector<OutlineSide> sidesOf(const Board& board) {
    std::vector<std::vector<Point>> lines = board.edges;
    if (lines.empty()) {
        Bounds bounds;
        for (const Pour& pour : board.pours) {
            bounds.include(pour.outline);
        }
        for (const Net& net : board.nets) {
            for (const Land& land : net.lands) {
                bounds.include(land.centre);
            }
        }
        const auto [low, high] = bounds;
        lines.push_back({low, {high.x, low.y}, high, {low.x, high.y}, low});
    }
    std::vector<OutlineSide> sides;
    for (const std::vector<Point>& line : lines) {
        for (std::size_t i = 1; i < line.size(); ++i) {
            if (line[i - 1] != line[i]) {
                sides.emplace_back(line[i - 1], line[i]);
            }
        }
    }
    return sides;
}

double depthOf(const Stackup& stackup, int layer) {
    return layer == 0 ? 0 : stackup.between(0, layer).thickness;
}

std::vector<const Pour*> returnPours(const Assembly& assembly, const CopperMap& copper) {
    std::vector<const Pour*> planes;
    for (const Pour& pour : assembly.board().pours) {
        if (copper.isPlane(pour) ||
            (copper.isConnected(pour) && assembly.roles()[pour.net] == NetRole::ground)) {
            planes.push_back(&pour);
        }
    }
    const auto isSignal = [&](const Pour* pour) {
        return assembly.roles()[pour->net] == NetRole::signal;
    };
    if (!std::ranges::all_of(planes, isSignal)) {
        std::erase_if(planes, isSignal);
    }
    return planes;
}

ReturnCopper returnCopperOf(const Assembly& assembly, const CopperMap& copper) {
    const Board& board = assembly.board();
    const Stackup& stackup = board.stackup;
    ReturnCopper sheet;
    std::vector<double> areaOnLayer(stackup.size());
    for (const Pour* pour : returnPours(assembly, copper)) {
        sheet.areas.push_back(CopperMap::rings(*pour));
        areaOnLayer[pour->layer] += std::abs(signedArea(pour->outline));
    }
    for (std::size_t net = 1; net < board.nets.size(); ++net) {
        if (assembly.roles()[net] == NetRole::ground) {
            addGroundTracks(board.nets[net], sheet, areaOnLayer);
        }
    }
    addLinks(assembly, copper, sheet);
    const Dielectric slab = stackup.size() > 1 ? stackup.between(0, stackup.size() - 1)
                                               : Dielectric{stackup.boardThickness};
    const auto fullest = std::ranges::max_element(areaOnLayer) - areaOnLayer.begin();
    sheet.substrate = {slab.thickness, slab.permittivity, slab.lossTangent,
                       depthOf(stackup, static_cast<int>(fullest)), sidesOf(board)};
    return sheet;
}

} // namespace fieldline
