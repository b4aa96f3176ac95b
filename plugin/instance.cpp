#include "plugin/instance.hpp"

#include "models/input_error.hpp"

namespace fieldline {
namespace {

// At DC only. Without them, a line with open ends or in a loop of shorts has no operating point.
constexpr double staticLeak = 2.5e-13;     // S at each end
constexpr double staticResistance = 1e-12; // of the line's impedance

Index conductorCount(const std::vector<std::vector<host::NodePair>>& ports) {
    const std::size_t near = ports[ports.size() - 2].size();
    const std::size_t far = ports.back().size();
    if (near != far) {
        throw InputError("its instance has " + std::to_string(near) + " near ports and " +
                         std::to_string(far) + " far ports");
    }
    return static_cast<Index>(near);
}

/// In the order of CompanionLayout, with no sources.
ComplexVector companionOf(const EvenOdd<ComplexMatrix>& immittance,
                          const EvenOdd<ComplexVector>& fieldGain) {
    const CompanionLayout layout{fieldGain.even.size()};
    ComplexVector values(layout.total());
    values << immittance.even.reshaped(), immittance.odd.reshaped(), fieldGain.even, fieldGain.odd,
        ComplexVector::Zero(2 * layout.size), 1;
    return values;
}

bool haveSameNodes(const Tube& one, const Tube& other) {
    return one.near == other.near && one.far == other.far;
}

} // namespace

Instance::Instance(const abi::Instance& hosted, const Card& card, Ports ports, DeviceStore& store,
                   host::MatrixAccess& matrix, const Overrides& overrides)
    : name_(hosted.name), model_(hosted.model->name), kind_(card.kind()),
      card_(card.serialise()), field_{0, 0, "0", "0"}, overridden_(overrides.waveform != nullptr) {
    device_ = store.device(card, conductorCount(ports));
    drivingNode_ = {ports[0][0].positive, ports[0][0].negative};
    if (device_->field) {
        drivingNode_.scale = overrides.fieldScale;
        field_ = ports[0][0];
        ports.erase(ports.begin());
    }
    frequencyLimit_ = frequencyLimitOf(*device_);

    const LineNetwork& network = device_->network;
    if (!network.parts.empty()) {
        throw std::logic_error("lumped parts within a device have no stamp");
    }
    Index unknowns = network.nodes - network.terminals;
    for (const Tube& tube : network.tubes) {
        unknowns += tube.line->size();
    }
    const std::vector<int> rows = matrix.addUnknowns(name_, static_cast<int>(unknowns));
    auto row = rows.begin();
    std::vector<NodeRows> nodes;
    for (const auto& connection : ports) {
        for (const host::NodePair& port : connection) {
            nodes.push_back({port.positive, port.negative});
            terminals_ +=
                port.positiveName + (port.negative == 0 ? " " : "," + port.negativeName + " ");
        }
    }
    while (std::ssize(nodes) < network.nodes) {
        nodes.push_back({*row++, 0, unknownScale});
    }
    const NodeRows field =
        isExposed() ? NodeRows{field_.positive, field_.negative, overrides.fieldScale} : NodeRows{};
    for (const Tube& tube : network.tubes) {
        const Index size = tube.line->size();
        tubes_.push_back(
            {TubeStamp(tube, nodes, field, {row, row + size}, device_->multiplier, matrix), &tube});
        row += size;
    }
}

void Instance::alter(const Card& card, DeviceStore& store) {
    std::shared_ptr<const Device> altered = store.device(card, device_->section.size());
    if (altered->multiplier != device_->multiplier ||
        !std::ranges::equal(altered->network.tubes, device_->network.tubes, haveSameNodes)) {
        throw InputError("temper or altermod changes its m, its risers or its number of slices "
                         "during an analysis; run one analysis for each value");
    }
    device_ = std::move(altered);
    card_ = card.serialise();
    frequencyLimit_ = frequencyLimitOf(*device_);
    for (std::size_t i = 0; i < tubes_.size(); ++i) {
        tubes_[i].tube = &device_->network.tubes[i];
        tubes_[i].atDc.resize(0);
    }
}

DeviceDescription Instance::description() const {
    return {name_.c_str(),
            model_.c_str(),
            static_cast<int>(kind_),
            static_cast<int>(device_->section.size()),
            card_.c_str(),
            field_.positiveName.c_str(),
            field_.negativeName.c_str(),
            terminals_.c_str()};
}

std::string Instance::limitInWords() const {
    if (frequencyLimit_ == device_->twistLimit) {
        return showWithUnit(frequencyLimit_, "Hz") +
               ", where a turn of its twist, or a beat of two lays, is a quarter wave long";
    }
    if (frequencyLimit_ < quasiTemLimit(device_->section)) {
        return "the cell's first cut-off, so its field may not be uniform; it has " +
               describeModes(*device_->cell);
    }
    return "its quasi-TEM limit of " + showWithUnit(frequencyLimit_, "Hz") +
           ", where line theory loses accuracy";
}

void Instance::refreshElements() {
    for (WiredTube& wired : tubes_) {
        wired.stamp.refreshElements();
    }
}

Vector Instance::staticCompanion(const WiredTube& wired) const {
    const Tube& tube = *wired.tube;
    const Index size = tube.line->size();
    EvenOdd<ComplexMatrix> immittance = LineAtFrequency(*tube.line, 0).immittance();
    const double leak = device_->field ? staticLeak / double(tubes_.size()) : staticLeak;
    for (Index i = 0; i < size; ++i) {
        immittance.even(i, i) += leak;
        immittance.odd(i, i) += staticResistance * wired.stamp.impedance(i);
    }
    EvenOdd<ComplexVector> forcing{ComplexVector::Zero(size), ComplexVector::Zero(size)};
    if (isExposed() && !overridden_) {
        const double omega = tube.illumination->isPureDelay() ? 0 : nearlyStatic;
        forcing = LineAtFrequency(*tube.line, omega).forcing(tube.illumination->sources(omega));
    }
    return companionOf(immittance, forcing).real();
}

void Instance::loadStatic(double* rightHandSide) {
    for (WiredTube& wired : tubes_) {
        if (wired.atDc.size() == 0) {
            wired.atDc = staticCompanion(wired);
        }
        wired.stamp.list().load(wired.atDc.data(), rightHandSide);
    }
}

void Instance::loadSmallSignal(double omega, bool withField) {
    for (const WiredTube& wired : tubes_) {
        const Tube& tube = *wired.tube;
        if (omega == 0) {
            wired.stamp.loadComplex(staticCompanion(wired).cast<Complex>());
            continue;
        }
        const LineAtFrequency line(*tube.line, omega);
        const ComplexVector zero = ComplexVector::Zero(tube.line->size());
        EvenOdd<ComplexVector> forcing{zero, zero};
        if (withField && isExposed()) {
            forcing = line.forcing(tube.illumination->sources(omega));
            forcing.even *= delayed(omega, device_->delay.value_or(0));
            forcing.odd *= delayed(omega, device_->delay.value_or(0));
        }
        wired.stamp.loadComplex(companionOf(line.immittance(), forcing));
    }
}

void Instance::inject(Index row, double* rightHandSide) const {
    const Index rowsOfTube = 2 * device_->section.size();
    tubes_.at(row / rowsOfTube).stamp.inject(row % rowsOfTube, rightHandSide);
}

void Instance::rest(const double* solution) {
    restingDrive_ =
        solution != nullptr ? std::optional(drivingNode_.voltage(solution)) : std::nullopt;
    for (WiredTube& wired : tubes_) {
        wired.restingGivens.setZero(2 * wired.tube->line->size());
        wired.restingField =
            solution != nullptr
                ? wired.stamp.rows().read(solution, wired.restingGivens.data()).field
                : 0;
    }
    if (overridden_ && isExposed()) {
        restingDrive_ = 0;
        for (WiredTube& wired : tubes_) {
            wired.restingField = 0;
        }
    }
}

} // namespace fieldline
