#pragma once

namespace fieldline {

bool errorsGoToTerminal();

/// A quota, or a pipe that nobody reads, should end in an error and not in a signal. An unfinished
/// file is then removed, and the other results are written.
void surviveFailedWrites();

/// A closed standard stream would give its number to the next file that is opened, and the summary
/// would go there. This keeps the number taken, while writes to it still fail.
void holdClosedStreams();

/// The command spreads its work over the cores itself, so OpenBLAS need start no threads. Call it
/// before any thread starts.
void spareOpenBlasThreads();

} // namespace fieldline
