#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace fieldline {

// All that the analyses need of Linux. Another system needs another platform.cpp.

struct PoolJob {
    /// Runs in a worker process. It must not throw.
    std::function<std::string(std::size_t task)> work;
    /// Runs in this process as answers come; with nothing if the worker died on that task.
    std::function<void(std::size_t task, const std::optional<std::string>& answer)> collect;
    /// Runs in this process now and then, with the sum of what the running tasks have reported.
    std::function<void(double begun)> progress;
};

/// In a worker: this share of its task is done.
void reportProgressOfTask(double share);

/// Spreads tasks over forked copies of this process, since libngspice runs one circuit at a time.
/// A worker that dies is replaced. Returns false if SIGINT or SIGTERM cut the work short.
bool runInWorkers(const std::vector<std::size_t>& tasks, int workers, const PoolJob& job);

/// From now on, a crash of this process ends in a message and the exit status 1. Workers that are
/// forked from it still die of the signal, and their parent reports that.
void announceCrashes();

/// While one of these lives, a crash is put down to libngspice.
class InsideNgspice {
public:
    InsideNgspice();
    InsideNgspice(const InsideNgspice&) = delete;
    InsideNgspice& operator=(const InsideNgspice&) = delete;
    ~InsideNgspice();
};

/// libngspice's start-up puts the handler of SIGSEGV back without its flags; this undoes that.
void keepingCrashHandler(const std::function<void()>& startUp);

/// A file that lives in memory, and whose path has no letter of the user's.
class MemoryFile {
public:
    /// Throws InputError.
    explicit MemoryFile(const std::string& text);
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();

    [[nodiscard]] std::string path() const;

private:
    int descriptor_;
};

/// The paths of the loaded libraries whose names end in `ending`.
std::vector<std::string> loadedFiles(std::string_view ending);

/// The path of the library that calls itself `name`, if one is loaded.
std::optional<std::string> loadedLibrary(const char* name);

/// What the system's loader calls libngspice.
extern const char* const ngspiceLibraryName;

} // namespace fieldline
