#include "analyses/board/victim_search.hpp"

#include "analyses/board/solved_sections.hpp"

namespace fieldline {

VictimSearch::VictimSearch(const Victim& victim, const SheetCircuit& circuit,
                           std::span<const Band> bands)
    : victim_(victim), circuit_(circuit), bands_(bands) {
    for (const LoadCase& loads : victim.cases) {
        found_.emplace_back(bands.size(), std::vector<SheetPeak>(loads.ports.size()));
    }
}

void VictimSearch::search(LitCircuit& step) {
    const auto band = std::ranges::lower_bound(bands_, step.to(), {}, &Band::to) - bands_.begin();
    for (std::size_t i = 0; i < found_.size(); ++i) {
        const LineNetwork network = withLoads(circuit_.lines, victim_.cases[i]);
        NetworkSolver solver(network, NetworkSolver::Method::fastest,
                             step.meshed().wires.portNodes);
        searchSheet(step, solver, victim_.cases[i].ports, found_[i][band], victim_.wantsDetail);
    }
}

void VictimSearch::takePeaks(VictimExposure& exposure) const {
    for (std::size_t i = 0; i < found_.size(); ++i) {
        for (std::size_t band = 0; band < bands_.size(); ++band) {
            for (std::size_t port = 0; port < exposure[i].size(); ++port) {
                if (const BandPeak& peak = found_[i][band][port].peak; peak.worst.greatest > 0) {
                    exposure[i][port].peaks[band] = {peak.worst, peak.frequency, port, peak.face};
                }
            }
        }
    }
}

} // namespace fieldline
