#pragma once

#include "models/transient/frequency_gauge.hpp"
#include "plugin/device_store.hpp"
#include "plugin/inspection.hpp"
#include "plugin/span_stamp.hpp"

namespace fieldline {

/// How closely a device in time follows the same device in frequency.
struct FitQuality {
    double error = 0;
    double holdsUpTo = HUGE_VAL; ///< Hz; 0 if no band is known to be good
};

/// One A card during one analysis: a Device, wired into the host's matrix.
class Instance {
public:
    /// Throws InputError for a bad card.
    Instance(const abi::Instance& hosted, const Card& card, DeviceStore& store,
             host::MatrixAccess& matrix);

    [[nodiscard]] const Device& device() const { return *device_; }

    [[nodiscard]] const std::string& modelName() const { return model_; }

    [[nodiscard]] DeviceDescription description() const;

    /// False for a plain line, whose field port has both sides on one node.
    [[nodiscard]] bool isLit() const { return field_.positive != field_.negative; }

    /// The frequency past which the device is outside its theory, and why.
    [[nodiscard]] double frequencyLimit() const { return frequencyLimit_; }

    [[nodiscard]] std::string limitInWords() const;

    void refreshElements();

    void loadStatic(double* rightHandSide);
    void loadSmallSignal(double omega, bool withField);
    void inject(Index row, double* rightHandSide) const;

    /// Remembers the state that a transient starts from; null for a line without charge.
    void rest(const double* solution);

    /// Returns the worst of the fits that the transient runs on.
    FitQuality startTransient(DeviceStore& store, const StepRules& rules, double delay,
                              Timeline& timeline);

    /// With `knownField`, the field has that value at this step, whatever the field node has.
    void open(std::optional<double> knownField);
    void loadStep(double* rightHandSide) const;
    double review(const double* solution);

    /// Accepts the solution that was reviewed last, and returns the longest next step.
    double accept(const Step& step);

    /// The typical frequency of the field so far, or of what enters a TEM cell.
    [[nodiscard]] double drivingFrequency(double duration) const {
        return gauge_.frequency(duration);
    }

private:
    struct WiredSpan {
        std::unique_ptr<LineInTime> inTime;
        SpanStamp stamp;
        const Span* span;
        Vector atDc; ///< a companion; empty until it is needed
        TerminalState resting;
        std::shared_ptr<const FieldKernel> waitingKernel;
    };

    [[nodiscard]] Vector staticCompanion(const WiredSpan& wired) const;

    std::string name_;
    std::string model_;
    ModelKind kind_;
    std::string card_;
    std::string terminals_;
    host::NodePair field_;
    NodeRows gauged_;
    std::shared_ptr<const Device> device_;
    double frequencyLimit_ = 0;
    std::vector<WiredSpan> spans_;

    // The running transient.
    bool fieldWasSolved_ = false;

    double driving_ = 0;
    std::optional<double> knownField_;
    FrequencyGauge gauge_;
};

} // namespace fieldline
