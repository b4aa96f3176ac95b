#include "analyses/immunity/circuit_under_test.hpp"

#include "analyses/immunity/detail/circuit_connection.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"
#include "plugin/cards/device.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

/// A field meets all lines at once, but a source's wave may have to pass through each in turn.
double crossingTimeOf(const std::vector<PlacedLine>& lines, bool inTurn) {
    DeviceReader reader;
    double whole = 0;
    for (const PlacedLine& line : lines) {
        const Device device = reader.read(line.card, line.conductors);
        double time = 0;
        for (const Tube& tube : device.network.tubes) {
            time += 2 * tube.line->delays().maxCoeff();
        }
        if (line.isExposed()) {
            const Arrival arrival = arrivalAt(device.network);
            time += std::abs(arrival.first) + std::abs(arrival.last);
        }
        whole = inTurn || !line.isExposed() ? whole + time : std::max(whole, time);
    }
    return whole;
}

/// Far past what any lab applies.
double highestLevelIn(const std::string& unit) {
    if (unit == "V/m") {
        return 1e5;
    }
    return unit == "V" ? 1e3 : 20;
}

/// The deck with its transients as cards, also those of a control block, and no other analysis.
Deck withTransientsOnly(const Deck& deck) {
    Deck bare = deck.bare();
    for (const char* keyword : {".tran", "tran"}) {
        for (const Statement& statement : deck.find(keyword)) {
            if (!contains(statement.text, "$")) {
                bare = bare.with(".tran" + statement.text.substr(std::string_view(keyword).size()));
            }
        }
    }
    return bare;
}

/// An easy time point takes two iterations. They are counted only where the circuit has a store.
double effortOf(double iterations) {
    return std::max(iterations / 2, 1.0);
}

/// From a line such as "period = 1.0e-07 targ= ...".
std::optional<double> printedValue(const std::vector<std::string>& printed,
                                   const std::string& name) {
    for (const std::string& line : printed) {
        const std::vector<std::string_view> sides = split(line, '=');
        if (sides.size() > 1 && trimmed(sides[0]) == name && !trimmed(sides[1]).empty()) {
            return plainNumber(words(sides[1]).front());
        }
    }
    return std::nullopt;
}

} // namespace

CircuitUnderTest::CircuitUnderTest(Session& session, const Deck& deck,
                                   const ImmunityOptions& options)
    : session_(session), deck_(withTransientsOnly(deck)), isPulse_(options.pulse) {
    const std::vector<FailureCriterion>& criteria = options.criteria;
    for (const auto& level : {options.greatest, options.level}) {
        takesVolts_ = takesVolts_ || (level && level->unit() && level->unit()->base() == "V");
    }
    for (std::string& card : deviceProbeCards(criteria)) {
        deck_ = deck_.with(std::move(card));
        hasDeviceProbes_ = true;
    }
    const std::vector<std::string> measurements = measureCards(deck, criteria);
    reload();
    netlist_.emplace(session.output("listing expand"), std::vector<PlacedLine>());
    const Deck plain = deck_;
    if (options.source.empty() && hasFittedFieldCards(*netlist_)) {
        glance({}); // the lines are known only after an analysis
        fittedField_ = findFittedField(*netlist_, session.lines());
    }
    if (fittedField_ || !options.source.empty()) {
        injection_.emplace(fittedField_ ? fittedField_->source : options.source, *netlist_,
                           isPulse_);
        if (fittedField_) {
            injection_->replaceOwnValue();
        }
        deck_ = injection_->appliedTo(plain, 0);
        reload();
    }
    if (isPulse_) {
        recordPulse(plain);
        reload();
    }
    start_ = glance({});
    const Result& vectors = start_;
    netlist_.emplace(session.output("listing expand"), session.lines(),
                     injection_ ? injection_->control() : "");
    lines_ = session.lines();
    crossingTime_ = crossingTimeOf(lines_, injection_.has_value()) + 2 * netlist_->stockLineDelay();
    crossingTime_ += fittedField_ ? fittedField_->crossingTime : 0;
    constexpr double greatestScale = 1000;
    greatestLevel_ = options.greatest
                         ? options.greatest->at(0)
                         : std::max(highestLevelIn(unit()), greatestScale * pulsePeak());
    eventNodes_ = session.eventNodes();
    for (const FailureCriterion& criterion : criteria) {
        Monitor& monitor =
            monitors_.emplace_back(findMonitor(criterion, deck, vectors, eventNodes_));
        monitor.reachable = criterion.kind == FailureCriterion::Kind::measure ||
                            netlist_->isReachable(monitor.probe.positive) ||
                            netlist_->isReachable(monitor.probe.negative);
    }
    for (const std::string& card : measurements) {
        deck_ = deck_.with(card);
        hasMeasurements_ = true;
    }
    addKickSources();
    reload();
    guessOperatingPoint();
}

void CircuitUnderTest::addKickSources() {
    stores_ = netlist_->stores(start_);
    // A kick flows beside its inductor, where a probe of the inductor's current would miss it.
    std::erase_if(stores_, [&](const FlatNetlist::Store& store) {
        return std::ranges::any_of(monitors_, [&](const Monitor& monitor) {
            return store.kind == 'l' &&
                   (monitor.probe.signOf(store.name + "#branch") != 0 ||
                    monitor.probe.positive.starts_with("@" + store.name + "["));
        });
    });
    std::string cards;
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const auto& [kind, name, positive, negative, size] = stores_[i];
        cards += fmt::format("{}{}{} {} {} external", i == 0 ? "" : "\n", kickPrefix, i,
                             kind == 'l' ? positive : negative, kind == 'l' ? negative : positive);
    }
    if (!cards.empty()) {
        deck_ = deck_.with(cards);
    }
}

void CircuitUnderTest::preferOption(const std::string& name, const std::string& value) {
    const auto setsIt = [&](const DeckCard& card) {
        return card.keyword().starts_with(".opt") && contains(lowered(card.text), name);
    };
    if (std::ranges::none_of(deck_.cards(), setsIt)) {
        options_.insert(name + "=" + value);
    }
}

// The drive is so strong that the deck's own ac values are lost beside it.
Result CircuitUnderTest::respondLinearly(const std::string& sweep) {
    const Deck own = deck_;
    if (injection_) {
        std::vector<DeckCard> cards = deck_.cards();
        for (DeckCard& card : cards) {
            if (card.keyword().ends_with("fl_control")) {
                card.text = card.text.substr(0, card.text.rfind(' ')) + " dc 0 ac 1e12";
            }
        }
        deck_ = deck_.withCards(std::move(cards));
    }
    int count = 0;
    for (const PlacedLine& line : injection_ ? std::vector<PlacedLine>() : lines_) {
        for (std::size_t i = 0; line.isExposed() && i < line.terminals.size(); ++i) {
            const Probe end = Probe::ofTerminal(line.terminals[i]);
            constexpr int goldenAngle = 137; // so that no mode is left out by symmetry
            ++count;
            deck_ = deck_.with(fmt::format("ifl_end{} {} {} dc 0 ac 1e12 {}", count, end.negative,
                                           end.positive, count * goldenAngle % 360));
        }
    }
    reload();
    deck_ = own;
    yieldSession();
    try {
        Result response = session_.analyse(sweep);
        reload();
        return response;
    } catch (const InputError&) {
        reload();
        throw;
    }
}

// A time point costs more than in proportion to the circuit's size.
bool CircuitUnderTest::tryToAddWork(double timePoints) {
    constexpr double overhead = 15; // elements
    const auto elements = static_cast<double>(netlist_->elements().size());
    work_ += timePoints * std::pow(elements + overhead, 1.5);
    if (onWork) {
        onWork(timePoints);
    }
    return work_ <= workLimit;
}

void CircuitUnderTest::addWorkOfCheckpoint() {
    constexpr double ofFork = 1e5;
    work_ += ofFork;
}

void CircuitUnderTest::addWork(double timePoints) {
    if (!tryToAddWork(timePoints)) {
        throw WorkSpent{};
    }
}

// The seed makes a deck with random values the same circuit each time.
void CircuitUnderTest::reload() {
    session_.command("setseed 1");
    session_.load(needsShunts_ ? deck_.with(".options cshunt=1e-15") : deck_, false);
    needsReset_ = false;
}

void CircuitUnderTest::yieldSession() {
    session_.overrides() = {};
    if (needsReset_ && hasElement('k')) {
        session_.command("setseed 1");
        session_.command("reset");
    }
    if (hasDeviceProbes_) {
        session_.command("delete all"); // a device's current exists in a transient only
    }
    needsReset_ = hasDeviceProbes_ || keepsState();
}

// After a halted transient ngspice's event-driven nodes stay dead, and a measurement that is an
// expression keeps its first value. Its ideal line, T, starts the next transient with a new table
// but the old one's length, and writes past it. And the next operating point takes a mutual
// inductance, K, for a resistor, by the last time step. Only a reset cures these.
bool CircuitUnderTest::keepsState() const {
    return hasMeasurements_ || !eventNodes_.empty() || hasElement('t') || hasElement('k');
}

bool CircuitUnderTest::hasElement(char kind) const {
    return std::ranges::any_of(netlist_->elements(), [kind](const FlatNetlist::Element& element) {
        return element.name.starts_with(kind);
    });
}

void CircuitUnderTest::restoreState() {
    session_.command("setseed 1");
    if (needsReset_) {
        session_.command("reset");
    }
    needsReset_ = keepsState();
    for (const std::string& option : options_) {
        session_.command("option " + option);
    }
    if (discardsPoints_) {
        session_.command("save none");
    }
}

void CircuitUnderTest::findColumns(const vecvaluesall& point) {
    nodeColumns_.clear();
    nodeNames_.clear();
    storeTerms_.clear();
    std::multimap<std::string, Term> storesByVector;
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const FlatNetlist::Store& store = stores_[i];
        storesByVector.insert(
            {store.kind == 'l' ? store.name + "#branch" : store.positive, {0, i, 1}});
        if (store.kind == 'c') {
            storesByVector.insert({store.negative, {0, i, -1}});
        }
    }
    for (std::size_t column = 0; column < static_cast<std::size_t>(point.veccount); ++column) {
        const std::string_view name = point.vecsa[column]->name;
        if (point.vecsa[column]->is_scale) {
            timeColumn_ = column;
            continue;
        }
        for (std::size_t i = 0; i < monitors_.size(); ++i) {
            if (const double sign = monitors_[i].probe.signOf(name); sign != 0) {
                terms_.push_back({column, i, sign});
            }
        }
        // ngspice calls the node 5 "V(5)".
        const std::string vector = lowered(
            inUsersSpelling(name.starts_with("V(") ? name.substr(2, name.size() - 3) : name));
        for (auto [entry, last] = storesByVector.equal_range(vector); entry != last; ++entry) {
            storeTerms_.push_back({column, entry->second.index, entry->second.sign});
        }
        if (!contains(name, "#branch") && !name.starts_with('@') && netlist_->isConnected(name)) {
            nodeColumns_.push_back(column);
            nodeNames_.emplace_back(name);
        }
    }
}

void CircuitUnderTest::read(const vecvaluesall& point, Sample& sample) const {
    sample.time = point.vecsa[timeColumn_]->creal;
    sample.probes.assign(monitors_.size(), 0);
    for (const Term& term : terms_) {
        sample.probes[term.index] += term.sign * point.vecsa[term.column]->creal;
    }
    sample.stores.assign(stores_.size(), 0);
    for (const Term& term : storeTerms_) {
        sample.stores[term.index] += term.sign * point.vecsa[term.column]->creal;
    }
    sample.nodes.resize(nodeColumns_.size());
    for (std::size_t i = 0; i < nodeColumns_.size(); ++i) {
        sample.nodes[i] = point.vecsa[nodeColumns_[i]]->creal;
    }
}

void CircuitUnderTest::requireProbes() const {
    for (std::size_t i = 0; i < monitors_.size(); ++i) {
        if (monitors_[i].criterion.isAnalog() && std::ranges::count(terms_, i, &Term::index) == 0) {
            throw InputError("ngspice gave no values of " + monitors_[i].criterion.name);
        }
    }
}

CircuitUnderTest::Record CircuitUnderTest::recordOf(const std::vector<std::string>& printed) const {
    using Kind = FailureCriterion::Kind;
    Record record;
    for (const auto& [criterion, probe, unit, reachable] : monitors_) {
        record.states.push_back(criterion.kind == Kind::states ? session_.events(probe.positive)
                                                               : std::vector<Event>());
        record.measurements.push_back(criterion.kind == Kind::measure
                                          ? printedValue(printed, lowered(criterion.name))
                                          : std::nullopt);
    }
    return record;
}

std::optional<CircuitUnderTest::Record>
CircuitUnderTest::run(const TransientCard& card, const Drive& drive, const Observer& observer) {
    return run(card, drive, observer, {});
}

std::optional<CircuitUnderTest::Record> CircuitUnderTest::run(const TransientCard& card,
                                                              const Drive& drive,
                                                              const Observer& observer,
                                                              const Controls& controls) {
    restoreState();
    const Connection connection(*this, drive, controls);
    Overrides& overrides = session_.overrides();
    Sample sample{-1};
    terms_.clear();
    session_.onPoint = [&](const vecvaluesall& point) {
        if (sample.time < 0) {
            findColumns(point);
        }
        read(point, sample);
        sample.effort = effortOf(std::exchange(iterations_, 0));
        overrides.stop = overrides.stop || !observer(sample) || !tryToAddWork(sample.effort);
    };
    const auto hasEnded = [&] {
        return overrides.stop || sample.time >= card.stop * (1 - 1e-6);
    };
    std::vector<std::string> printed;
    try {
        printed = session_.output(commandFor(card));
    } catch (const InputError& error) {
        if (contains(error.what(), "imestep too small") && sample.time >= 0) {
            session_.command("destroy all");
            return std::nullopt;
        }
        // What goes wrong after the last point is a measurement that cannot be evaluated.
        if (!hasMeasurements_ || !hasEnded()) {
            throw;
        }
    }
    if (work_ > workLimit) {
        session_.command("destroy all");
        throw WorkSpent{};
    }
    if (!hasEnded()) {
        throw InputError(fmt::format("the transient ended at {} of {}",
                                     showWithUnit(std::max(sample.time, 0.0), "s"),
                                     showWithUnit(card.stop, "s")));
    }
    requireProbes();
    Record record = recordOf(printed);
    session_.command("destroy all");
    return record;
}

} // namespace fieldline
