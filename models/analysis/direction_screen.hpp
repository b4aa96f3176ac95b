#pragma once

#include "models/analysis/network_solver.hpp"
#include "models/analysis/worst_case.hpp"

namespace fieldline {

/// The greatest response of each port to a plane wave on one face, roughly. It may fall short of
/// the true maximum by about a fifth, and serves to choose where worstCase() should look. It is
/// fast for single conductors on a substrate, and falls back on worstCase() for any other tube.
std::vector<double> screenPorts(const NetworkSolver& solver, std::span<const NodePair> ports,
                                int face);

/// A port of a network that is solved.
struct SolvedPort {
    const NetworkSolver* solver = nullptr;
    NodePair port;
};

/// The same for networks that differ only in their lumped parts and are solved at one frequency.
/// They share most of the work.
std::vector<double> screenPorts(std::span<const SolvedPort> ports, int face);

/// As worstCase() over all directions but without `rms`, and many times faster where the screen
/// applies: a finer screen chooses the lobes to climb.
WorstCase screenedWorstCase(const NetworkSolver& solver, NodePair port, int face);

} // namespace fieldline
