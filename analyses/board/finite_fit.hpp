#pragma once

#include "analyses/board/finite_board.hpp"
#include "models/analysis/network_solver.hpp"
#include "models/fit/part_fit.hpp"
#include "models/fit/transfer_fit.hpp"

namespace fieldline {

/// A circuit's copper on a finite board under one wave, in a form that holds in time too: plain
/// lines, a passive fit of the tracks without a plane, and a causal fit of what leaves each pad.
class FiniteFit {
public:
    /// The tracks are fitted best near `resonance`, in Hz, where their small loss sets the height
    /// of the peak. Throws InputError where FiniteBoard::sample() does.
    FiniteFit(const FiniteBoard& board, const Stackup& stackup, const NetModel& copper,
              const Incidence& wave, Band band, double resonance);

    /// A node with pads. Against `resistance`, its wave leaves whatever comes in.
    struct Outlet {
        Index node = 0;
        double resistance = 0;
    };

    [[nodiscard]] const std::vector<Outlet>& outlets() const { return outlets_; }

    /// Volts per V/m, for each outlet.
    [[nodiscard]] const TransferFit& waves() const { return waves_; }

    [[nodiscard]] const std::vector<Index>& bareNodes() const { return samples_.bareNodes; }

    /// Between those nodes, if there are any.
    [[nodiscard]] const std::optional<PartFit>& bareTracks() const { return bareTracks_; }

    /// The size of the fit's voltage at a port, per V/m.
    [[nodiscard]] std::vector<double> response(const LoadCase& loads, NodePair port,
                                               const std::vector<double>& frequencies) const;

    /// The greatest difference of that from the board's own, in dB, within 6 dB of its peak.
    [[nodiscard]] double errorNearPeak(const LoadCase& loads, NodePair port) const;

    /// Fits the waves anew, so that with these loads they make up for the error of the passive
    /// fit. They stay as they were unless that lowers the error at the port.
    void compensateFor(const LoadCase& loads, NodePair port);

private:
    /// From each outlet's wave to the port's voltage.
    [[nodiscard]] ComplexVector transfers(const NetworkSolver& solver, const LoadCase& loads,
                                          NodePair port) const;
    [[nodiscard]] ComplexMatrix fittedAdmittance(double frequency) const;

    double lead_;           ///< s
    CopperSamples samples_; ///< with a row for each outlet
    LineNetwork lines_;
    std::vector<Outlet> outlets_;
    TransferFit waves_;
    std::optional<PartFit> bareTracks_;
};

} // namespace fieldline
