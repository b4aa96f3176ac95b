#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fieldline {

/// A unit of a lab's report, such as mA or dBm. A power is the forward power of a 50 ohm generator,
/// and stands for its open-circuit voltage: P = V^2 / 200 ohm.
class LevelUnit {
public:
    /// In any case, with or without a micro sign, "rms" or "emf". Nothing for an unknown one.
    static std::optional<LevelUnit> named(std::string_view name);

    /// "V/m", "V" or "A".
    [[nodiscard]] std::string base() const { return base_; }

    /// As an axis has it: a linear unit without its prefix.
    [[nodiscard]] std::string axisName() const;

    [[nodiscard]] double toBase(double value) const;
    [[nodiscard]] double onAxis(double base) const;

    /// Such as "100 mA" or "20.0 dBm".
    [[nodiscard]] std::string show(double base) const;

private:
    LevelUnit(const char* name, const char* base, double scale)
        : name_(name), base_(base), scale_(scale) {}

    [[nodiscard]] bool inDecibels() const { return name_.starts_with("dB"); }

    std::string_view name_;
    const char* base_;
    double scale_; ///< the base value of 1, or of 0 dB
};

/// The level that a circuit must stand: one value, or a curve against frequency.
class TestLevel {
public:
    struct Corner {
        double frequency = 0;
        double level = 0; ///< V/m, V or A
    };

    /// A bare number is in the unit of the disturbance.
    TestLevel(double level, std::optional<LevelUnit> unit = {})
        : corners_{{0, level}}, unit_(unit) {}

    /// Such as 10, 3V, 100mA, 106dBuA or 20dBm; nothing for anything else.
    static std::optional<TestLevel> parse(std::string_view text);

    /// From CSV with a frequency and a level, each with its unit. Throws InputError.
    static TestLevel parseTable(const std::string& text, const std::string& name);

    /// Straight lines join the corners on logarithmic scales; at a step, the higher level holds.
    /// Throws InputError outside the curve.
    [[nodiscard]] double at(double frequency) const;

    [[nodiscard]] bool isCurve() const { return !file_.empty(); }

    [[nodiscard]] const std::string& file() const { return file_; }

    [[nodiscard]] const std::vector<Corner>& corners() const { return corners_; }

    [[nodiscard]] const std::optional<LevelUnit>& unit() const { return unit_; }

private:
    std::vector<Corner> corners_;
    std::optional<LevelUnit> unit_;
    std::string file_;
};

} // namespace fieldline
