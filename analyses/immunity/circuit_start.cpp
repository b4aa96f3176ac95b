// How a CircuitUnderTest finds the state from which its transients start.

#include "analyses/immunity/detail/circuit_connection.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <utility>

namespace fieldline {
namespace {

/// With the first value of each node as its .nodeset, in place of any other.
Deck withGuesses(const Deck& deck, const Result& voltages) {
    std::vector<DeckCard> cards = deck.cards();
    std::erase_if(cards, [](const DeckCard& card) { return card.keyword() == ".nodeset"; });
    std::string guesses = "* The operating point";
    for (const Trace& trace : voltages.traces) {
        if (trace.unit == "V" && trace.name.find_first_of("#@") == std::string::npos) {
            const bool isNumbered = lowered(trace.name).starts_with("v(");
            guesses +=
                fmt::format("\n.nodeset {}={}", isNumbered ? trace.name : "v(" + trace.name + ")",
                            trace.real.front());
        }
    }
    return deck.withCards(std::move(cards)).with(guesses);
}

} // namespace

// ngspice's first step is a ten-thousandth of the run. Below 0.1 ps, round-off alone can keep a
// macromodel from converging, so the run is long, and is halted.
Result CircuitUnderTest::glanceOnce(const Drive& drive) {
    const std::optional<TransientCard>& own = netlist_->transient();
    restoreState();
    const Connection connection(*this, drive);
    session_.onPoint = [this](const vecvaluesall& /*point*/) {
        session_.overrides().stop = true;
    };
    return session_.analyse(commandFor({1e-9, 1e-7, 0, 1e-9, own && own->initialConditions}));
}

/// The first instants of a transient, for its vectors and its lines.
Result CircuitUnderTest::glance(const Drive& drive) {
    try {
        return glanceOnce(drive);
    } catch (const InputError& error) {
        if (!contains(error.what(), "imestep too small") || !addShunts()) {
            throw;
        }
    }
    return glanceOnce(drive);
}

bool CircuitUnderTest::addShunts() {
    if (std::exchange(needsShunts_, true)) {
        return false;
    }
    warnings_.emplace_back("the circuit does not converge as it is, so each node was given 1 fF to "
                           "ground, as .options cshunt=1f does");
    reload();
    return true;
}

void CircuitUnderTest::removeShunts() {
    needsShunts_ = false;
    warnings_.pop_back();
    reload();
}

// A vendor's model can take seconds to find its operating point, or miss it under .ac. And where
// ngspice needed source stepping, it leaves 1 pS from each node to ground in the transient, which
// then drifts away. Started from the point itself, it needs neither.
void CircuitUnderTest::guessOperatingPoint() {
    const std::optional<TransientCard>& own = netlist_->transient();
    if (netlist_->macromodels().empty() || (own && own->initialConditions)) {
        return;
    }
    const Deck unguided = std::exchange(deck_, withGuesses(deck_, start_));
    try {
        reload();
        glanceOnce({});
    } catch (const InputError&) {
        deck_ = unguided;
    }
    reload();
}

Result CircuitUnderTest::endOf(const TransientCard& card) {
    restoreState();
    const Connection connection(*this, {});
    Result run = session_.analyse(commandFor(card));
    for (Trace& trace : run.traces) {
        trace.real = {trace.real.back()};
    }
    return run;
}

void CircuitUnderTest::startFrom(const Result& voltages) {
    deckAsGiven_ = deckAsGiven_.value_or(deck_);
    deck_ = *deckAsGiven_;
    if (!voltages.traces.empty()) {
        std::vector<DeckCard> cards = deck_.cards();
        std::erase_if(
            cards, [](const DeckCard& card) { return card.keyword() == ".ic" && card.included; });
        deck_ = withGuesses(deck_.withCards(std::move(cards)), voltages);
    }
    reload();
}

} // namespace fieldline
