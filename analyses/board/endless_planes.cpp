#include "analyses/board/endless_planes.hpp"

#include "analyses/board/solved_sections.hpp"
#include "analyses/parallel.hpp"
#include "models/analysis/network_solver.hpp"
#include "models/analysis/port_search.hpp"
#include "models/input_error.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// Puts the peak of the whole band in its place. Others that pass it by less than the searches'
/// tolerance yield to it.
void adoptReleasedPeak(const LoadedNetwork& loaded, std::span<const Band> bands,
                       std::vector<PortExposure>& ports) {
    constexpr double tolerance = 1.01;
    const BandPeak released =
        worstOverBand(loaded.network, loaded.ports, {bands.front().from, bands.back().to});
    const double height = released.worst.greatest;
    if (height == 0) {
        return;
    }
    for (PortExposure& port : ports) {
        for (BandPeak& peak : port.peaks) {
            if (double& value = peak.worst.greatest;
                value >= height && value < tolerance * height) {
                value = std::nextafter(height, 0.0);
            }
        }
    }
    const auto band = std::ranges::lower_bound(bands, released.frequency, {}, &Band::to);
    BandPeak& own = ports[released.load].peaks[band - bands.begin()];
    own = own.worst.greatest > height ? own : released;
}

NetModel withStraightTubes(NetModel copper, Index& nodes) {
    std::vector<TrackTube> straight;
    for (const TrackTube& tube : copper.tubes) {
        TrackTube piece = tube;
        piece.to = tube.from;
        for (std::size_t i = 1; i < tube.path.size(); ++i) {
            piece.from = piece.to;
            piece.to = i + 1 == tube.path.size() ? tube.to : nodes++;
            piece.path = {tube.path[i - 1], tube.path[i]};
            straight.push_back(piece);
        }
    }
    copper.tubes = straight;
    return copper;
}

/// Each straight piece's phasor, projected on the sum of all.
std::vector<RouteShare> routeShares(const SolvedSections& sections, const NetModel& copper,
                                    LoadCase loads, const BandPeak& peak) {
    const NetModel pieces = withStraightTubes(copper, loads.nodes);
    const LineNetwork network = withLoads(sections.network(pieces), loads);
    NetworkSolver solver(network);
    solver.solve(peak.frequency);
    const auto responseOf = [&](const ReceivingPattern& pattern) {
        return pattern.from(radians(peak.worst.theta), radians(peak.worst.phi)).at(peak.worst.psi);
    };
    const Complex whole = responseOf(solver.receivingPattern(loads.ports[peak.load], peak.face));
    const std::vector<Complex> voltages = solver.voltages(loads.ports[peak.load]);
    std::vector<RouteShare> shares;
    for (std::size_t i = 0; i < network.tubes.size(); ++i) {
        const std::optional<Layout>& layout = network.tubes[i].layout;
        if (layout && network.tubes[i].face == peak.face && whole != 0.0) {
            ReceivingPattern pattern(solver.omega());
            pattern.add(*layout, Slab::thin, solver.greensFunction(i, voltages));
            const TrackTube& piece = pieces.tubes[i];
            shares.push_back({piece.path[0], piece.path[1], piece.strip.layer,
                              (responseOf(pattern) / whole).real()});
        }
    }
    return shares;
}

/// Even steps, and the peaks and resonances of all cases.
std::vector<double> curveFrequencies(const std::vector<std::vector<PortPeaks>>& cases,
                                     std::span<const Band> bands) {
    std::vector<double> frequencies = logSpaced(bands.front().from, bands.back().to, 120);
    for (const std::vector<PortPeaks>& ports : cases) {
        for (const PortPeaks& port : ports) {
            frequencies.insert(frequencies.end(), port.crests.begin(), port.crests.end());
            std::ranges::transform(port.peaks, std::back_inserter(frequencies),
                                   &BandPeak::frequency);
        }
    }
    std::ranges::sort(frequencies);
    frequencies.erase(std::unique(frequencies.begin(), frequencies.end()), frequencies.end());
    return frequencies;
}

VictimExposure exposureOf(const SolvedSections& sections, const Victim& victim,
                          std::span<const Band> bands, bool repeatsRelease) {
    const LineNetwork copper = sections.network(victim.copper);
    std::vector<LoadedNetwork> cases;
    cases.reserve(victim.cases.size());
    for (const LoadCase& loads : victim.cases) {
        cases.push_back({withLoads(copper, loads), loads.ports});
    }
    const std::vector<std::vector<PortPeaks>> found = worstOfEachPort(cases, bands);
    VictimExposure exposure(cases.size());
    for (std::size_t i = 0; i < cases.size(); ++i) {
        for (std::size_t port = 0; port < cases[i].ports.size(); ++port) {
            PortExposure& own = exposure[i].emplace_back(PortExposure{found[i][port].peaks});
            if (victim.wantsDetail) {
                own.frequencies = curveFrequencies(found, bands);
                own.curve = worstAtEach(cases[i].network, cases[i].ports[port], own.frequencies);
                own.route =
                    routeShares(sections, victim.copper, victim.cases[i], highestOf(own.peaks));
            }
        }
    }
    if (repeatsRelease && cases.size() == 1 && !victim.wantsDetail) {
        adoptReleasedPeak(cases.front(), bands, exposure.front());
    }
    return exposure;
}

} // namespace

std::vector<VictimExposure> EndlessPlanes::expose(std::span<const Victim> victims,
                                                  std::span<const Band> bands,
                                                  const OnProgress& progress) const {
    std::vector<const NetModel*> deserving;
    for (const Victim& victim : victims) {
        if (victim.copper.deservesFigure) {
            deserving.push_back(&victim.copper);
        }
    }
    const SolvedSections sections(stackup_, deserving);
    std::vector<VictimExposure> exposures(victims.size());
    const auto search = [&](std::size_t i) {
        try {
            if (victims[i].copper.deservesFigure) {
                exposures[i] = exposureOf(sections, victims[i], bands, repeatsRelease_);
            }
        } catch (const InputError&) {
            exposures[i].clear(); // too large
        }
    };
    parallelFor(victims.size(), search, progress);
    return exposures;
}

} // namespace fieldline
