#include "cli/platform.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <initializer_list>

namespace fieldline {

bool errorsGoToTerminal() {
    return isatty(STDERR_FILENO) != 0;
}

void surviveFailedWrites() {
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    // Unlike SIG_IGN, a handler is not inherited by the programs that a deck starts.
    static_cast<void>(std::signal(SIGPIPE, [](int /*signal*/) {}));
}

void holdClosedStreams() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY); // takes the lowest free number, which is this one
        }
    }
}

void spareOpenBlasThreads() {
    setenv("OPENBLAS_NUM_THREADS", "1", 0); // NOLINT(concurrency-mt-unsafe): one thread yet
}

} // namespace fieldline
