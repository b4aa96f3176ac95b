#pragma once

#include "analyses/immunity/envelope/slot_simulation.hpp"

namespace fieldline {

/// Takes the means, amplitudes and extremes of a transient, one slot after another.
class SlotMeter {
public:
    /// Values count from those of `rest`.
    explicit SlotMeter(const CircuitUnderTest::Sample& rest);

    /// `share` is how much of the slot has passed.
    void add(const CircuitUnderTest::Sample& sample, double share, const SlotOrder& order);

    /// All but the upsets.
    SlotResult finishSlot();

private:
    static Vector valuesOf(const CircuitUnderTest::Sample& sample);
    void addExtremes(const Vector& probes, double step);

    Index stores_;
    Index probes_;
    Vector rest_;   ///< stores, nodes and probes
    Vector last_;   ///< their departures at the last point
    Vector before_; ///< the probes' at the point before it
    double lastShare_ = 0;
    double lastStep_ = 0;
    double weight_ = 0;
    Vector sum_;
    ComplexVector phasor_;
    Complex phasorOfOne_;
    Vector highs_;
    Vector lows_;
    std::vector<double> samples_;
};

} // namespace fieldline
