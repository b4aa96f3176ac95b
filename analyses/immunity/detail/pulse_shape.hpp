#pragma once

#include "analyses/immunity/circuit_under_test.hpp"

// A pulse that an expression makes sets no breakpoints, so ngspice steps over it unless it is told
// where the pulse bends.
namespace fieldline {

/// When a pulse acts, in seconds.
struct PulseTimes {
    double onset = 0;
    double steepest = 0;
    double peak = 0;
    double frequency = 0; ///< Hz of a sine with the same peak and the same steepest slope
};

PulseTimes timesOf(const Waveform& pulse);

/// The points of the waveform around each of its bends.
std::vector<double> instantsOfPulse(const Waveform& pulse);

/// Adds instants wherever straight lines between the waveform's points miss its bends. False if
/// there was no need.
bool refineInstants(std::vector<double>& instants, const Waveform& pulse);

/// The longest step from `time` that skips no instant. Each step up in `refinement` halves it.
double stepAmong(const std::vector<double>& instants, double time, int refinement);

/// How far the waveform lies from its first value; its ends hold beyond it.
double departureAt(const Waveform& wave, double time);

} // namespace fieldline
