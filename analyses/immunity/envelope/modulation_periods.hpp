#pragma once

#include "analyses/immunity/envelope/carrier_slots.hpp"
#include "models/envelope/envelope_follower.hpp"

namespace fieldline {

/// A circuit under a modulated carrier, with one period of the modulation as its slot. A second
/// envelope follower then finds the periodic state, however slow a coupling capacitor is.
class ModulationPeriods : public SlowCircuit {
public:
    /// `slots` must just have been restarted, and `rest` is its reading.
    ModulationPeriods(CarrierSlots& slots, const SlowModel& model, const SlowReading& rest,
                      const Modulation& modulation);
    ModulationPeriods(const ModulationPeriods&) = delete;
    ModulationPeriods& operator=(const ModulationPeriods&) = delete;
    ~ModulationPeriods() override = default;

    /// Its severities are the greatest within the period.
    std::optional<SlowReading> jump(const Vector& change, double power) override;

    [[nodiscard]] double lag() const override { return 1; }

    void mark() override;
    void rollBack() override;
    void dropMark() override;

    /// From one period to the next, as the last one went.
    [[nodiscard]] SlowModel modelOfPeriod();

    /// The readings of the last period, each after its time in slots.
    [[nodiscard]] const std::vector<std::pair<double, SlowReading>>& course() const {
        return course_;
    }

private:
    [[nodiscard]] double slotsPerPeriod() const;
    [[nodiscard]] bool runsPlainly() const;
    void runPlainly(const Vector& change);
    void followSine(const Vector& change);
    void followPulse(const Vector& change);
    void beginPeriod();

    CarrierSlots& slots_;
    const Modulation& modulation_;
    EnvelopeFollower follower_;
    std::vector<EnvelopeFollower> marked_;
    std::vector<std::pair<double, SlowReading>> course_;
    std::optional<SlowReading> lastPlain_;
};

} // namespace fieldline
