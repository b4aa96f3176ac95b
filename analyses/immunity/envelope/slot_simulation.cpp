#include "analyses/immunity/envelope/slot_simulation.hpp"

#include "analyses/immunity/detail/circuit_connection.hpp"
#include "analyses/immunity/envelope/slot_meter.hpp"
#include "analyses/immunity/undisturbed.hpp"
#include "models/envelope/slow_circuit.hpp"

namespace fieldline {
namespace {

/// With more time points for each step of its grid, a transient counts as collapsed.
constexpr double mostPointsPerStep = 100;

enum class Request { slot, mark, rollBack, dropMark };

std::vector<double> messageOf(Request request) {
    return {static_cast<double>(request)};
}

std::vector<double> messageOf(const SlotOrder& order) {
    std::vector<double> message = messageOf(Request::slot);
    message.insert(message.end(), {order.cycles, order.stepsPerCycle, order.level, order.firstPhase,
                                   order.lastPhase, order.keepsSamples ? 1.0 : 0.0});
    message.insert(message.end(), order.kick.begin(), order.kick.end());
    return message;
}

SlotOrder orderIn(const std::vector<double>& message) {
    constexpr Index head = 7;
    const Eigen::Map<const Vector> all(message.data(), std::ssize(message));
    return {all(1), all(2), all(3), all(4), all(5), all(6) != 0, all.tail(all.size() - head)};
}

constexpr std::array resultParts{&SlotResult::stores, &SlotResult::outputs, &SlotResult::carrier,
                                 &SlotResult::highs,  &SlotResult::lows,    &SlotResult::upsets,
                                 &SlotResult::rests,  &SlotResult::samples};

/// The number of time points, and then each part after its size.
std::vector<double> messageOf(const SlotResult& result, double points) {
    std::vector<double> message{points};
    for (const auto part : resultParts) {
        message.push_back(static_cast<double>((result.*part).size()));
        message.insert(message.end(), (result.*part).begin(), (result.*part).end());
    }
    return message;
}

SlotResult resultIn(const std::vector<double>& message) {
    SlotResult result;
    const double* next = message.data() + 1;
    for (const auto part : resultParts) {
        const auto size = static_cast<Index>(*next);
        result.*part = Eigen::Map<const Vector>(next + 1, size);
        next += size + 1;
    }
    return result;
}

/// The serving process. It waits for each order inside ngspice's report of a time point.
class SlotServer {
public:
    SlotServer(CircuitUnderTest& circuit, const Carrier& carrier, const Modulation& modulation,
               const Channel& channel)
        : circuit_(circuit), carrier_(carrier), modulation_(modulation), channel_(channel),
          offsets_(Vector::Zero(std::ssize(circuit.stores()))) {}

    // Means over a slot are exact only on an even grid, so neither ngspice nor the lines may choose
    // the steps. The search halves them until its result stands.
    void serve() {
        constexpr double mostCycles = 1e7;
        circuit_.discardPoints();
        circuit_.onWork = nullptr;
        circuit_.workLimit = HUGE_VAL;
        circuit_.session().command("set xtrtol=100000");
        // At ngspice's own reltol, an iteration may stop millivolts short on a junction. That error
        // rectifies, and can be half of a bandgap's true shift.
        circuit_.preferOption("reltol", "1e-4");
        circuit_.session().overrides().toleranceFactor = 1e6;
        const double stop = mostCycles / carrier_.frequency;
        const std::optional<TransientCard>& own = circuit_.netlist().transient();
        const CircuitUnderTest::Drive unit = carrier_.at(1, 1e-9);
        takeOrder();
        circuit_.run(
            {stop / 1e4, stop, 0, 0.25 / carrier_.frequency, own && own->initialConditions},
            [&](int line, double time) { return levelAt(time) * unit(line, time); },
            [this](const CircuitUnderTest::Sample& sample) { return take(sample); },
            {.kick = [this](std::size_t store, double time) { return kickAt(store, time); },
             .longestStep =
                 [this](double time) {
                     return stepFrom(time);
                 }});
    }

private:
    [[nodiscard]] double duration() const { return order_.cycles / carrier_.frequency; }

    [[nodiscard]] double shareAt(double time) const {
        return (time * carrier_.frequency - firstCycle_) / order_.cycles;
    }

    [[nodiscard]] double levelAt(double time) const {
        const double share = shareAt(time);
        const double level = std::lerp(earlierLevel_, order_.level, smoothStep(share));
        const double phase = std::lerp(order_.firstPhase, order_.lastPhase, share);
        return order_.firstPhase == order_.lastPhase ? level : level * modulation_.envelope(phase);
    }

    double kickAt(std::size_t store, double time) {
        // ngspice asks at each iteration, and may iterate for minutes without a time point.
        if (store == 0 && meter_ &&
            ++iterations_ > 2 * mostPointsPerStep * order_.cycles * order_.stepsPerCycle) {
            endProcess();
        }
        const auto i = static_cast<Index>(store);
        if (order_.kick.size() == 0 || order_.kick(i) == 0) {
            return offsets_(i);
        }
        return offsets_(i) + kickCurrent(circuit_.stores()[store], order_.kick(i),
                                         shareAt(time) * duration(), duration());
    }

    /// To the next point of a grid that is locked to the carrier.
    [[nodiscard]] double stepFrom(double time) const {
        const double steps = time * carrier_.frequency * order_.stepsPerCycle;
        return (std::floor(steps + 0.01) + 1 - steps) / (carrier_.frequency * order_.stepsPerCycle);
    }

    bool take(const CircuitUnderTest::Sample& sample) {
        if (!meter_) {
            meter_.emplace(sample);
        }
        meter_->add(sample, shareAt(sample.time), order_);
        const double steps = order_.cycles * order_.stepsPerCycle;
        points_ += sample.effort;
        if (shareAt(sample.time) < 1 - 0.011 / steps) {
            return true;
        }
        for (Index i = 0; i < order_.kick.size(); ++i) {
            const bool isInductor = circuit_.stores()[static_cast<std::size_t>(i)].kind == 'l';
            offsets_(i) += isInductor ? order_.kick(i) : 0;
        }
        SlotResult result = meter_->finishSlot();
        result.stores += offsets_;
        addDigitalStates(result);
        channel_.send(messageOf(result, std::exchange(points_, 0)));
        iterations_ = 0;
        firstCycle_ += order_.cycles;
        earlierLevel_ = order_.level;
        takeOrder();
        return true;
    }

    void addDigitalStates(SlotResult& result) const {
        const std::vector<Monitor>& monitors = circuit_.monitors();
        result.upsets.setZero(std::ssize(monitors));
        for (Index i = 0; i < result.upsets.size(); ++i) {
            const Monitor& monitor = monitors[static_cast<std::size_t>(i)];
            if (monitor.criterion.kind == FailureCriterion::Kind::states) {
                const std::vector<Event> states =
                    stateSequence(circuit_.session().events(monitor.probe.positive));
                result.upsets(i) = states.size() > 1 ? 1 : 0;
                result.rests(i) = !states.empty() && states.front().value == "1" ? 1 : 0;
            }
        }
    }

    /// An empty answer says that the transient is back at a mark.
    void takeOrder() {
        while (const std::optional<std::vector<double>> message = channel_.receive()) {
            const auto request = static_cast<Request>(message->front());
            if (request == Request::slot) {
                order_ = orderIn(*message);
                return;
            }
            if (request == Request::rollBack) {
                break;
            }
            if (request == Request::dropMark) {
                checkpoints_.drop();
            } else if (!checkpoints_.add()) {
                channel_.send({});
            }
        }
        endProcess();
    }

    CircuitUnderTest& circuit_;
    const Carrier& carrier_;
    const Modulation& modulation_;
    const Channel& channel_;
    Checkpoints checkpoints_;
    SlotOrder order_;
    std::optional<SlotMeter> meter_;
    Vector offsets_; ///< A beside each inductor
    double firstCycle_ = 0;
    double earlierLevel_ = 0;
    double points_ = 0; ///< in this slot, by their effort
    double iterations_ = 0;
};

} // namespace

SlotSimulation::SlotSimulation(CircuitUnderTest& circuit, const Carrier& carrier,
                               const Modulation& modulation)
    : circuit_(circuit), process_([&](const Channel& channel) {
          SlotServer(circuit, carrier, modulation, channel).serve();
      }) {}

std::vector<double> SlotSimulation::answer() const {
    if (std::optional<std::vector<double>> message = process_.channel().receive()) {
        return std::move(*message);
    }
    throw EnvelopeLost{};
}

std::optional<SlotResult> SlotSimulation::run(const SlotOrder& order) {
    if (hasFallenBack_) {
        return std::nullopt;
    }
    process_.channel().send(messageOf(order));
    const std::vector<double> message = answer();
    hasFallenBack_ = message.empty();
    circuit_.addWork(hasFallenBack_ ? mostPointsPerStep * order.cycles * order.stepsPerCycle
                                    : message.front());
    return hasFallenBack_ ? std::nullopt : std::optional(resultIn(message));
}

void SlotSimulation::mark() {
    if (hasFallenBack_) {
        throw EnvelopeLost{};
    }
    process_.channel().send(messageOf(Request::mark));
    ++marks_;
    circuit_.addWorkOfCheckpoint();
}

void SlotSimulation::rollBack() {
    --marks_;
    if (!std::exchange(hasFallenBack_, false)) {
        process_.channel().send(messageOf(Request::rollBack));
        static_cast<void>(answer());
    }
}

void SlotSimulation::dropMark() {
    process_.channel().send(messageOf(Request::dropMark));
    --marks_;
}

} // namespace fieldline
