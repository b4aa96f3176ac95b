// How a CircuitUnderTest records the deck's own pulse.

#include "analyses/immunity/detail/circuit_connection.hpp"
#include "analyses/immunity/detail/pulse_shape.hpp"
#include "models/input_error.hpp"

#include <algorithm>

namespace fieldline {

void CircuitUnderTest::recordPulse(const Deck& plain) {
    constexpr int mostPasses = 10;
    constexpr double finestSearch = 1e5; // steps
    if (!netlist_->transient()) {
        throw InputError("--pulse needs a .tran in the deck, over which its waveform acts");
    }
    double resting = 0;
    if (injection_) {
        const Result start = glance([](int /*line*/, double /*time*/) { return 1.0; });
        resting = Probe{injection_->waveformNode()}.read(start).real.front();
        if (const Trace* const charge = start.find(injection_->chargingNode())) {
            chargingVoltage_ = std::abs(charge->real.front());
        }
        deck_ = injection_->appliedTo(plain, resting);
        reload();
    }
    TransientCard card = *netlist_->transient();
    card.start = 0;
    recordPulseOnce(card, resting);
    if (pulsePeak_ == 0 && card.longestStep > card.stop / finestSearch) {
        TransientCard fine = card; // the pulse may lie between two steps
        fine.longestStep = card.stop / finestSearch;
        recordPulseOnce(fine, resting);
        pulseInstants_ = instantsOfPulse(pulse_);
    }
    if (pulsePeak_ == 0) {
        throw InputError(fmt::format("--pulse needs a waveform, but {} is constant over the .tran",
                                     injection_ ? "the source" : "the field node of every line"));
    }
    for (int pass = 0; pass < mostPasses && refineInstants(pulseInstants_, pulse_); ++pass) {
        recordPulseOnce(card, resting);
    }
}

void CircuitUnderTest::recordPulseOnce(const TransientCard& card, double resting) {
    restoreState();
    const auto longestStep = [this](double time) {
        return stepAmong(pulseInstants_, time, 0);
    };
    const Connection connection(*this, {}, {.longestStep = longestStep});
    const Result run = session_.analyse(commandFor(card));
    std::vector<Probe> waveforms;
    if (injection_) {
        waveforms.push_back({injection_->waveformNode()});
    } else {
        std::ranges::transform(session_.lines(), std::back_inserter(waveforms), &PlacedLine::field);
    }
    pulses_.clear();
    pulsePeak_ = 0;
    for (const Probe& probe : waveforms) {
        const Waveform& wave =
            pulses_.emplace_back(Waveform{run.axis()->real, probe.read(run).real});
        const auto [low, high] = std::ranges::minmax(wave.values);
        if (const double peak = std::max(high - resting, resting - low);
            high > low && peak > pulsePeak_) {
            pulse_ = wave;
            pulsePeak_ = peak;
        }
    }
}

} // namespace fieldline
