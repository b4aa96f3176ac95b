#pragma once

#include "analyses/board/exposure.hpp"
#include "models/sheet/sheet_search.hpp"

namespace fieldline {

/// By load case, then by band, then by port.
using SheetPeaks = std::vector<std::vector<std::vector<SheetPeak>>>;

/// One victim's search through the sweep of a finite board.
class VictimSearch {
public:
    /// Keeps references to all three.
    VictimSearch(const Victim& victim, const SheetCircuit& circuit, std::span<const Band> bands);

    void search(LitCircuit& step);

    /// Sets the peaks that are above 0.
    void takePeaks(VictimExposure& exposure) const;

    [[nodiscard]] const SheetPeaks& found() const { return found_; }

private:
    const Victim& victim_;
    const SheetCircuit& circuit_;
    std::span<const Band> bands_;
    SheetPeaks found_;
};

} // namespace fieldline
