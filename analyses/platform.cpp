#include "analyses/platform.hpp"

#include "analyses/detail/serving_process.hpp"
#include "formats/files/platform.hpp"

#include <dlfcn.h>
#include <link.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <list>
#include <span>
#include <system_error>

namespace fieldline {
namespace {

volatile std::sig_atomic_t interrupted = 0;

/// Notes SIGINT and SIGTERM for as long as it lives.
class InterruptWatch {
public:
    InterruptWatch() {
        interrupted = 0;

        struct sigaction action {};

        action.sa_handler = [](int /*signal*/) {
            interrupted = 1;
        };
        sigaction(SIGINT, &action, &oldInterrupt_);
        sigaction(SIGTERM, &action, &oldTerminate_);
    }

    InterruptWatch(const InterruptWatch&) = delete;
    InterruptWatch& operator=(const InterruptWatch&) = delete;

    ~InterruptWatch() {
        sigaction(SIGINT, &oldInterrupt_, nullptr);
        sigaction(SIGTERM, &oldTerminate_, nullptr);
    }

private:
    struct sigaction oldInterrupt_ {};

    struct sigaction oldTerminate_ {};
};

/// In a worker: where its parent reads how much of the task is done.
std::atomic<double>* ownProgress = nullptr;

/// A number that a child process shares with its parent.
class SharedNumber {
public:
    SharedNumber()
        : memory_(mmap(nullptr, sizeof(double), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
                       -1, 0)) {
        if (memory_ == MAP_FAILED) {
            throw std::system_error(errno, std::generic_category(), "cannot start a worker");
        }
    }

    SharedNumber(const SharedNumber&) = delete;
    SharedNumber& operator=(const SharedNumber&) = delete;

    ~SharedNumber() { munmap(memory_, sizeof(double)); }

    [[nodiscard]] std::atomic<double>& value() const {
        return *static_cast<std::atomic<double>*>(memory_);
    }

private:
    void* memory_;
};

/// A child process that takes task numbers, and answers each with a text that ends in a zero.
class Worker {
public:
    explicit Worker(const PoolJob& job) {
        std::array<int, 2> ends{};
        static_cast<void>(std::fflush(nullptr));
        const pid_t parent = getpid();
        if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0 || (process_ = fork()) < 0) {
            throw std::system_error(errno, std::generic_category(), "cannot start a worker");
        }
        close(ends[process_ == 0 ? 0 : 1]);
        socket_ = ends[process_ == 0 ? 1 : 0];
        if (process_ == 0) {
            serve(job, parent);
        }
    }

    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    ~Worker() {
        close(socket_);
        kill(process_, SIGKILL);
        waitpid(process_, nullptr, 0);
    }

    /// A worker that has died meanwhile shows that in receive().
    void give(std::size_t task) {
        task_ = task;
        progress_.value() = 0;
        send(socket_, &task, sizeof task, MSG_NOSIGNAL);
    }

    /// Waits for the rest of an answer; nothing if the worker has died.
    [[nodiscard]] std::optional<std::string> receive() const {
        std::string answer;
        std::array<char, 4096> chunk{};
        while (!answer.ends_with('\0')) {
            const ssize_t count = read(socket_, chunk.data(), chunk.size());
            if (count == 0 || (count < 0 && errno != EINTR)) {
                return std::nullopt;
            }
            answer.append(chunk.data(), std::max<ssize_t>(count, 0));
        }
        answer.pop_back();
        return answer;
    }

    [[nodiscard]] int socket() const { return socket_; }

    [[nodiscard]] std::size_t task() const { return task_; }

    [[nodiscard]] double progress() const { return progress_.value(); }

private:
    /// Never returns, so that the parent's files are not cleaned up twice.
    [[noreturn]] void serve(const PoolJob& job, pid_t parent) const {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        static_cast<void>(std::signal(SIGINT, SIG_IGN));
        static_cast<void>(std::signal(SIGTERM, SIG_DFL));
        ownProgress = &progress_.value();
        std::size_t task = 0;
        while (getppid() == parent &&
               recv(socket_, &task, sizeof task, MSG_WAITALL) == sizeof task) {
            writeAll(socket_, job.work(task) + '\0');
        }
        _exit(0);
    }

    SharedNumber progress_;
    pid_t process_ = 0;
    int socket_ = -1;
    std::size_t task_ = 0;
};

void tellProgress(const PoolJob& job, const std::list<Worker>& busy) {
    double begun = 0;
    for (const Worker& worker : busy) {
        begun += worker.progress();
    }
    if (job.progress && interrupted == 0) {
        job.progress(begun);
    }
}

/// False if the stream ends first.
bool readAll(int descriptor, std::span<double> numbers) {
    for (auto bytes = std::as_writable_bytes(numbers); !bytes.empty();) {
        const ssize_t count = read(descriptor, bytes.data(), bytes.size());
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return false;
        }
        bytes = bytes.subspan(std::max<ssize_t>(count, 0));
    }
    return true;
}

std::atomic<int> callsIntoNgspice = 0;
pid_t announcingProcess = 0;

void onCrash(int signal) {
    if (getpid() != announcingProcess) {
        static_cast<void>(std::signal(signal, SIG_DFL));
        static_cast<void>(std::raise(signal));
        return;
    }
    writeAll(STDERR_FILENO, callsIntoNgspice > 0 ? "fieldline: libngspice crashed on this deck"
                                                 : "fieldline: the command crashed");
    writeAll(STDERR_FILENO, signal == SIGABRT ? " (it aborted)" : " (a fault in the program)");
    writeAll(STDERR_FILENO, "; the job is not finished\n");
    _exit(1);
}

} // namespace

const char* const ngspiceLibraryName = "libngspice.so.0";

bool runInWorkers(const std::vector<std::size_t>& tasks, int workers, const PoolJob& job) {
    const InterruptWatch watch;
    std::list<Worker> busy;
    auto next = tasks.begin();
    while (interrupted == 0 && (next != tasks.end() || !busy.empty())) {
        while (next != tasks.end() && std::ssize(busy) < workers) {
            busy.emplace_back(job).give(*next++);
        }
        std::vector<pollfd> sockets;
        for (const Worker& worker : busy) {
            sockets.push_back({worker.socket(), POLLIN, 0});
        }
        constexpr int patience = 200; // ms; a signal may come just before the wait
        poll(sockets.data(), sockets.size(), patience);
        auto worker = busy.begin();
        for (const pollfd& socket : sockets) {
            const auto current = worker++;
            if (socket.revents == 0 || interrupted != 0) {
                continue;
            }
            const std::optional<std::string> answer = current->receive();
            job.collect(current->task(), answer);
            if (answer && next != tasks.end()) {
                current->give(*next++);
            } else {
                busy.erase(current);
            }
        }
        tellProgress(job, busy);
    }
    return interrupted == 0;
}

void reportProgressOfTask(double share) {
    if (ownProgress != nullptr) {
        *ownProgress = share;
    }
}

void Channel::send(const std::vector<double>& numbers) const {
    std::vector<double> message{static_cast<double>(numbers.size())};
    message.insert(message.end(), numbers.begin(), numbers.end());
    for (auto bytes = std::as_bytes(std::span(message)); !bytes.empty();) {
        const ssize_t sent = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) {
            return; // the other end is gone, and receive() will say so
        }
        bytes = bytes.subspan(std::max<ssize_t>(sent, 0));
    }
}

std::optional<std::vector<double>> Channel::receive() const {
    std::vector<double> numbers(1);
    if (!readAll(socket_, numbers)) {
        return std::nullopt;
    }
    numbers.resize(static_cast<std::size_t>(numbers.front()));
    return readAll(socket_, numbers) ? std::optional(std::move(numbers)) : std::nullopt;
}

// The first copy only looks after the others: a dropped checkpoint leaves an orphan behind it.
ServingProcess::ServingProcess(const std::function<void(const Channel&)>& serve) {
    std::array<int, 2> ends{};
    static_cast<void>(std::fflush(nullptr));
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0 || (process_ = fork()) < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start a simulation");
    }
    close(ends[process_ == 0 ? 0 : 1]);
    socket_ = ends[process_ == 0 ? 1 : 0];
    if (process_ != 0) {
        return;
    }
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    static_cast<void>(std::signal(SIGINT, SIG_IGN));
    if (fork() == 0) {
        try {
            serve(Channel(socket_));
        } catch (...) { // the caller sees that the channel has closed
            endProcess();
        }
        endProcess();
    }
    close(socket_);
    while (wait(nullptr) > 0 || errno == EINTR) {
    }
    endProcess();
}

// Each copy ends when it finds the channel closed, and so wakes the one before it.
ServingProcess::~ServingProcess() {
    shutdown(socket_, SHUT_RDWR);
    close(socket_);
    while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

// The sleeper reads from a pipe: a byte tells it to end, and the end of the pipe to go on.
bool Checkpoints::add() {
    std::array<int, 2> ends{};
    const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
    if (child < 0) {
        endProcess();
    }
    close(ends[child == 0 ? 0 : 1]);
    if (child == 0) {
        sleepers_.push_back(ends[1]);
        return true;
    }
    std::array<double, 1> word{};
    if (readAll(ends[0], word)) {
        endProcess();
    }
    close(ends[0]);
    while (waitpid(-1, nullptr, WNOHANG) > 0) {
    }
    return false;
}

void Checkpoints::drop() {
    writeAll(sleepers_.back(), std::string(sizeof(double), '\0'));
    close(sleepers_.back());
    sleepers_.pop_back();
}

void endProcess() {
    _exit(0);
}

void announceCrashes() {
    announcingProcess = getpid();
    // A stack of its own, since endless recursion is one way to crash.
    static std::array<char, 1 << 16> memory;
    stack_t stack{};
    stack.ss_sp = memory.data();
    stack.ss_size = memory.size();
    sigaltstack(&stack, nullptr);

    struct sigaction action {};

    action.sa_handler = onCrash;
    action.sa_flags = SA_ONSTACK;
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
        sigaction(signal, &action, nullptr);
    }
}

InsideNgspice::InsideNgspice() {
    ++callsIntoNgspice;
}

InsideNgspice::~InsideNgspice() {
    --callsIntoNgspice;
}

void keepingCrashHandler(const std::function<void()>& startUp) {
    struct sigaction before {};

    sigaction(SIGSEGV, nullptr, &before);
    startUp();
    sigaction(SIGSEGV, &before, nullptr);
}

MemoryFile::MemoryFile(const std::string& text)
    : descriptor_(memfd_create("included", MFD_CLOEXEC)) {
    if (descriptor_ < 0 || !writeAll(descriptor_, text)) {
        const int error = errno;
        close(descriptor_);
        throw cannotWrite("a copy of the included files", error);
    }
}

MemoryFile::~MemoryFile() {
    close(descriptor_);
}

std::string MemoryFile::path() const {
    return "/proc/self/fd/" + std::to_string(descriptor_);
}

std::vector<std::string> loadedFiles(std::string_view ending) {
    std::vector<std::string> files;
    dl_iterate_phdr(
        [](dl_phdr_info* object, std::size_t, void* found) {
            static_cast<std::vector<std::string>*>(found)->emplace_back(object->dlpi_name);
            return 0;
        },
        &files);
    std::erase_if(files, [&](const std::string& file) { return !file.ends_with(ending); });
    return files;
}

std::optional<std::string> loadedLibrary(const char* name) {
    void* const handle = dlopen(name, RTLD_NOW | RTLD_NOLOAD);
    link_map* file = nullptr;
    if (handle == nullptr || dlinfo(handle, RTLD_DI_LINKMAP, &file) != 0) {
        return std::nullopt;
    }
    return file->l_name;
}

} // namespace fieldline
