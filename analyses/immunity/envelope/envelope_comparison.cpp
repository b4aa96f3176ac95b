#include "analyses/immunity/envelope/envelope_comparison.hpp"

#include "analyses/immunity/envelope/modulation_periods.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

/// Cycles. Under this time constant, a plain transient is quicker than the envelope.
constexpr double slowTimeConstant = 40;
/// A circuit that settles within this share of the modulation's period follows its envelope.
constexpr double quasiStaticShare = 0.02;

/// A wave must come back from the lines' ends within a slot, or it would count as a slow state.
double cyclesPerSlot(const Carrier& carrier) {
    return std::max(3.0, std::ceil(carrier.crossingTime * carrier.frequency));
}

bool isSlow(const SlowStates& states, double cycles) {
    return slowestTimeConstant(states.model) * cycles > slowTimeConstant;
}

/// One level, from the switching on of the carrier to the steady or periodic state.
class EnvelopeTrial {
public:
    EnvelopeTrial(const CircuitUnderTest& circuit, CarrierSlots& slots, const SlowModel& model,
                  const Modulation& modulation, Patience patience)
        : circuit_(circuit), slots_(slots), model_(model), modulation_(modulation),
          patience_(patience), highest_(circuit.monitors().size()) {}

    /// Throws EnvelopeLost; but in a last attempt, not if the circuit has failed on the way.
    Trial run(double level, double stepsPerCycle, bool keepWaveforms, bool isLastAttempt) {
        try {
            const bool followsEnvelope = settleAtCrest(slots_.restart(level, stepsPerCycle));
            if (!followsEnvelope) {
                settlePeriods(slots_.restart(level, stepsPerCycle));
            }
        } catch (const Upset&) {
            trial_.severities = highest_;
        } catch (const EnvelopeLost&) {
            // A failure that comes and goes, such as an oscillation, never settles.
            if (std::ranges::max(highest_) < 1 || keepWaveforms || !isLastAttempt) {
                throw;
            }
            trial_.severities = highest_;
        }
        doubtOvershoot();
        if (keepWaveforms) {
            addWaveforms();
        }
        return trial_;
    }

private:
    /// A digital node has left its state, which nothing later can undo.
    struct Upset {};

    [[nodiscard]] double dwellTime() const { return std::max(usualDwellTime, patience_.leastTime); }

    void note(const SlowReading& reading) {
        std::ranges::transform(highest_, reading.severities, highest_.begin(), std::ranges::max);
        trial_.severities = reading.severities;
        for (std::size_t i = 0; i < highest_.size(); ++i) {
            if (!circuit_.monitors()[i].criterion.isAnalog() && highest_[i] >= 1) {
                throw Upset{};
            }
        }
    }

    /// False if that does not tell what the modulated carrier does.
    bool settleAtCrest(const SlowReading& rest) {
        const double slot = slots_.slotDuration();
        const double shortest = modulation_.width > 0 ? modulation_.width : modulation_.period;
        const double quickly = quasiStaticShare * shortest / slot;
        if (modulation_.isOn() && (modulation_.width > 0 || quickly < 10)) {
            return false;
        }
        EnvelopeFollower follower(slots_, model_, rest, slots_.floors(),
                                  [this](double time, const SlowReading& reading) {
                                      course_.emplace_back(time, reading);
                                      note(reading);
                                  });
        follower.switchTo(1);
        if (modulation_.isOn()) {
            const bool hasSettled = follower.settle(quickly);
            const auto hasNoOvershoot = [](double highest, double last) {
                return highest < 1.05 * last + 0.01;
            };
            if (!hasSettled || !follower.staysFor(dwellTime() / slot) ||
                !std::ranges::equal(highest_, trial_.severities, hasNoOvershoot)) {
                std::ranges::fill(highest_, 0);
                return false;
            }
        } else if (!follower.settle(dwellTime() / slot)) {
            doubtDrift();
        }
        waitForDigitalParts();
        return true;
    }

    void settlePeriods(const SlowReading& rest) {
        ModulationPeriods periods(slots_, model_, rest, modulation_);
        const SlowReading first = periods.jump(0 * rest.states, 1).value();
        const auto observer = [&](double /*periods*/, const SlowReading& reading) {
            course_ = periods.course();
            note(reading);
        };
        observer(0, first);
        EnvelopeFollower follower(periods, periods.modelOfPeriod(), first, slots_.floors(),
                                  observer);
        if (!follower.approach(dwellTime() / modulation_.period)) {
            doubtDrift();
        }
    }

    // Their delays show on no node, and no jump shortens them.
    void waitForDigitalParts() {
        constexpr double mostSlots = 700;
        const std::optional<TransientCard>& own = circuit_.netlist().transient();
        const double slots = own && !circuit_.eventNodes().empty()
                                 ? std::min(own->stop / slots_.slotDuration(), mostSlots)
                                 : 0;
        for (int slot = 0; slot < static_cast<int>(slots); ++slot) {
            const std::optional<SlowReading> reading = slots_.wait();
            if (!reading) {
                throw EnvelopeLost{};
            }
            note(*reading);
        }
    }

    void doubtDrift() {
        if (patience_.leastTime < usualDwellTime) {
            trial_.doubt = fmt::format(
                "the circuit still drifts after {0} under the carrier; give the test's dwell time, "
                "{0} or more, with --settle",
                showWithUnit(usualDwellTime, "s"));
        }
    }

    void doubtOvershoot() {
        constexpr double clearOvershoot = 1.05;
        const auto highest = std::ranges::max_element(highest_);
        const double settled = std::ranges::max(trial_.severities);
        if (settled < 1 && *highest >= std::max(1.0, clearOvershoot * settled)) {
            trial_.doubt = fmt::format(
                "{} passes its limit for a while after the carrier is switched on, and then comes "
                "back; to count that as a failure, test with --pm",
                circuit_.monitors()[highest - highest_.begin()].criterion.name);
        }
    }

    /// The course of each probe's mean or peak, and then some cycles in full.
    void addWaveforms() {
        const std::vector<Monitor>& monitors = circuit_.monitors();
        const std::vector<Waveform> cycles = slots_.sample();
        const double slot = slots_.slotDuration();
        const double start = modulation_.isOn() ? course_.front().first : 0;
        for (std::size_t i = 0; i < monitors.size(); ++i) {
            const FailureCriterion& criterion = monitors[i].criterion;
            const double rest = slots_.restingValues()(Index(i));
            Waveform& wave = trial_.disturbed.emplace_back();
            for (const auto& [time, reading] : course_) {
                const double mean = reading.outputs.tail(std::ssize(monitors))(Index(i));
                const double size = criterion.isAnalog() ? reading.severities[i] * criterion.limit
                                                         : std::min(reading.severities[i], 1.0);
                wave.times.push_back((time - start) * slot);
                wave.values.push_back(criterion.isAnalog() ? rest + std::copysign(size, mean)
                                                           : std::abs(rest - size));
            }
            const double end = wave.times.back();
            for (std::size_t k = 0; criterion.isAnalog() && k < cycles[i].times.size(); ++k) {
                wave.times.push_back(end + slot + cycles[i].times[k]);
                wave.values.push_back(cycles[i].values[k]);
            }
            trial_.undisturbed.push_back({{0, wave.times.back()}, {rest, rest}});
        }
    }

    const CircuitUnderTest& circuit_;
    CarrierSlots& slots_;
    const SlowModel& model_;
    const Modulation& modulation_;
    Patience patience_;
    std::vector<double> highest_; ///< of each severity, on the way
    std::vector<std::pair<double, SlowReading>> course_;
    Trial trial_;
};

class EnvelopeComparison : public Comparison {
public:
    EnvelopeComparison(CircuitUnderTest& circuit, const Carrier& carrier,
                       const Modulation& modulation, Patience patience)
        : circuit_(circuit), carrier_(carrier), modulation_(modulation), patience_(patience),
          plain_(withOperatingPoint(circuit, carrier, patience)), cycles_(cyclesPerSlot(carrier)) {
        // The trapezoidal rule leaves a macromodel's stiff stages ringing from step to step.
        if (!circuit.netlist().macromodels().empty()) {
            circuit.preferOption("method", "gear");
        }
    }

    std::optional<Trial> run(double level, int refinement, bool keepWaveforms) override {
        const bool triesEnvelope = followsEnvelope();
        if (triesEnvelope) {
            if (std::optional<Trial> trial = follow(level, refinement, keepWaveforms)) {
                return trial;
            }
            if (std::optional<Trial> trial = followAnew(level, refinement, keepWaveforms)) {
                return trial;
            }
        }
        std::optional<Trial> trial = plain_->run(level, refinement, keepWaveforms);
        if (trial && !triesEnvelope && !trial->doubt.empty()) {
            // The carrier itself has made a state slow, as when it opens a switch.
            if (std::optional<Trial> followed = followAnew(level, refinement, keepWaveforms)) {
                followsEnvelope_ = true;
                return followed;
            }
        }
        if (trial && triesEnvelope && trial->doubt.empty() && !plainRunsSuffice()) {
            trial->doubt = "the circuit has slow states that could not be followed under the "
                           "carrier, and a plain transient may end before they act; give the time "
                           "that they need with --settle, and raise --max-cycles to match";
        }
        return trial;
    }

    SearchHint survey(double start, double greatest) override {
        return followsEnvelope() ? SearchHint{} : plain_->survey(start, greatest);
    }

    void restart() override { slots_.reset(); }

private:
    [[nodiscard]] bool plainRunsSuffice() const {
        constexpr double settledAfter = 5;   // time constants
        constexpr double plainCycles = 2000; // that a plain transient waits for a drift
        const double needed =
            states_ ? settledAfter * slowestTimeConstant(states_->model) * cycles_ : 0;
        return patience_.leastTime > 0 || (needed <= plainCycles && !modulation_.isOn());
    }

    bool followsEnvelope() {
        if (followsEnvelope_) {
            return *followsEnvelope_;
        }
        const double shortest = modulation_.width > 0 ? modulation_.width : modulation_.period;
        const bool isQuicklyModulated =
            modulation_.isOn() &&
            quasiStaticShare * shortest * carrier_.frequency < 5 * slowTimeConstant;
        try {
            slots_.emplace(circuit_, carrier_, modulation_, cycles_);
            states_ = slots_->findStates(0);
            // On uneven steps a macromodel's inner nodes wander, and a plain run would wait for
            // them.
            const bool wanders =
                !states_->stores.empty() && !circuit_.netlist().macromodels().empty();
            followsEnvelope_ = isQuicklyModulated || wanders || isSlow(*states_, cycles_);
        } catch (const EnvelopeLost&) {
            followsEnvelope_ = true; // no plain transient can vouch for it alone
            slots_.reset();
        }
        if (!*followsEnvelope_) {
            slots_.reset();
        }
        return *followsEnvelope_;
    }

    /// The operating point holds only as far as its iteration went, so the states first settle with
    /// no carrier.
    void prepareSlots() {
        if (!slots_) {
            slots_.emplace(circuit_, carrier_, modulation_, cycles_);
            isAtRest_ = false;
        }
        slots_->setStates(*states_);
        if (!isAtRest_) {
            EnvelopeFollower follower(*slots_, states_->model, slots_->restart(0, 4),
                                      slots_->floors(), [](double, const SlowReading&) {});
            follower.approach(usualDwellTime / slots_->slotDuration());
            slots_->takeAsRest();
            isAtRest_ = true;
        }
    }

    std::optional<Trial> follow(double level, int refinement, bool keepWaveforms) {
        constexpr double coarsestSteps = 24; // in a cycle
        if (!states_) {
            return std::nullopt;
        }
        try {
            prepareSlots();
            return EnvelopeTrial(circuit_, *slots_, states_->model, modulation_, patience_)
                .run(level, std::ldexp(coarsestSteps, refinement), keepWaveforms,
                     cycles_ > cyclesPerSlot(carrier_));
        } catch (const EnvelopeLost&) {
            slots_.reset();
            return std::nullopt;
        }
    }

    /// With longer slots, and with the states that are slow under this carrier.
    std::optional<Trial> followAnew(double level, int refinement, bool keepWaveforms) {
        const std::optional<SlowStates> earlier = states_;
        const double earlierCycles = std::exchange(cycles_, 3 * cyclesPerSlot(carrier_));
        std::optional<Trial> trial;
        try {
            slots_.emplace(circuit_, carrier_, modulation_, cycles_);
            isAtRest_ = true;
            states_ = slots_->findStates(level);
            trial = follow(level, refinement, keepWaveforms);
        } catch (const EnvelopeLost&) {
            trial.reset();
        }
        if (!trial) {
            slots_.reset();
            states_ = earlier;
            cycles_ = earlierCycles;
        }
        return trial;
    }

    CircuitUnderTest& circuit_;
    const Carrier& carrier_;
    Modulation modulation_;
    Patience patience_;
    std::unique_ptr<Comparison> plain_;
    double cycles_; ///< in a slot
    std::optional<bool> followsEnvelope_;
    std::optional<SlowStates> states_;
    std::optional<CarrierSlots> slots_;
    bool isAtRest_ = false;
};

} // namespace

std::unique_ptr<Comparison> withSlowStates(CircuitUnderTest& circuit, const Carrier& carrier,
                                           const Modulation& modulation, Patience patience) {
    return std::make_unique<EnvelopeComparison>(circuit, carrier, modulation, patience);
}

bool mayHaveSlowStates(CircuitUnderTest& circuit, const Carrier& carrier) {
    try {
        const Modulation none;
        const double cycles = cyclesPerSlot(carrier);
        return isSlow(CarrierSlots(circuit, carrier, none, cycles).findStates(0), cycles);
    } catch (const EnvelopeLost&) {
        return true;
    }
}

} // namespace fieldline
