#pragma once

#include <string_view>

namespace fieldline {

/// Writes to the standard output at once. A failure waits for requireSummaryWritten(), so that a
/// long job still writes its files.
void printSummary(std::string_view text);

/// Throws InputError if anything for the standard output was lost.
void requireSummaryWritten();

} // namespace fieldline
