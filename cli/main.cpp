#include "analyses/platform.hpp"
#include "cli/arguments.hpp"
#include "cli/platform.hpp"
#include "cli/report/job.hpp"

#include <cstdio>

namespace {

int fail(const std::exception& error, int status) {
    static_cast<void>(std::fflush(stdout));
    static_cast<void>(std::fprintf(stderr, "fieldline: %s\n", error.what()));
    return status;
}

} // namespace

int main(int count, char** arguments) {
    fieldline::surviveFullQuota();
    fieldline::announceCrashes();
    fieldline::spareOpenBlasThreads();
    try {
        const auto call = fieldline::parseArguments(count, arguments);
        if (const int* const status = std::get_if<int>(&call)) {
            return *status;
        }
        std::get<0>(call)();
        return 0;
    } catch (const fieldline::UsageError& error) {
        return fail(error, 2);
    } catch (const std::exception& error) {
        return fail(error, 1);
    }
}
