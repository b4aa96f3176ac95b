#include "cli/report/summary_stream.hpp"

#include "formats/files/platform.hpp"

#include <cerrno>
#include <cstdio>

namespace fieldline {
namespace {

/// The stream remembers that a write failed, but not why.
int firstSummaryError = 0;

void flushSummary(bool isWhole) {
    const bool isWritten = isWhole && std::fflush(stdout) == 0;
    if (!isWritten && firstSummaryError == 0) {
        firstSummaryError = errno;
    }
}

} // namespace

void printSummary(std::string_view text) {
    flushSummary(std::fwrite(text.data(), 1, text.size(), stdout) == text.size());
}

void requireSummaryWritten() {
    flushSummary(true); // the help comes through std::cout, which shares this buffer
    if (firstSummaryError != 0) {
        throw cannotWrite("the summary to the standard output", firstSummaryError);
    }
    if (std::ferror(stdout) != 0) {
        throw InputError("cannot write the summary to the standard output");
    }
}

} // namespace fieldline
