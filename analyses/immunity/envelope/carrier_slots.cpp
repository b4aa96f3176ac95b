#include "analyses/immunity/envelope/carrier_slots.hpp"

namespace fieldline {

std::vector<EnergyStore> energyStoresOf(const std::vector<FlatNetlist::Store>& stores) {
    using enum EnergyStore::Kind;
    std::vector<EnergyStore> converted;
    for (const FlatNetlist::Store& store : stores) {
        const EnergyStore::Kind unlessNode = store.kind == 'l' ? inductor : capacitor;
        converted.push_back({store.kind == 'n' ? node : unlessNode, store.size});
    }
    return converted;
}

Vector outputFloors(Index outputs, const std::vector<Monitor>& monitors) {
    constexpr double ofNode = 2e-5;  // V
    constexpr double ofLimit = 1e-3; // of a probe
    Vector floors = Vector::Constant(outputs, ofNode);
    Index i = outputs - std::ssize(monitors);
    for (const Monitor& monitor : monitors) {
        floors(i++) = monitor.criterion.isAnalog() ? ofLimit * monitor.criterion.limit : ofNode;
    }
    return floors;
}

CarrierSlots::CarrierSlots(CircuitUnderTest& circuit, const Carrier& carrier,
                           const Modulation& modulation, double cyclesPerSlot)
    : monitors_(circuit.monitors()), stores_(energyStoresOf(circuit.stores())),
      frequency_(carrier.frequency),
      simulation_(circuit, carrier, modulation), order_{cyclesPerSlot} {
    // ngspice's first steps are uneven.
    if (!runSlot(order_) || !runSlot(order_) || !runSlot(order_)) {
        throw EnvelopeLost{};
    }
    floors_ = outputFloors(latest_.second.outputs.size(), monitors_);
    takeAsRest();
}

void CarrierSlots::takeAsRest() {
    rest_ = latest_.second;
    while (!marked_.empty()) {
        dropMark();
    }
}

bool CarrierSlots::runSlot(const SlotOrder& order) {
    std::optional<SlotResult> result = simulation_.run(order);
    if (result) {
        latest_.first = std::exchange(latest_.second, std::move(*result));
    }
    return result.has_value();
}

void CarrierSlots::mark() {
    simulation_.mark();
    marked_.push_back(latest_);
}

void CarrierSlots::rollBack() {
    simulation_.rollBack();
    latest_ = std::move(marked_.back());
    marked_.pop_back();
}

void CarrierSlots::dropMark() {
    simulation_.dropMark();
    marked_.pop_back();
}

SlowReading CarrierSlots::restart(double crest, double stepsPerCycle) {
    while (!marked_.empty()) {
        rollBack();
    }
    mark();
    crest_ = crest;
    order_.stepsPerCycle = stepsPerCycle;
    return reading();
}

SlowReading CarrierSlots::reading() const {
    const auto& [first, second, power] = latest_;
    const Index size = std::ssize(slow_.stores);
    SlowReading reading{Vector::Constant(size + 1, power), Vector::Zero(size + 1),
                        first.outputs - rest_.outputs};
    reading.states.head(size) = first.stores(slow_.stores) - rest_.stores(slow_.stores);
    reading.rates.head(size) = second.stores(slow_.stores) - first.stores(slow_.stores);
    const Index probes = std::ssize(monitors_);
    for (Index i = 0; i < probes; ++i) {
        const FailureCriterion& criterion = monitors_[static_cast<std::size_t>(i)].criterion;
        const double rest = rest_.outputs.tail(probes)(i);
        double severity = second.upsets(i) * Trial::upset;
        if (criterion.kind == FailureCriterion::Kind::peak) {
            severity = std::max(second.highs(i) - rest, rest - second.lows(i)) / criterion.limit;
        } else if (criterion.kind == FailureCriterion::Kind::shift) {
            severity = std::abs(second.outputs.tail(probes)(i) - rest) / criterion.limit;
        }
        reading.severities.push_back(severity);
    }
    return reading;
}

bool CarrierSlots::carrierHasSettled() const {
    constexpr double steady = 1e-3; // a slot; at a Q of 100, that leaves 1 %
    const Vector amplitudes = latest_.second.carrier.tail(floors_.size());
    const Vector change = (amplitudes - latest_.first.carrier.tail(floors_.size())).cwiseAbs();
    // A mean that moves quickly shows as some carrier too.
    const Vector drift = (latest_.second.outputs - latest_.first.outputs).cwiseAbs();
    return (change.array() <= (steady * amplitudes + floors_ / 10 + drift).array()).all();
}

std::optional<SlowReading> CarrierSlots::jump(const Vector& change, double power) {
    constexpr int longestRinging = 1000; // slots
    const bool isNewPower = power != latest_.power;
    latest_.power = power;
    order_.level = crest_ * std::sqrt(power);
    SlotOrder kicked = order_;
    kicked.kick = slow_.kicks * change.head(slow_.kicks.cols());
    bool runs = runSlot(kicked) && runSlot(order_) && runSlot(order_) && runSlot(order_);
    for (int slot = 0; runs && isNewPower && slot < longestRinging && !carrierHasSettled();
         ++slot) {
        runs = runSlot(order_);
    }
    return runs ? std::optional(reading()) : std::nullopt;
}

std::optional<SlowReading> CarrierSlots::wait() {
    order_.level = crest_ * std::sqrt(latest_.power);
    return runSlot(order_) ? std::optional(reading()) : std::nullopt;
}

std::optional<SlowReading> CarrierSlots::modulate(double firstPhase, double lastPhase,
                                                  const Vector& change) {
    latest_.power = 1;
    SlotOrder order = order_;
    order.level = crest_;
    order.firstPhase = firstPhase;
    order.lastPhase = lastPhase;
    if (change.size() > 0) {
        order.kick = slow_.kicks * change.head(slow_.kicks.cols());
    }
    return runSlot(order) ? std::optional(reading()) : std::nullopt;
}

std::vector<Waveform> CarrierSlots::sample() {
    SlotOrder order = order_;
    order.level = crest_ * std::sqrt(latest_.power);
    order.keepsSamples = true;
    if (!runSlot(order)) {
        throw EnvelopeLost{};
    }
    std::vector<Waveform> waveforms(monitors_.size());
    const Vector& samples = latest_.second.samples;
    for (Index next = 0; next < samples.size();) {
        const double time = samples(next++) / frequency_;
        for (Waveform& waveform : waveforms) {
            waveform.times.push_back(time);
            waveform.values.push_back(samples(next++));
        }
    }
    return waveforms;
}

KickResponse CarrierSlots::respondTo(const Vector& kick) {
    SlotOrder kicked = order_;
    kicked.kick = kick;
    mark();
    const bool runs = runSlot(kicked) && runSlot(order_) && runSlot(order_) && runSlot(order_);
    KickResponse response{latest_.first.stores, latest_.second.stores, latest_.first.outputs,
                          latest_.second.carrier.head(std::ssize(stores_))};
    rollBack();
    if (!runs) {
        throw EnvelopeLost{};
    }
    return response;
}

// With no carrier to resolve, four steps a cycle are enough.
SlowStates CarrierSlots::findStates(double level) {
    constexpr double leastNudge = 1e-6; // V
    constexpr int slotsToAct = 12;
    slow_ = {.kicks = Matrix(std::ssize(stores_), 0)};
    restart(level, level > 0 ? 24 : 4);
    bool runs = level == 0 || jump(Vector(), 1);
    for (int slot = 0; runs && level > 0 && slot < slotsToAct; ++slot) {
        runs = runSlot(order_);
    }
    order_.level = level;
    const KickResponse plain = respondTo(Vector());
    const auto test = [&](const Vector& kick) {
        const KickResponse kicked = respondTo(kick);
        return KickResponse{kicked.first - plain.first, kicked.second - plain.second,
                            kicked.outputs - plain.outputs,
                            (kicked.ringing - plain.ringing).cwiseAbs()};
    };
    return findSlowStates(stores_, test, leastNudge);
}

} // namespace fieldline
