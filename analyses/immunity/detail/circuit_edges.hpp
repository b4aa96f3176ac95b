#pragma once

#include "analyses/immunity/circuit_under_test.hpp"

namespace fieldline {

/// The instants at which a node of the undisturbed circuit switches, or passes the middle of its
/// swing. An edge that finds all switching nodes as an earlier one did is left out, so a clock
/// gives the edges of one cycle. Edges closer than `resolution` count as one.
std::vector<double> distinctEdges(CircuitUnderTest& circuit, const TransientCard& card,
                                  double resolution);

} // namespace fieldline
