#include "analyses/immunity/undisturbed.hpp"

#include "analyses/immunity/envelope/running_start.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

// A node that changes less is at rest: ngspice's own tolerance, and a floor in volts.
constexpr double restingShare = 1e-3;
constexpr double restingVolts = 1e-4;
/// The same for a probe, as a share of its limit.
constexpr double restingShareOfLimit = 0.01;

/// Counts how often a value turns back by more than `swing`.
class Reversals {
public:
    void add(double value, double swing) {
        extreme_ = extreme_.value_or(value);
        const double advance = direction_ * (value - *extreme_);
        if (advance < -swing) {
            direction_ = -direction_;
            ++count_;
        }
        if (advance > 0 || advance < -swing) {
            extreme_ = value;
        }
    }

    [[nodiscard]] int count() const { return count_; }

private:
    std::optional<double> extreme_;
    double direction_ = 1;
    int count_ = 0;
};

std::string firstToMove(const CircuitUnderTest& circuit, const CircuitUnderTest::Sample& start,
                        const CircuitUnderTest::Sample& now) {
    for (std::size_t i = 0; i < now.probes.size(); ++i) {
        const FailureCriterion& criterion = circuit.monitors()[i].criterion;
        if (criterion.isAnalog() &&
            std::abs(now.probes[i] - start.probes[i]) > restingShareOfLimit * criterion.limit) {
            return criterion.name;
        }
    }
    for (std::size_t i = 0; i < now.nodes.size(); ++i) {
        if (std::abs(now.nodes[i] - start.nodes[i]) >
            restingShare * std::abs(start.nodes[i]) + restingVolts) {
            return circuit.nodeNames()[i];
        }
    }
    return {};
}

std::string firstToSwitch(CircuitUnderTest& circuit) {
    for (const std::string& node : circuit.eventNodes()) {
        if (stateSequence(circuit.session().events(node)).size() > 1) {
            return node;
        }
    }
    return {};
}

Undisturbed watchForMotion(CircuitUnderTest& circuit, const TransientCard& card, bool toItsEnd) {
    constexpr int leastReversals = 3; // in the second half of the run
    const std::vector<Monitor>& monitors = circuit.monitors();
    Undisturbed found;
    std::optional<CircuitUnderTest::Sample> start;
    std::vector<Reversals> reversals(monitors.size());
    const auto record = runWithoutField(circuit, card, [&](const CircuitUnderTest::Sample& sample) {
        if (!start) {
            start = sample;
        }
        if (found.moving.empty()) {
            found.moving = firstToMove(circuit, *start, sample);
        }
        for (std::size_t i = 0; i < monitors.size() && sample.time > card.stop / 2; ++i) {
            reversals[i].add(sample.probes[i], monitors[i].criterion.limit);
        }
        return toItsEnd || found.moving.empty();
    });
    if (found.moving.empty()) {
        found.moving = firstToSwitch(circuit);
    }
    for (std::size_t i = 0; i < monitors.size() && !circuit.netlist().hasClock(card.stop); ++i) {
        if (monitors[i].criterion.isAnalog() && reversals[i].count() >= leastReversals) {
            found.freeRunning.push_back(i);
        }
    }
    return found;
}

/// The first node that moves within any of these transients; empty if there is none.
std::string firstMotion(CircuitUnderTest& circuit, const std::vector<TransientCard>& cards) {
    std::string moving;
    for (std::size_t i = 0; i < cards.size() && moving.empty(); ++i) {
        moving = watchForMotion(circuit, cards[i], false).moving;
    }
    return moving;
}

bool hasInitialConditions(const CircuitUnderTest& circuit, bool inIncludedFile) {
    const std::optional<TransientCard>& own = circuit.netlist().transient();
    return (!inIncludedFile && own && own->initialConditions) ||
           std::ranges::any_of(circuit.deck().cards(), [&](const DeckCard& card) {
               return card.keyword() == ".ic" && card.included == inIncludedFile;
           });
}

/// True if a node has gone to another of the circuit's states, as in a latch.
bool hasFlipped(const Result& start, const Result& end) {
    constexpr double flip = 0.3; // V
    return std::ranges::any_of(start.traces, [&](const Trace& trace) {
        const Trace* const later = end.find(trace.name);
        return trace.unit == "V" && later != nullptr &&
               std::abs(later->real.front() - trace.real.front()) > flip;
    });
}

// The operating point may be a state that a transient leaves, as when a vendor's model has an .ic
// of its own. If the transient then comes to rest, all runs start from there. But a latch may fall
// from an unstable point to either side, and only the user can tell which is the one to test.
void startFromSettledState(CircuitUnderTest& circuit, const std::vector<TransientCard>& cards) {
    if (!circuit.netlist().varyingSource().empty() || hasInitialConditions(circuit, false) ||
        firstMotion(circuit, cards).empty()) {
        return;
    }
    const bool mayGoFar =
        hasInitialConditions(circuit, true) || !circuit.netlist().macromodels().empty();
    try {
        for (const TransientCard& card : cards) {
            const Result end = circuit.endOf(card);
            if (!mayGoFar && hasFlipped(circuit.start(), end)) {
                return;
            }
            circuit.startFrom(end);
            if (firstMotion(circuit, cards).empty()) {
                return;
            }
            circuit.startFrom({});
        }
    } catch (const InputError&) {
        circuit.startFrom({});
    }
}

/// Nothing tells the time scale of a deck without a .tran, so several are tried.
void requireRest(CircuitUnderTest& circuit) {
    std::vector<TransientCard> cards;
    for (const double stop : {1e-8, 1e-6, 1e-4, 1e-2}) {
        cards.push_back({stop / 50, stop, 0, stop / 50});
    }
    startFromSettledState(circuit, cards);
    std::string moving = circuit.netlist().varyingSource();
    if (moving.empty()) {
        moving = firstMotion(circuit, cards);
    }
    if (!moving.empty()) {
        throw InputError(fmt::format(
            "the circuit moves with no field ({} changes), and the deck has no .tran over which "
            "to compare it with itself; add one that covers what the circuit does. If it "
            "should rest, its operating point may be unstable; choose a stable one with .nodeset",
            moving));
    }
}

std::vector<std::optional<double>> measurementsOver(CircuitUnderTest& circuit,
                                                    const TransientCard& card) {
    auto values =
        runWithoutField(circuit, card, [](const auto& /*sample*/) { return true; }).measurements;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const FailureCriterion& criterion = circuit.monitors()[i].criterion;
        if (criterion.kind == FailureCriterion::Kind::measure && !values[i]) {
            throw InputError(
                fmt::format("--measure {} cannot be evaluated even with no field", criterion.name));
        }
        if (criterion.relative && values[i] == 0) {
            throw InputError(
                fmt::format("--measure {} is 0 with no field; give --within as a value, not in %",
                            criterion.name));
        }
    }
    return values;
}

Undisturbed runAsItIs(CircuitUnderTest& circuit) {
    const std::optional<TransientCard>& own = circuit.netlist().transient();
    if (!own && circuit.hasMeasurements()) {
        throw InputError("--measure needs a .tran in the deck");
    }
    if (!own) {
        requireRest(circuit);
        return {};
    }
    // A circuit at rest needs no fine steps, and one that moves makes ngspice take them.
    constexpr double mostIdleSteps = 2e4;
    TransientCard whole = *own;
    whole.start = 0;
    whole.longestStep = std::max(own->longestStep, own->stop / mostIdleSteps);
    startFromSettledState(circuit, {whole});
    Undisturbed undisturbed = watchForMotion(circuit, whole, true);
    if (undisturbed.moving.empty()) {
        undisturbed.moving = circuit.netlist().timedExpression();
    }
    if (!undisturbed.moving.empty() && circuit.netlist().hasClock(own->stop) &&
        !hasInitialConditions(circuit, false)) {
        chargeFiltersOfClock(circuit, whole, undisturbed);
    }
    if (circuit.hasMeasurements()) {
        undisturbed.measurements = measurementsOver(circuit, *own);
    }
    if (!undisturbed.moving.empty() || circuit.hasMeasurements() || circuit.pulsePeak() > 0) {
        undisturbed.comparedOver = own;
    }
    return undisturbed;
}

} // namespace

CircuitUnderTest::Record runWithoutField(CircuitUnderTest& circuit, const TransientCard& card,
                                         const CircuitUnderTest::Observer& observer) {
    return runWithoutField(circuit, card, observer, {});
}

CircuitUnderTest::Record runWithoutField(CircuitUnderTest& circuit, const TransientCard& card,
                                         const CircuitUnderTest::Observer& observer,
                                         const CircuitUnderTest::Controls& controls) {
    if (auto record = circuit.run(card, {}, observer, controls)) {
        return *record;
    }
    throw InputError("with no field at all, the deck's transient stops with too small a time step");
}

Undisturbed runUndisturbed(CircuitUnderTest& circuit) {
    try {
        return runAsItIs(circuit);
    } catch (const InputError& error) {
        if (!contains(error.what(), "too small") || !circuit.addShunts()) {
            throw;
        }
    }
    return runAsItIs(circuit);
}

std::vector<Event> stateSequence(const std::vector<Event>& events) {
    std::vector<Event> states;
    for (const auto& [time, value] : events) {
        const bool isLogic = value.size() == 2 && std::isalpha(value.back()) != 0;
        std::string state = isLogic ? value.substr(0, 1) : value;
        if (isLogic && value.back() == 'z') {
            state = "Z";
        }
        // Of several values at one instant, the last one stands.
        if (!states.empty() && states.back().time == time) {
            states.pop_back();
        }
        if (states.empty() || states.back().value != state) {
            states.push_back({time, std::move(state)});
        }
    }
    return states;
}

} // namespace fieldline
