#include "analyses/immunity/envelope/running_start.hpp"

#include "analyses/immunity/envelope/charged_runs.hpp"
#include "analyses/immunity/envelope/envelope_comparison.hpp"
#include "models/envelope/slow_circuit.hpp"

namespace fieldline {
namespace {

constexpr double blocksOfRun = 256;
constexpr Index blocksOfKick = 4;

/// The change over one run, from windows on its two halves, which the clock's ripple hardly enters.
Vector driftOverRun(const Matrix& means) {
    const Index half = (means.cols() - blocksOfKick) / 2;
    Vector window(half);
    for (Index i = 0; i < half; ++i) {
        window(i) = slotWindow((static_cast<double>(i) + 0.5) / static_cast<double>(half));
    }
    const Matrix change = means.rightCols(half) - means.rightCols(2 * half).leftCols(half);
    return change * window / window.sum() * blocksOfRun / static_cast<double>(half);
}

/// Those whose drift is much of all that they do.
std::vector<Index> storesThatStartUp(const CircuitUnderTest& circuit, const Matrix& means) {
    constexpr double leastShare = 0.3;
    constexpr double roundOff = 1e-8;
    const Vector drift = driftOverRun(means);
    std::vector<Index> found;
    for (Index i = 0; i < std::ssize(circuit.stores()); ++i) {
        const double range = means.row(i).maxCoeff() - means.row(i).minCoeff();
        if (circuit.stores()[static_cast<std::size_t>(i)].kind != 'n' &&
            std::abs(drift(i)) > leastShare * range + roundOff) {
            found.push_back(i);
        }
    }
    return found;
}

/// Newton's method on the run. Returns false if no slow state was found. Throws EnvelopeLost.
bool chargeUntilRunRepeats(CircuitUnderTest& circuit, const ComparedRun::Plan& plan,
                           const std::vector<Index>& candidates) {
    constexpr int mostSteps = 60;
    constexpr double longestStep = 3; // V
    constexpr double precision = 2e-3;
    constexpr double slowRuns = 0.5;
    Vector charge = Vector::Zero(std::ssize(circuit.stores()));
    double travelled = 0;
    for (int step = 0; step < mostSteps; ++step) {
        const ComparedRun run(circuit, plan);
        const SlowStates slow = slowStatesOfRun(circuit, run, candidates);
        if (slowestTimeConstant(slow.model) < slowRuns) {
            return step > 0;
        }
        const Index size = slow.kicks.cols();
        Vector rates = Vector::Zero(size + 1);
        rates.head(size) = driftOverRun(run.means())(slow.stores);
        const Vector change = Propagator(slow.model.jacobian)
                                  .course(rates, 1, std::ceil(usualDwellTime / plan.card.stop))
                                  .back()
                                  .change;
        const double volts = (slow.model.outputs * change).cwiseAbs().maxCoeff();
        if (volts < precision * (travelled + 0.1)) {
            return step > 0;
        }
        const double share = std::min(longestStep / volts, 1.0);
        travelled += share * volts;
        charge += share * slow.kicks * change.head(size);
        circuit.chargeAtStart({charge.begin(), charge.end()}, blocksOfKick * plan.block);
    }
    throw EnvelopeLost{};
}

} // namespace

void chargeFiltersOfClock(CircuitUnderTest& circuit, const TransientCard& card,
                          Undisturbed& undisturbed) {
    const ComparedRun::Plan plan{card, {}, (card.stop - card.start) / blocksOfRun};
    const std::vector<Index> candidates =
        storesThatStartUp(circuit, ComparedRun(circuit, plan).means());
    if (candidates.empty()) {
        return;
    }
    const std::string& name = circuit.stores()[static_cast<std::size_t>(candidates.front())].name;
    try {
        undisturbed.charged = chargeUntilRunRepeats(circuit, plan, candidates) ? name : "";
    } catch (const EnvelopeLost&) {
        circuit.chargeAtStart({}, 0);
        undisturbed.stillCharging = name;
    }
}

} // namespace fieldline
