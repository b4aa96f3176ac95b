#include "analyses/immunity/envelope/modulation_periods.hpp"

namespace fieldline {

ModulationPeriods::ModulationPeriods(CarrierSlots& slots, const SlowModel& model,
                                     const SlowReading& rest, const Modulation& modulation)
    : slots_(slots), modulation_(modulation),
      follower_(slots, model, rest, slots.floors(),
                [this](double time, const SlowReading& reading) {
                    course_.emplace_back(time, reading);
                }) {}

double ModulationPeriods::slotsPerPeriod() const {
    return modulation_.period / slots_.slotDuration();
}

/// Jumps through so short a period would cost as much as all of its cycles.
bool ModulationPeriods::runsPlainly() const {
    constexpr double shortPeriod = 240; // slots
    return modulation_.width == 0 && slotsPerPeriod() < shortPeriod;
}

void ModulationPeriods::mark() {
    slots_.mark();
    marked_.push_back(follower_);
}

void ModulationPeriods::rollBack() {
    slots_.rollBack();
    follower_ = std::move(marked_.back());
    marked_.pop_back();
    lastPlain_.reset();
}

void ModulationPeriods::dropMark() {
    slots_.dropMark();
    marked_.pop_back();
}

void ModulationPeriods::beginPeriod() {
    course_ = {{follower_.slots(), follower_.reading()}};
    follower_.takeJacobianOfCourse();
}

// The first round takes the kick, and the second is measured. A round is whole in slots and in
// periods, which moves the modulation's rate by 3 % at most.
void ModulationPeriods::runPlainly(const Vector& change) {
    constexpr double leastSlots = 16;
    const double periods = std::ceil(leastSlots / slotsPerPeriod());
    const auto count = static_cast<int>(std::round(periods * slotsPerPeriod()));
    const bool isKicked = !lastPlain_ || !change.isZero(0);
    for (int round = isKicked ? 0 : 1; round < 2; ++round) {
        course_ = {{0, lastPlain_.value_or(SlowReading{})}};
        for (int slot = 0; slot < count; ++slot) {
            lastPlain_ = slots_.modulate(periods * slot / count, periods * (slot + 1) / count,
                                         round + slot == 0 ? change : Vector());
            if (!lastPlain_) {
                throw EnvelopeLost{};
            }
            course_.emplace_back(slot + 1, *lastPlain_);
        }
    }
}

// The power goes in straight lines between 24 points, which the crest and the trough are among.
void ModulationPeriods::followSine(const Vector& change) {
    constexpr int points = 24;
    follower_.switchTo(1, change);
    beginPeriod();
    const double start = follower_.slots();
    for (int point = 1; point <= points; ++point) {
        const double phase = static_cast<double>(point) / points;
        follower_.follow(start + phase * slotsPerPeriod() - follower_.slots(),
                         square(modulation_.envelope(phase)));
    }
}

void ModulationPeriods::followPulse(const Vector& change) {
    follower_.switchTo(0, change);
    beginPeriod();
    const double start = follower_.slots();
    const double width = modulation_.width / slots_.slotDuration();
    for (const auto& [power, end] : {std::pair{1.0, width}, {0.0, slotsPerPeriod()}}) {
        follower_.switchTo(power);
        follower_.follow(start + end - follower_.slots(), power);
    }
}

std::optional<SlowReading> ModulationPeriods::jump(const Vector& change, double /*power*/) {
    if (runsPlainly()) {
        runPlainly(change);
    } else if (modulation_.width > 0) {
        followPulse(change);
    } else {
        followSine(change);
    }
    const SlowReading& first = course_.front().second;
    SlowReading period{first.states, course_.back().second.states - first.states, first.outputs,
                       first.outputs.cwiseAbs(), std::vector<double>(first.severities.size())};
    period.rates.tail(1).setZero();
    for (const auto& [time, reading] : course_) {
        period.swings = period.swings.cwiseMax(reading.outputs.cwiseAbs());
        std::ranges::transform(period.severities, reading.severities, period.severities.begin(),
                               std::ranges::max);
    }
    return period;
}

SlowModel ModulationPeriods::modelOfPeriod() {
    SlowModel model = follower_.model();
    model.jacobian = runsPlainly() ? Propagator(model.jacobian).jacobianOver(course_.back().first)
                                   : follower_.takeJacobianOfCourse();
    model.jacobian.rightCols(1).setZero();
    return model;
}

} // namespace fieldline
