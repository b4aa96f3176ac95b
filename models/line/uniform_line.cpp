#include "models/line/uniform_line.hpp"

namespace fieldline {

namespace {

/// Modes of one speed may be turned into each other. This makes `form`, over `count` of them from
/// `first`, diagonal and falling.
void turnModes(Modes& modes, Index first, Index count, const Matrix& form) {
    const Matrix turn = symmetricEigen(-form.block(first, first, count, count)).vectors;
    modes.currents.middleCols(first, count) *= turn;
    modes.voltages.middleCols(first, count) *= turn;
}

} // namespace

UniformLine::UniformLine(LineLaw law, double length)
    : law_(std::move(law)), modes_(losslessModes(law_.inductance, law_.capacitance)),
      length_(length) {
    alignWithLoss(0);
}

// A fit takes one delay out of each mode, which goes badly for a mix of lossy and lossless ones.
void UniformLine::alignWithLoss(Index first) {
    while (law_.loss && first < size()) {
        Index count = 1;
        while (first + count < size() &&
               modes_.slowness(first + count) < modes_.slowness(first) * (1 + 1e-12)) {
            ++count;
        }
        if (count > 1) {
            const PerMetre modal = withoutDispersion().modalPerMetre(2 * pi * law_.quasiTemLimit);
            turnModes(modes_, first, count, (modal.impedance + modal.admittance).real());
        }
        first += count;
    }
}

// Each end radiates eta0/(2 pi) (k h I)^2 of a wave of RMS current I, whatever its load (Ianconescu
// and Vulfin, 2017, halved by the ground). Spread along the line, both take (omega blur)^2 / 2 Np.
UniformLine UniformLine::radiating(LineLaw law, double length, const Vector& heights) {
    UniformLine line(std::move(law), length);
    const Vector moment = line.modes_.currents.transpose() * heights;
    turnModes(line.modes_, 0, line.size(), moment * moment.transpose());
    line.alignWithLoss(1);
    // The formula overrates a line that is hardly longer than high, and a bundle that is far wider.
    const double greatest = std::min(0.45 * length, 1.25 * heights.maxCoeff());
    line.blur_ = std::min(std::sqrt(eta0 / pi) * moment.norm(), greatest) / lightSpeed;
    return line;
}

PerMetre UniformLine::modalPerMetre(double omega) const {
    const ComplexMatrix lossless = (Complex(0, omega) * modes_.slowness).asDiagonal();
    PerMetre total{lossless, lossless};
    for (const auto* addition : {&law_.loss, &law_.dispersion}) {
        if (*addition) {
            const PerMetre added = (*addition)(omega);
            total.impedance += modes_.currents.transpose() * added.impedance * modes_.currents;
            total.admittance += modes_.voltages.transpose() * added.admittance * modes_.voltages;
        }
    }
    // The cosine is held far past the quasi-TEM limit, before it reaches zero.
    const double radiated = -std::log(std::cos(std::min(omega * blur_, 1.2))) / length_;
    total.impedance(0, 0) += radiated;
    total.admittance(0, 0) += radiated;
    return total;
}

UniformLine UniformLine::withoutDispersion() const {
    UniformLine plain = *this;
    plain.law_.dispersion = nullptr;
    plain.blur_ = 0;
    return plain;
}

} // namespace fieldline
