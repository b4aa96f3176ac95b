#pragma once

#include "models/algebra.hpp"

#include <optional>

namespace fieldline {

/// A circuit in one slot. All values are departures from the circuit without a carrier.
struct SlowReading {
    Vector states;  ///< the last is the carrier's power
    Vector rates;   ///< their change to the next slot
    Vector outputs; ///< the means of all nodes and probes
    Vector swings;  ///< how far each of these goes within the slot, where that sets its tolerance
    std::vector<double> severities; ///< for each criterion, its departure over its limit
};

/// A simulation whose slow states can be set ahead. Readings are nothing if it does not converge.
class SlowCircuit {
public:
    virtual ~SlowCircuit() = default;

    /// Adds `change` to the states, sets the carrier's power, and runs until a reading can be had.
    virtual std::optional<SlowReading> jump(const Vector& change, double power) = 0;

    /// Slots from the last reading to the instant at which jump() changes the states, and from
    /// there to its reading.
    [[nodiscard]] virtual double lag() const = 0;

    [[nodiscard]] virtual double lead() const { return 0; }

    /// The tolerance of an output, as a share of how far it has moved.
    [[nodiscard]] virtual double precision() const { return 4e-3; }

    /// True where two runs differ by their jumps alone, so that differences give a Jacobian. Such a
    /// circuit can also wait() for one slot.
    [[nodiscard]] virtual bool isExact() const { return false; }

    virtual std::optional<SlowReading> wait() { return std::nullopt; }

    /// Remembers the present state. Each mark ends with a return to it, or by being dropped.
    virtual void mark() = 0;
    virtual void rollBack() = 0;
    virtual void dropMark() = 0;
};

/// Thrown where following the envelope gives no answer that can be trusted.
struct EnvelopeLost {};

} // namespace fieldline
