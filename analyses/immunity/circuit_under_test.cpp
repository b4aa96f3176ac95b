#include "analyses/immunity/circuit_under_test.hpp"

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

std::string commandFor(const TransientCard& card) {
    return fmt::format("tran {} {} {} {} {}", card.printStep, card.stop, card.start,
                       card.longestStep, card.initialConditions ? "uic" : "");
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

/// Feeds a drive to the plugin or to the source, for as long as it lives.
class CircuitUnderTest::Connection {
public:
    Connection(const CircuitUnderTest& circuit, const Drive& drive)
        : session_(circuit.session_), drive_(drive) {
        Overrides& overrides = session_.overrides();
        overrides.stop = false;
        if (const std::optional<SourceInjection>& injection = circuit.injection_) {
            session_.supplySources([this, &injection](std::string_view name, double time) {
                return name == injection->control() ? valueAt(0, time) : injection->neutralValue();
            });
        } else if (circuit.isPulse_) {
            overrides.fieldScale = valueAt(0, 0);
        } else {
            overrides.user = this;
            overrides.waveform = [](void* self, int line, double time) {
                return static_cast<Connection*>(self)->valueAt(line, time);
            };
        }
    }

    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    ~Connection() {
        session_.overrides().waveform = nullptr;
        session_.overrides().fieldScale = 1;
        session_.overrides().stop = false;
        session_.supplySources(nullptr);
        session_.onPoint = nullptr;
    }

private:
    [[nodiscard]] double valueAt(int line, double time) const {
        return drive_ ? drive_(line, time) : 0;
    }

    Session& session_;
    const Drive& drive_;
};

CircuitUnderTest::CircuitUnderTest(Session& session, const Deck& deck,
                                   const ImmunityOptions& options)
    : session_(session), deck_(withTransientsOnly(deck)), isPulse_(options.pulse) {
    const std::vector<FailureCriterion>& criteria = options.criteria;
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
    const Result vectors = glance({});
    netlist_.emplace(session.output("listing expand"), session.lines(),
                     injection_ ? injection_->control() : "");
    crossingTime_ =
        crossingTimeOf(session.lines(), injection_.has_value()) + 2 * netlist_->stockLineDelay();
    crossingTime_ += fittedField_ ? fittedField_->crossingTime : 0;
    constexpr double greatestScale = 1000;
    greatestLevel_ = options.greatest
                         ? options.greatest->at(0)
                         : std::max(highestLevelIn(unit()), greatestScale * pulsePeak_);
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
    reload();
}

/// The first instants of a transient, for its vectors and its lines.
Result CircuitUnderTest::glance(const Drive& drive) {
    const std::optional<TransientCard>& own = netlist_->transient();
    const Connection connection(*this, drive);
    return session_.analyse(commandFor({1e-12, 2e-12, 0, 1e-12, own && own->initialConditions}));
}

void CircuitUnderTest::recordPulse(const Deck& plain) {
    if (!netlist_->transient()) {
        throw InputError("--pulse needs a .tran in the deck, over which its waveform acts");
    }
    double resting = 0;
    if (injection_) {
        const Result start = glance([](int /*line*/, double /*time*/) { return 1.0; });
        resting = Probe{injection_->waveformNode()}.read(start).real.front();
        deck_ = injection_->appliedTo(plain, resting);
        reload();
    }
    TransientCard card = *netlist_->transient();
    card.start = 0;
    const Drive none;
    const Connection connection(*this, none);
    const Result run = session_.analyse(commandFor(card));
    std::vector<Probe> waveforms;
    if (injection_) {
        waveforms.push_back({injection_->waveformNode()});
    } else {
        std::ranges::transform(session_.lines(), std::back_inserter(waveforms), &PlacedLine::field);
    }
    for (const Probe& probe : waveforms) {
        const std::vector<double> values = probe.read(run).real;
        const auto [low, high] = std::ranges::minmax(values);
        if (const double peak = std::max(high - resting, resting - low);
            high > low && peak > pulsePeak_) {
            pulse_ = {run.axis()->real, values};
            pulsePeak_ = peak;
        }
    }
    if (pulsePeak_ == 0) {
        throw InputError(fmt::format("--pulse needs a waveform, but {} is constant over the .tran",
                                     injection_ ? "the source" : "the field node of every line"));
    }
}

// The seed makes a deck with random values the same circuit each time.
void CircuitUnderTest::reload() {
    session_.command("setseed 1");
    session_.load(deck_, false);
    needsReset_ = false;
}

void CircuitUnderTest::yieldSession() {
    session_.overrides() = {};
    if (hasDeviceProbes_) {
        session_.command("delete all"); // a device's current exists in a transient only
    }
    needsReset_ = hasDeviceProbes_ || keepsState();
}

// After a halted transient ngspice's event-driven nodes stay dead, and a measurement that is an
// expression keeps its first value. Its ideal line, T, starts the next transient with a new table
// but the old one's length, and writes past it. Only a reset cures these.
bool CircuitUnderTest::keepsState() const {
    const auto isIdealLine = [](const FlatNetlist::Element& element) {
        return element.name.starts_with('t');
    };
    return hasMeasurements_ || !eventNodes_.empty() ||
           std::ranges::any_of(netlist_->elements(), isIdealLine);
}

void CircuitUnderTest::restoreState() {
    session_.command("setseed 1");
    if (needsReset_) {
        session_.command("reset");
    }
    needsReset_ = keepsState();
    if (discardsPoints_) {
        session_.command("save none");
    }
}

void CircuitUnderTest::findColumns(const vecvaluesall& point) {
    nodeColumns_.clear();
    nodeNames_.clear();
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
        sample.probes[term.monitor] += term.sign * point.vecsa[term.column]->creal;
    }
    sample.nodes.resize(nodeColumns_.size());
    for (std::size_t i = 0; i < nodeColumns_.size(); ++i) {
        sample.nodes[i] = point.vecsa[nodeColumns_[i]]->creal;
    }
}

void CircuitUnderTest::requireProbes() const {
    for (std::size_t i = 0; i < monitors_.size(); ++i) {
        if (monitors_[i].criterion.isAnalog() &&
            std::ranges::count(terms_, i, &Term::monitor) == 0) {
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
    restoreState();
    const Connection connection(*this, drive);
    Overrides& overrides = session_.overrides();
    Sample sample{-1};
    terms_.clear();
    session_.onPoint = [&](const vecvaluesall& point) {
        if (sample.time < 0) {
            findColumns(point);
        }
        read(point, sample);
        overrides.stop = overrides.stop || !observer(sample);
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
