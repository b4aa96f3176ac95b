#include "models/analysis/band_search.hpp"

#include "models/analysis/direction_screen.hpp"
#include "models/input_error.hpp"

#include <boost/math/tools/minima.hpp>

#include <set>

namespace fieldline {
namespace {

/// How much a screened value can grow when its direction, and then its frequency, is refined.
constexpr double riseByDirection = 1.25;
constexpr double riseByFrequency = 1.12;
constexpr std::size_t mostCandidates = 10;
constexpr std::size_t mostRefined = 4;

/// Steps that follow the ripple of the network's whole delay, halved through sharp resonances.
std::vector<double> frequenciesFor(NetworkSolver& solver, Band band) {
    std::vector<double> ahead = rippleSteps(solver.network(), band);
    std::ranges::reverse(ahead);
    ahead.pop_back();
    std::vector<double> frequencies{band.from};
    double phase = solver.solve(band.from);
    while (!ahead.empty()) {
        const double next = solver.solve(ahead.back());
        const double stride = ahead.back() - frequencies.back();
        if (std::abs(std::remainder(next - phase, 2 * pi)) > 0.9 && stride > 2e-3 * ahead.back()) {
            ahead.push_back(ahead.back() - stride / 2);
        } else {
            frequencies.push_back(ahead.back());
            ahead.pop_back();
            phase = next;
        }
    }
    return frequencies;
}

struct Candidate {
    double screened = 0;
    Band around;
    BandPeak peak;
};

/// The peaks of each port's screened response against frequency, highest first.
std::vector<Candidate> candidatesOf(NetworkSolver& solver, std::span<const NodePair> ports,
                                    Band band, const std::vector<int>& faces) {
    const std::vector<double> frequencies = frequenciesFor(solver, band);
    std::map<int, std::vector<std::vector<double>>> screens;
    for (const double frequency : frequencies) {
        solver.solve(frequency);
        for (const int face : faces) {
            screens[face].push_back(screenPorts(solver, ports, face));
        }
    }
    std::vector<Candidate> candidates;
    for (const auto& [face, values] : screens) {
        for (std::size_t i = 0; i < frequencies.size(); ++i) {
            const std::size_t before = i > 0 ? i - 1 : i;
            const std::size_t after = std::min(i + 1, frequencies.size() - 1);
            for (std::size_t load = 0; load < ports.size(); ++load) {
                if (values[i][load] >= std::max(values[before][load], values[after][load])) {
                    candidates.push_back({values[i][load],
                                          {frequencies[before], frequencies[after]},
                                          {{}, frequencies[i], load, face}});
                }
            }
        }
    }
    std::ranges::stable_sort(candidates, std::greater{}, &Candidate::screened);
    return candidates;
}

void searchDirections(NetworkSolver& solver, std::span<const NodePair> ports, BandPeak& peak) {
    solver.solve(peak.frequency);
    peak.worst = worstCase(solver.receivingPattern(ports[peak.load], peak.face), Directions::all);
}

/// Moves to the best frequency for the peak's direction, and searches the directions there.
BandPeak refined(NetworkSolver& solver, std::span<const NodePair> ports, BandPeak peak,
                 Band around) {
    for (int round = 0; round < 3 && around.to > around.from; ++round) {
        const auto shortfall = [&](double share) {
            solver.solve(std::lerp(around.from, around.to, share));
            return -solver.receivingPattern(ports[peak.load], peak.face)
                        .from(radians(peak.worst.theta), radians(peak.worst.phi))
                        .greatest();
        };
        const auto [share, least] = boost::math::tools::brent_find_minima(shortfall, 0.0, 1.0, 8);
        if (-least < 1.0005 * peak.worst.greatest) {
            break;
        }
        peak.frequency = typeableFrequency(std::lerp(around.from, around.to, share), around);
        searchDirections(solver, ports, peak);
    }
    return peak;
}

} // namespace

std::vector<int> exposedFaces(const LineNetwork& network, double top) {
    std::set<int> faces;
    for (const Tube& tube : network.tubes) {
        if (tube.layout) {
            faces.insert(tube.face);
        }
    }
    NetworkSolver solver(network);
    solver.solve(top);
    for (const int face : faces) {
        const double wavelengths = solver.receivingPattern({}, face).electricalRadius() / pi;
        if (wavelengths > 100) {
            throw InputError("it spans " + show(wavelengths, 3) + " wavelengths; the limit is 100");
        }
    }
    return {faces.begin(), faces.end()};
}

std::vector<double> rippleSteps(const LineNetwork& network, Band band) {
    double delay = 0;
    for (const Tube& tube : network.tubes) {
        delay += tube.line->delays().maxCoeff();
    }
    const double width = band.to - band.from;
    const int steps = static_cast<int>(std::clamp(6 * delay * width, 16.0, 300.0));
    std::vector<double> frequencies{band.from};
    for (int step = 1; step <= steps && width > 0; ++step) {
        frequencies.push_back(band.from + width * step / steps);
    }
    return frequencies;
}

double typeableFrequency(double frequency, Band band) {
    const double digit = std::pow(10, std::floor(std::log10(frequency)) - 4);
    return std::clamp(std::round(frequency / digit) * digit, band.from, band.to);
}

BandPeak worstOverBand(const LineNetwork& network, std::span<const NodePair> ports, Band band) {
    BandPeak best{.frequency = band.to};
    const std::vector<int> faces =
        ports.empty() ? std::vector<int>{} : exposedFaces(network, band.to);
    if (faces.empty()) {
        return best;
    }
    NetworkSolver solver(network);
    std::vector<Candidate> searched;
    double highest = 0;
    for (Candidate& candidate : candidatesOf(solver, ports, band, faces)) {
        if (searched.size() == mostCandidates || candidate.screened * riseByDirection < highest) {
            break;
        }
        searchDirections(solver, ports, candidate.peak);
        highest = std::max(highest, candidate.peak.worst.greatest);
        searched.push_back(candidate);
    }
    std::ranges::stable_sort(searched, std::greater{},
                             [](const Candidate& one) { return one.peak.worst.greatest; });
    searched.resize(std::min(searched.size(), mostRefined));
    for (const Candidate& candidate : searched) {
        if (candidate.peak.worst.greatest * riseByFrequency > best.worst.greatest) {
            best = std::ranges::max(best, refined(solver, ports, candidate.peak, candidate.around),
                                    {}, [](const BandPeak& peak) { return peak.worst.greatest; });
        }
    }
    return best;
}

} // namespace fieldline
