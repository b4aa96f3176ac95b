#pragma once

namespace fieldline {

bool errorsGoToTerminal();

/// A quota should end in an error that removes the unfinished file, not in a signal.
void surviveFullQuota();

/// Unless the environment says otherwise: no threads of its own, and AVX-512 where there is that.
/// Debian 12's OpenBLAS takes newer processors for older ones, and then runs at half the speed.
/// Call it before any thread starts.
void tuneOpenBlas();

} // namespace fieldline
