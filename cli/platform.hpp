#pragma once

namespace fieldline {

bool errorsGoToTerminal();

/// A quota should end in an error that removes the unfinished file, not in a signal.
void surviveFullQuota();

/// The command spreads its work over the cores itself, so OpenBLAS need start no threads. Call it
/// before any thread starts.
void spareOpenBlasThreads();

} // namespace fieldline
