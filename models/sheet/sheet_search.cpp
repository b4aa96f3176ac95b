#include "models/sheet/sheet_search.hpp"

namespace fieldline {
namespace {

/// How much a screened value can grow when its direction and its frequency are refined.
constexpr double riseByRefining = 1.2;
/// rad. A resonance between two frequencies then hides at most 6 % of its height.
constexpr double greatestTurn = 0.7;

/// The crest of the resonance through three points, since its 1 / V^2 is a parabola.
std::optional<double> crestOf(std::span<const double> frequencies, std::array<double, 3> values) {
    for (double& value : values) {
        value = 1 / square(value);
    }
    const double below = (values[1] - values[0]) / (frequencies[1] - frequencies[0]);
    const double above = (values[2] - values[1]) / (frequencies[2] - frequencies[1]);
    const double crest = std::lerp((frequencies[0] + frequencies[1]) / 2,
                                   (frequencies[1] + frequencies[2]) / 2, below / (below - above));
    // To five digits, so that the frequency can be typed.
    const double digit = std::pow(10, std::floor(std::log10(frequencies[1])) - 4);
    const double rounded = std::round(crest / digit) * digit;
    const bool isBetween = above > below && rounded > frequencies[0] && rounded < frequencies[2];
    return isBetween ? std::optional(rounded) : std::nullopt;
}

void addShares(const LitCircuit& circuit, const Eigen::RowVectorXcd& weights, SheetPeak& found) {
    const WorstCase& worst = found.peak.worst;
    const ComplexVector terms = weights.transpose().cwiseProduct(circuit.sources(
        found.peak.frequency, {found.peak.face, worst.theta, worst.phi}, worst.psi));
    const Vector shares = (terms / terms.sum()).real();
    const MeshedCircuit& meshed = circuit.meshed();
    found.pieces.clear();
    found.shares.clear();
    for (Index i = 0; i < std::ssize(meshed.samples); ++i) {
        found.pieces.emplace_back(meshed.samples[i].from, meshed.samples[i].to);
        found.shares.push_back(shares(2 * i) + shares(2 * i + 1));
    }
    const MomentMesh& wires = meshed.wires.moments;
    const Index segments = meshed.wires.segments;
    for (Index i = 0; i < segments; ++i) {
        const Patch& patch = wires.charges[i];
        found.pieces.emplace_back(patch.centre - 0.5 * patch.moment(),
                                  patch.centre + 0.5 * patch.moment());
        found.shares.push_back(0);
    }
    for (Index i = 0; i < wires.size(); ++i) {
        const BasisFunction& function = wires.basis[i];
        for (const Index end :
             {function.to, function.from < segments ? function.from : function.to}) {
            found.shares[meshed.samples.size() + end] += shares(meshed.lineSources() + i) / 2;
        }
    }
    found.piecesOfLines = meshed.samples.size();
    found.weights = weights;
    found.stepTop = circuit.to();
}

/// Climbs from a look at one frequency, and keeps the result if it is the highest so far.
void refine(const LitCircuit& circuit, const Eigen::VectorXcf& sums, double frequency,
            const Eigen::RowVectorXcd& weights, const DirectionGrid::Look& start, SheetPeak& found,
            bool withDetail) {
    const auto [value, from] = circuit.grid().climb(sums, start);
    if (withDetail) {
        found.curve[frequency] = value;
    }
    if (value > found.peak.worst.greatest) {
        const double psi = circuit.grid().response(sums, from).bestPsi();
        found.peak = {{value, from.theta, from.phi, psi}, frequency, found.peak.load, from.face};
        if (withDetail) {
            addShares(circuit, weights, found);
        }
    }
}

} // namespace

void stepThrough(LitCircuit& circuit, NetworkSolver& solver, int fewest,
                 const std::function<void(double frequency)>& atEach) {
    const double width = circuit.to() - circuit.from();
    std::vector<double> ahead;
    double delay = 0;
    for (const Tube& tube : solver.network().tubes) {
        delay += tube.line->delays().maxCoeff();
    }
    for (const Patch& patch : circuit.meshed().wires.moments.currents) {
        delay += patch.length / lightSpeed;
    }
    // The phase must not come full circle within a step.
    const int steps =
        width > 0 ? static_cast<int>(std::clamp(10 * delay * width, double(fewest), 64.0)) : 0;
    for (int step = steps; step > 0; --step) {
        ahead.push_back(std::lerp(circuit.from(), circuit.to(), double(step) / steps));
    }
    double phase = circuit.solve(solver, circuit.from());
    double last = circuit.from();
    atEach(last);
    while (!ahead.empty()) {
        const double frequency = ahead.back();
        const double next = circuit.solve(solver, frequency);
        const double stride = frequency - last;
        if (std::abs(std::remainder(next - phase, 2 * pi)) > greatestTurn &&
            stride > 2e-3 * frequency) {
            ahead.push_back(frequency - stride / 2);
            continue;
        }
        atEach(frequency);
        last = frequency;
        ahead.pop_back();
        phase = next;
    }
}

void searchSheet(LitCircuit& circuit, NetworkSolver& solver, std::span<const NodePair> ports,
                 std::span<SheetPeak> peaks, bool withDetail) {
    std::vector<std::pair<double, ComplexMatrix>> steps;
    stepThrough(circuit, solver, 2, [&](double frequency) {
        steps.emplace_back(frequency, circuit.weights(solver, frequency, ports));
    });
    const Index count = std::ssize(steps);
    ComplexMatrix weights(count * std::ssize(ports), circuit.meshed().sources());
    std::vector<double> frequencies(weights.rows());
    for (Index row = 0; row < weights.rows(); ++row) {
        weights.row(row) = steps[row % count].second.row(row / count);
        frequencies[row] = steps[row % count].first;
    }
    const SingleComplexMatrix sums = circuit.sums(weights, frequencies);
    const std::vector<DirectionGrid::Look> looks = circuit.grid().screen(sums);
    for (Index row = 0; row < weights.rows(); ++row) {
        SheetPeak& found = peaks[row / count];
        const bool isFirst = row % count == 0;
        const bool isLast = row % count == count - 1;
        const double value = looks[row].value;
        const bool isCrest =
            (isFirst || value >= looks[row - 1].value) && (isLast || value > looks[row + 1].value);
        if (!withDetail && (!isCrest || value * riseByRefining <= found.peak.worst.greatest)) {
            continue;
        }
        refine(circuit, sums.row(row), frequencies[row], weights.row(row), looks[row], found,
               withDetail);
        if (!isCrest || count < 3) {
            continue;
        }
        const Index middle = row + int(isFirst) - int(isLast);
        if (const std::optional<double> crest =
                crestOf(std::span(frequencies).subspan(middle - 1),
                        {looks[middle - 1].value, looks[middle].value, looks[middle + 1].value})) {
            circuit.solve(solver, *crest);
            const ComplexMatrix own =
                circuit.weights(solver, *crest, ports.subspan(row / count, 1));
            refine(circuit, circuit.sums(own, std::array{*crest}).transpose(), *crest, own,
                   looks[row], found, withDetail);
        }
    }
}

} // namespace fieldline
