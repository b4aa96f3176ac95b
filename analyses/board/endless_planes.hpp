#pragma once

#include "analyses/board/exposure.hpp"

namespace fieldline {

/// Every track lies over a plane without edges, and a wave falls on one side at a time. Copper
/// that does not deserve a figure gets no cases, nor does any of over 100 wavelengths across.
class EndlessPlanes : public FieldModel {
public:
    /// Keeps a reference to `stackup`. With `repeatsRelease`, the highest peak of a victim that
    /// has one case is that of worstOverBand() to the last digit, which takes a second search.
    EndlessPlanes(const Stackup& stackup, bool repeatsRelease)
        : stackup_(stackup), repeatsRelease_(repeatsRelease) {}

    [[nodiscard]] std::vector<VictimExposure> expose(std::span<const Victim> victims,
                                                     std::span<const Band> bands,
                                                     const OnProgress& progress) const override;

private:
    const Stackup& stackup_;
    bool repeatsRelease_;
};

} // namespace fieldline
