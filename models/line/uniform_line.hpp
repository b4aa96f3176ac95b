#pragma once

#include "models/line/line_law.hpp"

namespace fieldline {

/// A length of line with one cross-section. Bends change its sources, not the line itself.
class UniformLine {
public:
    UniformLine(LineLaw law, double length);

    /// Bare wires in air at these heights, whose two ends radiate. Mode 0 is the one that does.
    static UniformLine radiating(LineLaw law, double length, const Vector& heights);

    [[nodiscard]] const LineLaw& law() const { return law_; }

    [[nodiscard]] const Modes& modes() const { return modes_; }

    [[nodiscard]] double length() const { return length_; }

    [[nodiscard]] Index size() const { return modes_.slowness.size(); }

    [[nodiscard]] Vector delays() const { return modes_.slowness * length_; }

    /// s. Radiation leaves cos(omega blur) of mode 0's wave at each transit.
    [[nodiscard]] double blur() const { return blur_; }

    [[nodiscard]] bool isIdeal() const { return !law_.loss && !law_.dispersion && blur_ == 0; }

    /// Z and Y in the basis of the lossless modes.
    [[nodiscard]] PerMetre modalPerMetre(double omega) const;

    /// The same line, in the same modes, with no dispersion and no radiation.
    [[nodiscard]] UniformLine withoutDispersion() const;

private:
    void alignWithLoss(Index first);

    LineLaw law_;
    Modes modes_;
    double length_;
    double blur_ = 0;
};

} // namespace fieldline
