#include "analyses/board/packages.hpp"

#include "analyses/board/strip_inductance.hpp"
#include "models/constants.hpp"
#include "models/input_error.hpp"

#include <algorithm>

namespace fieldline {
namespace {

constexpr double usualDrill = 0.3e-3;      // m
constexpr double usualTrackWidth = 0.3e-3; // m

Impedance coilImpedance(double henries) {
    constexpr double quality = 30; // at its own resonance
    const double capacitance = std::min(0.1e-12 * std::sqrt(henries / 10e-9), 10e-12);
    return {.resistance = quality * std::sqrt(henries / capacitance),
            .inductance = henries,
            .capacitance = capacitance};
}

/// At 100 MHz it has the rated magnitude, and is as much resistive as inductive.
Impedance beadModel(double ohms) {
    constexpr double omega = 2 * pi * 100e6;
    constexpr double capacitance = 0.5e-12;
    const double resistance = std::sqrt(2) * ohms;
    return {.resistance = resistance,
            .inductance = 1 / (omega * (1 / resistance + omega * capacitance)),
            .capacitance = capacitance};
}

/// m to the nearest pour of a net on another layer, or through the board if it has none.
double depthOfPlane(const Board& board, const Net& net, int layer) {
    double depth = board.stackup.boardThickness;
    for (const std::size_t index : net.pours) {
        if (const Pour& pour = board.pours[index]; pour.isFilled && pour.layer != layer) {
            depth = std::min(depth, board.stackup.between(layer, pour.layer).thickness);
        }
    }
    return depth;
}

/// A thermal relief keeps the pour off the pad itself, so this looks around it.
bool liesInOwnPour(const CopperMap& copper, const Land& pad, std::size_t net) {
    const double reach = std::max(pad.width, pad.height) / 2 + 0.6e-3;
    for (const Point way :
         {Point{}, pad.axis, -1 * pad.axis, leftOf(pad.axis), -1 * leftOf(pad.axis)}) {
        for (const Pour* pour : copper.at(pad.firstLayer, pad.centre + reach * way)) {
            if (pour->net == net && pour->isFilled) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

double Package::inductance() const {
    return hasLeads ? 2e-9 + 0.6e-6 * span : 0.4e-6 * std::max(span, 0.5e-3);
}

Package packageBetween(const Land& first, const Land& second) {
    return {norm(second.centre - first.centre), first.drill > 0};
}

Impedance impedanceOf(PartKind kind, double value, Package package) {
    Impedance impedance;
    if (kind == PartKind::capacitor || kind == PartKind::diode || kind == PartKind::crystal) {
        impedance = {.capacitance = value,
                     .seriesResistance = kind == PartKind::capacitor ? 0.1 : 2};
    } else if (value == 0) {
        impedance = {.resistance = leastResistance};
    } else if (kind == PartKind::inductor) {
        return coilImpedance(value);
    } else if (kind == PartKind::ferrite) {
        return beadModel(value);
    } else {
        impedance = {.resistance = std::max(value, leastResistance),
                     .capacitance = package.hasLeads ? 0.3e-12 : 0.05e-12};
    }
    impedance.seriesInductance = package.inductance();
    return impedance;
}

std::string describeValue(PartKind kind, double value) {
    switch (kind) {
    case PartKind::capacitor:
    case PartKind::diode:
    case PartKind::crystal:
        return showWithUnit(value, "F");
    case PartKind::inductor:
        return showWithUnit(value, "H");
    case PartKind::ferrite:
        return "ferrite of " + showWithUnit(value, "ohm");
    default:
        return value == 0 ? "link" : showWithUnit(value, "ohm");
    }
}

double inductanceToPlane(const Board& board, const CopperMap& copper, PadIndex pad) {
    const Net& net = board.nets[pad.net];
    const Land& land = board.land(pad);
    const double depth = depthOfPlane(board, net, land.firstLayer);
    const Land* via = nullptr;
    for (const Land& other : net.lands) {
        if (other.drill > 0 && (via == nullptr || norm(other.centre - land.centre) <
                                                      norm(via->centre - land.centre))) {
            via = &other;
        }
    }
    const double ofVia = viaInductance(depth, via != nullptr ? via->drill : usualDrill);
    if (via == nullptr || net.pours.empty() || liesInOwnPour(copper, land, pad.net)) {
        return ofVia;
    }
    return ofVia + stripInductance(depth, usualTrackWidth) * land.distanceTo(via->centre);
}

double inductanceOfShortVia(const Stackup& stackup) {
    const double depth =
        stackup.size() > 1 ? stackup.between(0, 1).thickness : stackup.boardThickness;
    return viaInductance(depth, usualDrill);
}

} // namespace fieldline
