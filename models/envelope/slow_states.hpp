#pragma once

#include "models/envelope/slow_model.hpp"

#include <functional>

// Which of a circuit's capacitors, inductors and nodes remember? Each is given a small kick, and
// those that still show it two slots later are the slow states. Stores that are tied together, such
// as two capacitors in parallel, count once.
namespace fieldline {

/// A place that may hold energy, whose voltage or current a kick can change.
struct EnergyStore {
    enum class Kind {
        capacitor,
        inductor,
        node ///< with a capacitance that no card states, such as that of a junction or a line
    };

    Kind kind = Kind::capacitor;
    double size = 0; ///< F or H; for a node, a guess by which its kick becomes a charge
};

/// How a run with a kick differs from the same run without it.
struct KickResponse {
    Vector first;   ///< of each store, two slots after the kick
    Vector second;  ///< a slot later
    Vector outputs; ///< at the time of `first`, in V
    /// Of each store: how much it swings at about the carrier's frequency. May be empty.
    Vector ringing;
};

/// The argument is the change in each store's voltage or current.
using KickTest = std::function<KickResponse(const Vector&)>;

struct SlowStates {
    std::vector<Index> stores; ///< whose values are the states
    Matrix kicks;              ///< column j raises state j by one, and no other
    SlowModel model;           ///< with no response to the carrier's power yet
};

/// `leastNudge` is the kick on a capacitor, in V, that stands clear of the test's noise.
SlowStates findSlowStates(const std::vector<EnergyStore>& stores, const KickTest& test,
                          double leastNudge);

} // namespace fieldline
