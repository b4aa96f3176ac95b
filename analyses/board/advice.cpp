#include "analyses/board/advice.hpp"

#include "analyses/board/inner_layer.hpp"
#include "analyses/board/load_cases.hpp"

#include <set>

namespace fieldline {
namespace {

constexpr double remedyCapacitance = 100e-12; // F
constexpr double remedyResistance = 100;      // ohm

Victim victimAtPort(const Board& board, const NetCircuit& circuit, std::vector<NetModel> models,
                    std::size_t port) {
    Victim victim = victimOf(board, circuit, std::move(models));
    for (LoadCase& loads : victim.cases) {
        loads.ports = {loads.ports[port]};
    }
    return victim;
}

/// With the cases that are worst in any band, the very worst first.
Victim detailedVictim(const Ranking& ranking, const RankedPin::Source& source) {
    NetCircuit circuit = ranking.circuits()[source.circuit];
    std::vector<LoadChoice> cases{circuit.cases[source.worstCase]};
    for (const std::size_t index : std::set(source.bandCases.begin(), source.bandCases.end())) {
        if (index != source.worstCase) {
            cases.push_back(circuit.cases[index]);
        }
    }
    circuit.cases = cases;
    Victim victim =
        victimAtPort(ranking.assembly().board(), circuit, ranking.modelsOf(circuit), source.port);
    victim.wantsDetail = true;
    return victim;
}

NetCircuit withCapacitor(NetCircuit circuit, std::size_t port, const Stackup& stackup) {
    Impedance capacitor = impedanceOf(PartKind::capacitor, remedyCapacitance, {});
    capacitor.seriesInductance += inductanceOfShortVia(stackup);
    for (const std::size_t pad : circuit.padsOf(port)) {
        circuit.elements.push_back({"", pad, std::nullopt, capacitor});
    }
    return circuit;
}

NetCircuit withResistor(NetCircuit circuit, std::size_t port) {
    for (const std::size_t pad : circuit.padsOf(port)) {
        circuit.pads[pad].inSeries = impedanceOf(PartKind::resistor, remedyResistance, {});
    }
    return circuit;
}

/// Adds a victim for each remedy that it returns.
std::vector<Remedy> addRemedies(std::vector<Victim>& victims, Board& board, const CopperMap& copper,
                                const Ranking& ranking, const FieldModel& field,
                                const RankedPin::Source& source) {
    const NetCircuit& circuit = ranking.circuits()[source.circuit];
    const std::vector<NetModel> models = ranking.modelsOf(circuit);
    const std::vector<std::size_t> pads = circuit.padsOf(source.port);
    const std::string where = pads.size() > 1 ? "at each pin" : "at the pin";
    std::vector<Remedy> remedies;
    const auto add = [&](Remedy::Kind kind, const std::string& text, const NetCircuit& changed,
                         const std::vector<NetModel>& itsModels) {
        remedies.push_back({kind, text});
        victims.push_back(victimAtPort(board, changed, itsModels, source.port));
    };
    add(Remedy::Kind::capacitor,
        describeValue(PartKind::capacitor, remedyCapacitance) + " " + where,
        withCapacitor(circuit, source.port, board.stackup), models);
    if (!circuit.pads[pads.front()].loads.front().impedance.isOpen()) {
        add(Remedy::Kind::seriesResistor,
            describeValue(PartKind::resistor, remedyResistance) + " in series " + where,
            withResistor(circuit, source.port), models);
    }
    if (std::optional<MovedNets> moved = movedInwards(board, copper, models)) {
        for (NetModel& model : moved->models) {
            field.complete(model, ranking.settings().band.to);
        }
        add(Remedy::Kind::innerLayer,
            "its tracks on " + board.stackup.layers[moved->layer].name +
                (moved->cutsPlane ? ", which cuts the plane there" : ""),
            circuit, moved->models);
    }
    return remedies;
}

/// The fewest pieces that give half of the peak, the greatest first.
std::vector<RouteShare> mainShares(std::vector<RouteShare> route) {
    std::ranges::stable_sort(route, std::greater{}, &RouteShare::share);
    std::size_t count = 0;
    for (double sum = 0; count < route.size() && sum < 0.5; ++count) {
        sum += route[count].share;
    }
    route.resize(count);
    return route;
}

void takeDetail(PinAdvice& advice, const VictimExposure& exposure, double field) {
    if (exposure.empty()) {
        return;
    }
    const PortExposure& worst = exposure.front().front();
    advice.frequencies = worst.frequencies;
    advice.volts.resize(worst.curve.size());
    advice.route = mainShares(worst.route);
    advice.returnCurrent = worst.returnCurrent;
    for (const std::vector<PortExposure>& ports : exposure) {
        for (std::size_t i = 0; i < worst.curve.size() && ports[0].frequencies == worst.frequencies;
             ++i) {
            advice.volts[i] = std::max(advice.volts[i], field * ports[0].curve[i]);
        }
    }
}

/// NaN if the changed circuit has no figure.
double gainOver(const RankedPin& pin, const VictimExposure& changed) {
    double greatest = 0;
    for (const std::vector<PortExposure>& ports : changed) {
        greatest = std::max(greatest, highestOf(ports.front().peaks).worst.greatest);
    }
    return changed.empty() ? NAN : 20 * std::log10(pin.peak.worst.greatest / greatest);
}

} // namespace

std::vector<PinAdvice> advise(Board& board, const CopperMap& copper, const Ranking& ranking,
                              const std::vector<AdviceRequest>& requests, const FieldModel& field,
                              const OnProgress& progress) {
    std::vector<PinAdvice> advice;
    std::vector<Victim> victims;
    for (const auto& [pin, wantsRemedies] : requests) {
        const RankedPin::Source source = pin.source.value_or(RankedPin::Source{});
        advice.push_back({pin});
        victims.push_back(detailedVictim(ranking, source));
        if (wantsRemedies) {
            advice.back().remedies = addRemedies(victims, board, copper, ranking, field, source);
        }
    }
    const std::vector<VictimExposure> exposures =
        field.expose(victims, bandsOf(ranking.settings().band), progress);
    auto exposure = exposures.begin();
    for (PinAdvice& one : advice) {
        takeDetail(one, *exposure++, ranking.settings().field);
        for (Remedy& remedy : one.remedies) {
            remedy.gain = gainOver(one.pin, *exposure++);
        }
        std::erase_if(one.remedies, [](const Remedy& remedy) { return std::isnan(remedy.gain); });
    }
    return advice;
}

} // namespace fieldline
