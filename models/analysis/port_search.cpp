#include "models/analysis/port_search.hpp"

#include "models/analysis/direction_screen.hpp"

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <map>
#include <numeric>

namespace fieldline {
namespace {

/// The even steps and the edges of the bands.
std::vector<double> commonSteps(const LineNetwork& network, std::span<const Band> bands) {
    std::vector<double> steps = rippleSteps(network, {bands.front().from, bands.back().to});
    steps.pop_back();
    for (const Band& band : bands) {
        steps.push_back(band.to);
    }
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
}

/// One case at one frequency.
struct PortSample {
    double frequency = 0;
    std::vector<std::vector<double>> screened; ///< by face, then by port
};

/// A local maximum of one case's screened response.
struct Crest {
    double screened = 0;
    std::size_t loadCase = 0;
    int face = 0;
    double frequency = 0;
    Band around;
};

class PortSearch {
public:
    PortSearch(std::span<const LoadedNetwork> cases, std::span<const Band> bands)
        : cases_(cases), faces_(exposedFaces(cases.front().network, bands.back().to)),
          samples_(cases.size()) {
        solvers_.reserve(cases.size());
        for (const LoadedNetwork& loaded : cases) {
            solvers_.emplace_back(loaded.network);
        }
        if (!faces_.empty()) {
            sweep(commonSteps(cases.front().network, bands));
        }
    }

    /// Of all cases, the highest first.
    [[nodiscard]] std::vector<Crest> crests(std::size_t port, Band band) const {
        std::vector<Crest> found;
        for (std::size_t loadCase = 0; loadCase < cases_.size(); ++loadCase) {
            for (std::size_t face = 0; face < faces_.size(); ++face) {
                addCrests(found, loadCase, face, port, band);
            }
        }
        std::ranges::stable_sort(found, std::greater{}, &Crest::screened);
        return found;
    }

    /// The highest peak near these crests, and its case.
    std::pair<BandPeak, std::size_t> highestPeak(const std::vector<Crest>& crests,
                                                 std::size_t port) {
        constexpr double riseByDirection = 1.25;
        constexpr double riseByFrequency = 1.12;
        constexpr std::size_t mostSearched = 8;
        std::vector<std::pair<BandPeak, const Crest*>> searched;
        double highest = 0;
        for (const Crest& crest : crests) {
            if (searched.size() == mostSearched || crest.screened * riseByDirection < highest) {
                break;
            }
            searched.emplace_back(peakAt(crest, port), &crest);
            highest = std::max(highest, searched.back().first.worst.greatest);
        }
        std::ranges::stable_sort(searched, std::greater{},
                                 [](const auto& one) { return one.first.worst.greatest; });
        std::pair<BandPeak, std::size_t> best{searched.front().first,
                                              searched.front().second->loadCase};
        for (const auto& [peak, crest] : searched) {
            if (peak.worst.greatest * riseByFrequency > best.first.worst.greatest) {
                const BandPeak top = tuned(*crest, peak);
                if (top.worst.greatest > best.first.worst.greatest) {
                    best = {top, crest->loadCase};
                }
            }
        }
        return best;
    }

private:
    /// The phase of each case that is followed, at one frequency.
    using Phases = std::map<std::size_t, double>;

    Phases sample(double frequency, const std::vector<std::size_t>& followed) {
        Phases phases;
        std::vector<SolvedPort> ports;
        for (const std::size_t loadCase : followed) {
            phases[loadCase] = solvers_[loadCase].solve(frequency);
            samples_[loadCase].push_back({frequency});
            for (const NodePair port : cases_[loadCase].ports) {
                ports.push_back({&solvers_[loadCase], port});
            }
        }
        for (const int face : faces_) {
            const std::vector<double> screened = screenPorts(ports, face);
            auto first = screened.begin();
            for (const std::size_t loadCase : followed) {
                const auto last = first + std::ssize(cases_[loadCase].ports);
                samples_[loadCase].back().screened.emplace_back(first, last);
                first = last;
            }
        }
        return phases;
    }

    // The phase of a passive network does not wrap, so it also shows two resonances at one
    // frequency, as the halves of a pair have.
    void halve(Band step, const Phases& before, const Phases& after) {
        std::vector<std::size_t> turning;
        for (const auto& [loadCase, phase] : before) {
            if (after.contains(loadCase) && std::abs(after.at(loadCase) - phase) > 0.9) {
                turning.push_back(loadCase);
            }
        }
        if (!turning.empty() && step.to - step.from > 2e-3 * step.to) {
            const double middle = (step.from + step.to) / 2;
            const Phases between = sample(middle, turning);
            halve({step.from, middle}, before, between);
            halve({middle, step.to}, between, after);
        }
    }

    void sweep(const std::vector<double>& steps) {
        std::vector<std::size_t> all(cases_.size());
        std::iota(all.begin(), all.end(), 0);
        Phases before = sample(steps.front(), all);
        for (std::size_t i = 1; i < steps.size(); ++i) {
            const Phases after = sample(steps[i], all);
            halve({steps[i - 1], steps[i]}, before, after);
            before = after;
        }
        for (std::vector<PortSample>& samples : samples_) {
            std::ranges::sort(samples, {}, &PortSample::frequency);
        }
    }

    void addCrests(std::vector<Crest>& found, std::size_t loadCase, std::size_t face,
                   std::size_t port, Band band) const {
        const std::vector<PortSample>& samples = samples_[loadCase];
        const auto first = std::ranges::lower_bound(samples, band.from, {}, &PortSample::frequency);
        const auto last = std::ranges::upper_bound(samples, band.to, {}, &PortSample::frequency);
        for (auto here = first; here != last; ++here) {
            const auto before = here == first ? here : here - 1;
            const auto after = here + 1 == last ? here : here + 1;
            const double value = here->screened[face][port];
            if (value > 0 &&
                value >= std::max(before->screened[face][port], after->screened[face][port])) {
                found.push_back({value,
                                 loadCase,
                                 faces_[face],
                                 here->frequency,
                                 {before->frequency, after->frequency}});
            }
        }
    }

    BandPeak peakAt(const Crest& crest, std::size_t port) {
        NetworkSolver& solver = solvers_[crest.loadCase];
        solver.solve(crest.frequency);
        return {screenedWorstCase(solver, cases_[crest.loadCase].ports[port], crest.face),
                crest.frequency, port, crest.face};
    }

    /// Moves to the best frequency for the peak's direction, and finds the direction there. After
    /// a short move, that is on the same lobe.
    BandPeak tuned(const Crest& crest, BandPeak peak) {
        NetworkSolver& solver = solvers_[crest.loadCase];
        const Band around = crest.around;
        const auto patternAt = [&](double frequency) {
            solver.solve(frequency);
            return solver.receivingPattern(cases_[crest.loadCase].ports[peak.load], peak.face);
        };
        for (int round = 0; round < 3 && around.to > around.from; ++round) {
            const double theta = radians(peak.worst.theta);
            const double phi = radians(peak.worst.phi);
            const auto shortfall = [&](double share) {
                return -patternAt(std::lerp(around.from, around.to, share))
                            .from(theta, phi)
                            .greatest();
            };
            const auto [share, least] =
                boost::math::tools::brent_find_minima(shortfall, 0.0, 1.0, 8);
            if (-least < 1.0005 * peak.worst.greatest) {
                break;
            }
            peak.frequency = typeableFrequency(std::lerp(around.from, around.to, share), around);
            const ReceivingPattern pattern = patternAt(peak.frequency);
            const bool isShortMove = std::abs(peak.frequency / crest.frequency - 1) < 0.01 &&
                                     -least < 1.01 * peak.worst.greatest;
            peak.worst =
                isShortMove
                    ? topOfLobe(pattern, theta, phi)
                    : screenedWorstCase(solver, cases_[crest.loadCase].ports[peak.load], peak.face);
            if (peak.worst.greatest < 1.001 * -least) {
                break;
            }
        }
        return peak;
    }

    std::span<const LoadedNetwork> cases_;
    std::vector<int> faces_;
    std::vector<NetworkSolver> solvers_;
    std::vector<std::vector<PortSample>> samples_; ///< by case, then by rising frequency
};

} // namespace

std::vector<std::vector<PortPeaks>> worstOfEachPort(std::span<const LoadedNetwork> cases,
                                                    std::span<const Band> bands) {
    const std::size_t ports = cases.front().ports.size();
    std::vector<std::vector<PortPeaks>> found(cases.size(), std::vector<PortPeaks>(ports));
    PortSearch search(cases, bands);
    for (std::size_t port = 0; port < ports; ++port) {
        for (const Band& band : bands) {
            for (std::vector<PortPeaks>& ofCase : found) {
                ofCase[port].peaks.push_back({.frequency = band.to, .load = port});
            }
            const std::vector<Crest> crests = search.crests(port, band);
            for (const Crest& crest : crests) {
                found[crest.loadCase][port].crests.push_back(crest.frequency);
            }
            if (!crests.empty()) {
                const auto [peak, loadCase] = search.highestPeak(crests, port);
                found[loadCase][port].peaks.back() = peak;
            }
        }
    }
    return found;
}

std::vector<double> worstAtEach(const LineNetwork& network, NodePair port,
                                const std::vector<double>& frequencies) {
    const std::vector<int> faces = exposedFaces(network, frequencies.back());
    NetworkSolver solver(network);
    std::vector<double> values(frequencies.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        solver.solve(frequencies[i]);
        for (const int face : faces) {
            values[i] = std::max(values[i], screenedWorstCase(solver, port, face).greatest);
        }
    }
    return values;
}

} // namespace fieldline
