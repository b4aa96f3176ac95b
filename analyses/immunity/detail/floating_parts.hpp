#pragma once

#include "analyses/immunity/circuit_under_test.hpp"

namespace fieldline {

/// A warning for each subcircuit that uses node 0 inside, while its supply and all of its other
/// pins move together against that node. `response` is from CircuitUnderTest::respondLinearly().
std::vector<std::string> warningsOfFloatingParts(const CircuitUnderTest& circuit,
                                                 const Result& response);

} // namespace fieldline
