#pragma once

namespace fieldline {

/// A function of OpenBLAS, which is loaded at the first call. Linking it would start its threads
/// in every process, ngspice included. Throws std::runtime_error if either is missing.
void* openBlasFunction(const char* name);

} // namespace fieldline
