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

// NOLINTBEGIN(concurrency-mt-unsafe): there is one thread yet
void tuneOpenBlas() {
    setenv("OPENBLAS_NUM_THREADS", "1", 0);
#ifdef __x86_64__
    if (static_cast<bool>(__builtin_cpu_supports("avx512vl")) &&
        static_cast<bool>(__builtin_cpu_supports("avx512bw")) &&
        static_cast<bool>(__builtin_cpu_supports("avx512dq"))) {
        setenv("OPENBLAS_CORETYPE", "SkylakeX", 0);
    }
#endif
}

// NOLINTEND(concurrency-mt-unsafe)

} // namespace fieldline
