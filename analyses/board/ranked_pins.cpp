#include "analyses/board/ranked_pins.hpp"

#include <algorithm>
#include <set>

namespace fieldline {
namespace {

BandPeak noFigure() {
    return {.worst = {.greatest = NAN}, .frequency = NAN};
}

std::string loadInWords(const CircuitPad& pad, std::size_t choice) {
    const PinLoad& load = pad.loads[choice];
    if (pad.elements.empty()) {
        return load.text;
    }
    return load.impedance.isOpen() ? pad.elements : load.text + "; " + pad.elements;
}

void takeWorstCases(RankedPin& pin, RankedPin::Source& source, const VictimExposure& exposure,
                    std::span<const Band> bands) {
    for (std::size_t band = 0; band < bands.size(); ++band) {
        const auto worst = std::ranges::max_element(exposure, {}, [&](const auto& ports) {
            return ports[source.port].peaks[band].worst.greatest;
        });
        const BandPeak& peak = (*worst)[source.port].peaks[band];
        const auto* top = std::lower_bound(bandTops.begin(), bandTops.end() - 1, bands[band].to);
        pin.bands.at(top - bandTops.begin()) = peak;
        source.bandCases.push_back(worst - exposure.begin());
        if (band == 0 || peak.worst.greatest > pin.peak.worst.greatest) {
            pin.peak = peak;
            source.worstCase = source.bandCases.back();
        }
    }
}

} // namespace

std::vector<RankedPin> pinsOfNet(const Board& board, std::size_t net, const NetCircuit& circuit,
                                 std::size_t index, const VictimExposure& exposure,
                                 std::span<const Band> bands) {
    std::vector<RankedPin> pins;
    for (std::size_t port = 0; port < circuit.ports(); ++port) {
        const std::vector<std::size_t> pads = circuit.padsOf(port);
        const CircuitPad& pad = circuit.pads[pads.front()];
        if (pad.pad.net != net) {
            continue;
        }
        RankedPin pin{.pad = pad.name,
                      .against = pads.size() > 1 ? circuit.pads[pads.back()].name : "",
                      .net = net,
                      .place = board.land(pad.pad).centre,
                      .isOfChip = pad.isOfChip,
                      .peak = noFigure()};
        RankedPin::Source source{index, port};
        if (!exposure.empty()) {
            takeWorstCases(pin, source, exposure, bands);
        }
        pin.load = loadInWords(pad, circuit.cases[source.worstCase][pads.front()]);
        pin.source = source;
        pins.push_back(pin);
    }
    return pins;
}

std::vector<RankedPin> pinsOfGround(const Assembly& assembly, std::size_t net) {
    std::vector<RankedPin> pins;
    std::set<std::string> names{""};
    const std::vector<Land>& lands = assembly.board().nets[net].lands;
    for (std::size_t land = 0; land < lands.size(); ++land) {
        if (names.insert(lands[land].name).second) {
            pins.push_back({.pad = lands[land].name,
                            .net = net,
                            .place = lands[land].centre,
                            .isOfChip = assembly.isOfChip({net, land}),
                            .load = assembly.roles()[net] == NetRole::ground ? "ground" : "supply",
                            .peak = noFigure()});
        }
    }
    return pins;
}

bool speaksForNet(const RankedPin& pin, const std::vector<RankedPin>& ofNet, bool usesParts) {
    return !usesParts || pin.isOfChip || std::ranges::none_of(ofNet, &RankedPin::isOfChip);
}

} // namespace fieldline
