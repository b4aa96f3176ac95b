#pragma once

#include "analyses/board/exported_circuit.hpp"
#include "analyses/board/finite_fit.hpp"

namespace fieldline {

/// From SIDE,THETA,PHI,PSI. Throws UsageError.
Incidence incidenceFrom(const std::string& text);

Incidence incidenceOf(const BandPeak& peak);

/// The band that a fit for `wanted` covers: no more than the board is solved for, and wide enough
/// to fit. Nothing if the two do not meet.
std::optional<Band> bandToFit(const FiniteBoard& board, Band wanted);

struct FiniteSubcircuit : LoadedSubcircuit {
    FiniteFit fit;
    double error = 0; ///< dB, of the fit at the worst pad and near its peak
};

/// With the loads of `worst`, under `wave` or else from the direction of `worst`. Throws InputError
/// if the copper is too large.
FiniteSubcircuit finiteSubcircuit(const FiniteBoard& field, const Board& board,
                                  const ExportedCircuit& exported, const WorstLoading& worst,
                                  const std::optional<Incidence>& wave, Band band,
                                  const std::string& name);

} // namespace fieldline
