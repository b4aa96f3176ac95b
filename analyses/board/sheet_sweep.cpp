#include "analyses/board/sheet_sweep.hpp"

#include "analyses/parallel.hpp"

#include <algorithm>
#include <set>

namespace fieldline {
namespace {

constexpr Index mostWireUnknowns = 1000;
constexpr double solutionBytes = 100e6; // of those kept at once, before any are added between them
constexpr std::size_t mostFactorsAtOnce = 6;
/// Of a cell's field over a step. Interpolation then errs by about a quarter of its square.
constexpr double greatestChange = 0.35;
constexpr double finestStep = 0.015; // of the frequency

/// Steps that follow the echo from the far end of the board or its cable, and the board's own
/// broad resonances.
std::vector<double> plannedFrequencies(std::span<const double> edges, double diagonal) {
    const double echo = lightSpeed / diagonal;
    std::vector<double> frequencies{edges.front()};
    for (const double edge : edges) {
        while (frequencies.back() < edge) {
            const double last = frequencies.back();
            const double step = std::min(last < echo / 50 ? last : last / 4, echo / 6);
            const double count = std::ceil((edge - last) / step - 0.1);
            frequencies.push_back(count <= 1 ? edge : last + (edge - last) / count);
        }
    }
    return frequencies;
}

class OctaveSweep {
public:
    OctaveSweep(const MeshedBoard& board, const Substrate& substrate, DirectionGrid grid,
                const OnStep& onStep)
        : substrate_(substrate), grid_(std::move(grid)),
          problem_(board.sheet, board.matrix.value(), grid_), onStep_(onStep),
          circuits_(board.pointers()) {
        Index columns = 3 * board.sheet.cells();
        double matrices = 0;
        for (const MeshedCircuit* circuit : circuits_) {
            const Index unknowns = circuit != nullptr ? circuit->wires.moments.size() : 0;
            columns += 2 * unknowns;
            matrices += square(double(unknowns));
        }
        const double bytes = sizeof(Complex) * (double(columns * grid_.size()) + matrices);
        batch_ = std::max(static_cast<std::size_t>(solutionBytes / bytes / 2) * 2, std::size_t{2});
    }

    void run(std::span<const double> edges, const OnProgress& progress) {
        const std::vector<double> planned = plannedFrequencies(edges, grid_.diagonal());
        for (std::size_t first = 0; first < planned.size(); first += batch_) {
            const std::size_t count = std::min(batch_, planned.size() - first);
            const auto report = [&](double share) {
                progress((double(first) + share * double(count)) / double(planned.size()));
            };
            solve(std::span(planned).subspan(first, count),
                  [&](double share) { report(share / 3); });
            refine(count);
            visit([&](double share) { report((1 + share) / 2); });
            solutions_.erase(solutions_.begin(), solutions_.end() - 1);
        }
    }

private:
    void solve(std::span<const double> frequencies, const OnProgress& progress) {
        const std::size_t before = solutions_.size();
        solutions_.resize(before + frequencies.size());
        const std::size_t lanes = std::min(frequencies.size(), mostFactorsAtOnce);
        parallelFor(
            lanes,
            [&](std::size_t lane) {
                for (std::size_t i = lane; i < frequencies.size(); i += lanes) {
                    solutions_[before + i] = problem_.solve(frequencies[i], circuits_);
                }
            },
            progress);
        std::ranges::sort(solutions_, {}, &SheetSolution::frequency);
    }

    /// Halves the steps over which the sheet changes most, as through a slot's resonance.
    void refine(std::size_t planned) {
        for (std::size_t spare = planned + planned / 2; spare > 0;) {
            std::vector<std::pair<double, double>> steps; // change, middle
            for (std::size_t i = 1; i < solutions_.size(); ++i) {
                const double from = solutions_[i - 1].frequency;
                const double to = solutions_[i].frequency;
                if (to - from > 2 * finestStep * from) {
                    steps.emplace_back(problem_.changeBetween(solutions_[i - 1], solutions_[i]),
                                       (from + to) / 2);
                }
            }
            std::ranges::sort(steps, std::greater{});
            std::vector<double> middles;
            for (const auto& [change, middle] : steps) {
                if (change > greatestChange && middles.size() < spare) {
                    middles.push_back(middle);
                }
            }
            spare -= middles.empty() ? spare : middles.size();
            solve(middles, {});
        }
    }

    void visit(const OnProgress& progress) const {
        const std::size_t last = solutions_.size() - 1;
        const auto visitOne = [&](std::size_t index) {
            const MeshedCircuit* const circuit = circuits_[index];
            if (circuit == nullptr || circuit->sources() == 0) {
                return;
            }
            for (std::size_t i = 0; i < std::max(last, std::size_t{1}); ++i) {
                LitCircuit step(*circuit, index, solutions_[i], solutions_[std::min(i + 1, last)],
                                grid_, substrate_);
                onStep_(index, step);
            }
        };
        parallelFor(circuits_.size(), visitOne, progress);
    }

    const Substrate& substrate_;
    DirectionGrid grid_;
    SheetProblem problem_;
    const OnStep& onStep_;
    std::vector<const MeshedCircuit*> circuits_;
    std::size_t batch_ = 0;
    std::vector<SheetSolution> solutions_;
};

} // namespace

MeshedBoard::MeshedBoard(const MeshPlanner& planner, MeshPlan chosen, const Substrate& substrate,
                         std::span<const SheetCircuit> copper, double frequency)
    : plan(std::move(chosen)), spacing(sampleSpacing(frequency)), sheet(planner.mesh(plan)),
      circuits(copper.size()) {
    parallelFor(copper.size() + 1, [&](std::size_t task) {
        if (task == 0) {
            matrix.emplace(sheet.moments(), sheet.moments(), substrate);
            return;
        }
        WireMesh wires = meshWires(copper[task - 1], sheet, substrate, plan.cell);
        if (wires.moments.size() <= mostWireUnknowns) {
            circuits[task - 1] = std::make_unique<MeshedCircuit>(copper[task - 1], std::move(wires),
                                                                 sheet, substrate, spacing);
        }
    });
}

DirectionGrid MeshedBoard::directions(Point axis, double frequency) const {
    return directionsFor(sheet, pointers(), axis, frequency);
}

std::vector<const MeshedCircuit*> MeshedBoard::pointers() const {
    std::vector<const MeshedCircuit*> all(circuits.size());
    std::ranges::transform(circuits, all.begin(), &std::unique_ptr<MeshedCircuit>::get);
    return all;
}

double octaveTop(double frequency) {
    constexpr double lowest = 46.875e6; // Hz; so that 3 and 6 GHz are tops too
    double top = lowest;
    while (top < frequency) {
        top *= 2;
    }
    return top;
}

std::vector<std::size_t> sweepSheet(const MeshPlanner& planner, const Substrate& substrate,
                                    std::span<const SheetCircuit> circuits,
                                    std::vector<double> edges, const OnStep& onStep,
                                    const OnProgress& progress) {
    checkDenseAlgebra();
    const double lowest = edges.front();
    const double highest = edges.back();
    const auto shareUpTo = [&](double frequency) {
        return highest > lowest ? (frequency - lowest) / (highest - lowest) : 1;
    };
    std::set<std::size_t> tooLarge;
    std::optional<MeshedBoard> board;
    for (double from = lowest; from < highest || !board;) {
        const double top = octaveTop(std::nextafter(from, highest));
        const double to = std::min(top, highest);
        MeshPlan plan = planner.plan(top);
        if (!board || board->plan != plan || board->spacing != sampleSpacing(top)) {
            board.emplace(planner, std::move(plan), substrate, circuits, top);
        }
        for (std::size_t i = 0; i < circuits.size(); ++i) {
            if (!board->circuits[i]) {
                tooLarge.insert(i);
            }
        }
        std::vector<double> own{from};
        std::ranges::copy_if(edges, std::back_inserter(own),
                             [&](double edge) { return edge > from && edge < to; });
        own.push_back(to);
        OctaveSweep(*board, substrate, board->directions(planner.raster().axis(), to), onStep)
            .run(own, [&](double share) {
                if (progress) {
                    progress(shareUpTo(std::lerp(from, to, share)));
                }
            });
        from = to;
    }
    return {tooLarge.begin(), tooLarge.end()};
}

} // namespace fieldline
