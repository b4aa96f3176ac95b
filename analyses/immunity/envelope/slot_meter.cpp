#include "analyses/immunity/envelope/slot_meter.hpp"

namespace fieldline {

SlotMeter::SlotMeter(const CircuitUnderTest::Sample& rest)
    : stores_(std::ssize(rest.stores)), probes_(std::ssize(rest.probes)), rest_(valuesOf(rest)),
      last_(0 * rest_), before_(Vector::Zero(probes_)), sum_(last_),
      phasor_(ComplexVector::Zero(rest_.size())), highs_(before_), lows_(before_) {}

Vector SlotMeter::valuesOf(const CircuitUnderTest::Sample& sample) {
    Vector values(sample.stores.size() + sample.nodes.size() + sample.probes.size());
    auto next = values.begin();
    for (const auto* part : {&sample.stores, &sample.nodes, &sample.probes}) {
        next = std::copy(part->begin(), part->end(), next);
    }
    return values;
}

// Samples would miss a sine's peak, so an extreme is the vertex of a parabola through three.
void SlotMeter::addExtremes(const Vector& probes, double step) {
    const bool isEven = std::abs(step - lastStep_) < 0.1 * step;
    for (Index i = 0; i < probes_; ++i) {
        const double middle = last_.tail(probes_)(i);
        const double rise = middle - before_(i);
        const double fall = probes(i) - middle;
        const double extreme = isEven && rise * fall < 0
                                   ? middle - square(rise + fall) / (8 * (fall - rise))
                                   : probes(i);
        highs_(i) = std::max({highs_(i), extreme, probes(i)});
        lows_(i) = std::min({lows_(i), extreme, probes(i)});
    }
    before_ = last_.tail(probes_);
    lastStep_ = step;
}

// By the trapezoidal rule, a point counts for half of the steps on both of its sides.
void SlotMeter::add(const CircuitUnderTest::Sample& sample, double share, const SlotOrder& order) {
    const double step = share - lastShare_;
    const double weight = slotWindow(lastShare_) * (lastStep_ + step) / 2;
    const Complex turned = std::polar(weight, 2 * pi * order.cycles * lastShare_);
    weight_ += weight;
    sum_ += weight * last_;
    phasor_ += turned * last_;
    phasorOfOne_ += turned;
    Vector values = valuesOf(sample) - rest_;
    addExtremes(values.tail(probes_), step);
    last_ = std::move(values);
    lastShare_ = share;
    if (order.keepsSamples) {
        samples_.push_back(share * order.cycles);
        samples_.insert(samples_.end(), sample.probes.begin(), sample.probes.end());
    }
}

SlotResult SlotMeter::finishSlot() {
    const Index outputs = rest_.size() - stores_;
    const Vector means = sum_ / weight_;
    const Vector carrier = 2 * (phasor_ - phasorOfOne_ * means).cwiseAbs() / weight_;
    SlotResult result{means.head(stores_), means.tail(outputs), carrier, highs_, lows_};
    result.rests = rest_.tail(probes_);
    result.samples = Eigen::Map<const Vector>(samples_.data(), std::ssize(samples_));
    samples_.clear();
    weight_ = 0;
    sum_.setZero();
    phasor_.setZero();
    phasorOfOne_ = 0;
    highs_ = lows_ = last_.tail(probes_);
    lastShare_ = 0;
    return result;
}

} // namespace fieldline
