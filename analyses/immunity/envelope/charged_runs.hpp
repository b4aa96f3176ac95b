#pragma once

#include "analyses/immunity/detail/compared_run.hpp"
#include "models/envelope/slow_states.hpp"

// A filter that is slower than the deck's .tran has only begun to charge when the run ends. So the
// run is repeated with the filter charged ahead, until it ends where it began.
namespace fieldline {

/// A severity from which a trial need not be followed to its end.
inline constexpr double clearFailure = 2;

/// True if these block means move one way through all quarters of the run, by this share of their
/// greatest from the second quarter on, and the move does not die out.
bool keepsDrifting(const Vector& means, double leastShare);

/// The capacitors and inductors that keep drifting.
std::vector<Index> driftingStores(const CircuitUnderTest& circuit, const Matrix& departures);

/// Which of the `candidates` are slow states, from kicks on the undisturbed run. The model's slot
/// is the run. Throws EnvelopeLost.
SlowStates slowStatesOfRun(const CircuitUnderTest& circuit, const ComparedRun& run,
                           const std::vector<Index>& candidates);

/// The last of the runs, with the greatest severities of all. `first` is the one with no charge.
/// Throws EnvelopeLost.
ComparedRun::Outcome withStatesCharged(const CircuitUnderTest& circuit, const ComparedRun& run,
                                       const ComparedRun::Stimulus& stimulus,
                                       const SlowStates& slow, ComparedRun::Outcome first,
                                       double dwellTime);

} // namespace fieldline
