#include "plugin/transient_run.hpp"

#include "models/input_error.hpp"

namespace fieldline {
namespace {

using host::Severity;

/// s. Less than this is round-off in a route's coordinates, not a head start of the wave.
constexpr double negligibleDelay = 1e-16;

Arrival arrivalOf(const Instance& instance) {
    return arrivalAt(instance.device().network);
}

double leastDelay(const Instance& instance) {
    const double lead = -arrivalOf(instance).first;
    return lead > negligibleDelay ? lead : 0;
}

std::string missInWords(const FitQuality& fit) {
    const std::string band =
        fit.holdsUpTo > 0 ? "it holds up to " + showWithUnit(fit.holdsUpTo, "Hz") + ", and " : "";
    return "the fit for a transient misses .ac by up to " + show(100 * fit.error, 3) +
           " %, more than the 1 % aimed at; " + band + "a long line fits better in parts";
}

} // namespace

TransientRun::TransientRun(const host::CircuitView& view, const std::vector<Instance>& instances,
                           DeviceStore& store, Reporter& reporter, const Overrides& overrides)
    : view_(view), instances_(instances), reporter_(reporter), overrides_(overrides),
      timeline_(view.longestStep()) {
    view.verifyTransient();
    store.beginTransient();
    const double common = commonDelay();
    running_.reserve(instances.size());
    for (const Instance& instance : instances) {
        try {
            start(instance, store, instance.device().delay.value_or(common));
        } catch (const InputError& error) {
            throw InputError(aboutModel(instance.modelName(), error.what()));
        }
    }
}

double TransientRun::commonDelay() const {
    double common = 0;
    bool needed = false;
    for (const Instance& instance : instances_) {
        if (instance.isExposed()) {
            common = std::max(common, leastDelay(instance));
            needed = needed || !instance.device().delay;
        }
    }
    if (needed && common > 0 && overrides_.waveform == nullptr) {
        const std::string text =
            "the wave reaches a line before the origin, so this transient takes delay=" +
            show(common);
        reporter_.once(view_.caller(), Severity::note, text, text);
    }
    return common;
}

void TransientRun::start(const Instance& instance, DeviceStore& store, double delay) {
    if (instance.isExposed()) {
        // The message gives six digits, and the value that it names must be accepted.
        const double least = leastDelay(instance);
        if (delay < least * (1 - 1e-5)) {
            throw InputError("delay=" + show(delay) +
                             " is too small for a transient: the wave reaches " +
                             "the line before the origin; the least is delay=" + show(least));
        }
        delay = std::max(delay, least);
        const double crossed = delay + arrivalOf(instance).last;
        if (view_.stopTime() < crossed) {
            reporter_.once(view_.caller(), Severity::warning, "short run",
                           aboutModel(instance.modelName(),
                                      "the run ends at " + showWithUnit(view_.stopTime(), "s") +
                                          ", before the wave has crossed the line at " +
                                          showWithUnit(crossed, "s")));
        }
    }
    const StepRules rules{view_.longestStep(),
                          overrides_.toleranceFactor * view_.relativeTolerance(),
                          view_.voltageTolerance()};
    const FitQuality fit =
        running_.emplace_back(instance, store, rules, delay, timeline_, stamps_, values_).quality();
    if (fit.error > fitTolerance) {
        reporter_.once(view_.caller(), Severity::warning, "fit",
                       aboutModel(instance.modelName(), missInWords(fit)));
    }
}

void TransientRun::load() {
    const double time = view_.time();
    const bool isNew = time != timeline_.step().time;
    if (isNew && time <= accepted_) {
        throw InputError(
            "this analysis steps back in time, which a transmission line cannot follow");
    }
    if (isNew) {
        timeline_.open(time);
        for (std::size_t i = 0; i < running_.size(); ++i) {
            const bool overridden = overrides_.waveform != nullptr && instances_[i].isExposed();
            running_[i].open(overridden ? std::optional(overrides_.waveform(
                                              overrides_.user, static_cast<int>(i), time))
                                        : std::nullopt);
        }
    }
    retry_.reset();
    stamps_.load(values_.data(), view_.rightHandSide());
}

// The host asks twice about some steps, and not at all about the first.
double TransientRun::review() {
    if (!retry_) {
        double retry = std::numeric_limits<double>::infinity();
        for (InstanceInTime& instance : running_) {
            retry = std::min(retry, instance.review(view_.newestSolution()));
        }
        retry_ = retry;
    }
    return *retry_;
}

void TransientRun::accept() {
    // With newtrunc the host judges steps by the node voltages alone, and asks no device.
    const bool wasAsked = retry_.has_value();
    if (std::isfinite(review()) && !wasAsked && accepted_ > 0) {
        throw InputError("ngspice took a step at " + showWithUnit(timeline_.step().time, "s") +
                         " that is too long for the lines, without asking them; remove the option "
                         "newtrunc");
    }
    for (InstanceInTime& instance : running_) {
        view_.limitNextStep(instance.accept(timeline_.step()));
    }
    // The first point of a run with initial conditions is where the lines meet the circuit.
    const bool first = accepted_ == 0 && view_.skipsOperatingPoint();
    accepted_ = timeline_.step().time;
    timeline_.accept(first || view_.isAtBreakpoint());
    if (overrides_.longestStep != nullptr) {
        view_.limitNextStep(overrides_.longestStep(overrides_.user, accepted_));
    }
    if (overrides_.stop) {
        view_.stopNow();
    }
    if (accepted_ >= view_.stopTime() * (1 - 1e-9)) {
        warnAboutFrequencies();
    }
}

void TransientRun::warnAboutFrequencies() {
    for (std::size_t i = 0; i < running_.size(); ++i) {
        warnIfPastLimit(instances_[i], running_[i].drivingFrequency(accepted_), view_.caller(),
                        reporter_);
    }
}

void warnIfPastLimit(const Instance& instance, double frequency, host::Caller caller,
                     Reporter& reporter) {
    if (frequency > instance.frequencyLimit() && !reporter.hasSaid("limit")) {
        reporter.once(caller, Severity::warning, "limit",
                      aboutModel(instance.modelName(), showWithUnit(frequency, "Hz") + " is past " +
                                                           instance.limitInWords()));
    }
}

} // namespace fieldline
