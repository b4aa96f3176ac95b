#include "analyses/platform.hpp"
#include "cli/arguments.hpp"
#include "cli/platform.hpp"
#include "cli/report/job.hpp"
#include "cli/report/summary_stream.hpp"
#include "formats/files/file_ledger.hpp"

#include <cstdio>

namespace {

int fail(const std::exception& error, int status) {
    static_cast<void>(std::fflush(stdout));
    static_cast<void>(std::fprintf(stderr, "fieldline: %s\n", error.what()));
    return status;
}

} // namespace

int main(int count, char** arguments) {
    fieldline::holdClosedStreams();
    fieldline::surviveFailedWrites();
    fieldline::announceCrashes();
    fieldline::spareOpenBlasThreads();
    try {
        const fieldline::FileLedger ledger;
        const auto call = fieldline::parseArguments(count, arguments);
        if (const int* const status = std::get_if<int>(&call)) {
            fieldline::requireSummaryWritten();
            return *status;
        }
        std::get<0>(call)();
        fieldline::requireSummaryWritten();
        return 0;
    } catch (const fieldline::FileClash& error) {
        return fail(error, 2);
    } catch (const fieldline::UsageError& error) {
        return fail(error, 2);
    } catch (const std::exception& error) {
        return fail(error, 1);
    }
}
