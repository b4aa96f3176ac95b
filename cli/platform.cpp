#include "cli/platform.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdlib>

namespace fieldline {

bool errorsGoToTerminal() {
    return isatty(STDERR_FILENO) != 0;
}

void surviveFullQuota() {
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

void spareOpenBlasThreads() {
    setenv("OPENBLAS_NUM_THREADS", "1", 0); // NOLINT(concurrency-mt-unsafe): one thread yet
}

} // namespace fieldline
