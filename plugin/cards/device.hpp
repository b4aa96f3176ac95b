#pragma once

#include "models/line/cell_modes.hpp"
#include "models/line/line_network.hpp"
#include "plugin/cards/read_field.hpp"
#include "plugin/cards/section_store.hpp"
#include "plugin/cards/wire_junctions.hpp"

namespace fieldline {

/// Everything that a card says, checked and solved.
struct Device {
    Layout layout;              ///< as if both ends had a riser, where either has
    CrossSection section;       ///< where it is highest; of a twist, the mean
    std::optional<Field> field; ///< none for fl_temcell, whose field is its septum
    std::optional<double> delay;
    std::optional<CellDimensions> cell;
    LineNetwork network;
    Warnings warnings;
    Ends ends;
    double multiplier = 1;
    bool isUniform = true;        ///< false if it twists, rises or falls
    double twistLimit = HUGE_VAL; ///< Hz up to which the mean over its turns holds
};

/// Hz up to which the theory of its lines holds.
inline double frequencyLimitOf(const Device& device) {
    const double limit = std::min(quasiTemLimit(device.section), device.twistLimit);
    return device.cell ? std::min(limit, cutOffs(*device.cell).front().frequency) : limit;
}

/// Keeps solved cross-sections, so that cards that differ in route or field only share one.
class DeviceReader {
public:
    /// `conductors` is what the instance's ports have. Throws InputError.
    Device read(const Card& card, Index conductors);

    /// Drops the cross-sections that no line has any more.
    void forgetUnused() { sections_.forgetUnused(); }

private:
    SectionStore sections_;
};

} // namespace fieldline
