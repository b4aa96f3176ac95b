#pragma once

#include "analyses/immunity/envelope/slot_simulation.hpp"
#include "models/envelope/slow_circuit.hpp"
#include "models/envelope/slow_states.hpp"

namespace fieldline {

std::vector<EnergyStore> energyStoresOf(const std::vector<FlatNetlist::Store>& stores);

/// For each node and then each probe, a change that is too small to matter.
Vector outputFloors(Index outputs, const std::vector<Monitor>& monitors);

/// A circuit at rest under a carrier, as the envelope follower sees it. A jump takes four slots:
/// the kick, a wait, and two whose means give the states and their rates.
class CarrierSlots : public SlowCircuit {
public:
    /// Runs up to the first reading, with no carrier. The functions throw EnvelopeLost.
    CarrierSlots(CircuitUnderTest& circuit, const Carrier& carrier, const Modulation& modulation,
                 double cyclesPerSlot);

    /// Finds the slow states, as they are under a carrier of this level.
    [[nodiscard]] SlowStates findStates(double level);

    void setStates(SlowStates states) { slow_ = std::move(states); }

    /// From now on, readings count from the present state.
    void takeAsRest();

    /// Goes back to the state of rest. The power 1 is then a carrier of the level `crest`.
    SlowReading restart(double crest, double stepsPerCycle);

    std::optional<SlowReading> jump(const Vector& change, double power) override;
    std::optional<SlowReading> wait() override;

    /// One slot between these phases of the modulation, with a change of the states if one is
    /// given.
    std::optional<SlowReading> modulate(double firstPhase, double lastPhase, const Vector& change);

    /// Each probe over one more slot.
    std::vector<Waveform> sample();

    [[nodiscard]] double lag() const override { return 2; }

    [[nodiscard]] double lead() const override { return 2; }

    [[nodiscard]] bool isExact() const override { return true; }

    void mark() override;
    void rollBack() override;
    void dropMark() override;

    /// In seconds.
    [[nodiscard]] double slotDuration() const { return order_.cycles / frequency_; }

    /// Of each probe.
    [[nodiscard]] Vector restingValues() const {
        return rest_.rests + rest_.outputs.tail(rest_.rests.size());
    }

    [[nodiscard]] const Vector& floors() const { return floors_; }

private:
    /// The last two slots.
    struct Latest {
        SlotResult first;
        SlotResult second;
        double power = 0;
    };

    bool runSlot(const SlotOrder& order);
    [[nodiscard]] bool carrierHasSettled() const;
    [[nodiscard]] SlowReading reading() const;
    KickResponse respondTo(const Vector& kick);

    const std::vector<Monitor>& monitors_;
    std::vector<EnergyStore> stores_;
    double frequency_;
    SlotSimulation simulation_;
    SlotOrder order_; ///< of a slot in which nothing changes
    double crest_ = 0;
    SlowStates slow_;
    SlotResult rest_;
    Latest latest_;
    std::vector<Latest> marked_;
    Vector floors_;
};

} // namespace fieldline
