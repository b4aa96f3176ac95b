#pragma once

#include <functional>
#include <optional>
#include <vector>

// ngspice can neither save a transient nor go back in one, but a copy of its process can. The
// functions stand in platform.cpp.
namespace fieldline {

/// One end of a connection between two processes, which carries lists of numbers.
class Channel {
public:
    explicit Channel(int socket) : socket_(socket) {}

    void send(const std::vector<double>& numbers) const;

    /// Nothing once the other end is gone.
    [[nodiscard]] std::optional<std::vector<double>> receive() const;

private:
    int socket_;
};

/// A copy of this process that runs `serve`, and ends when that returns or throws.
class ServingProcess {
public:
    explicit ServingProcess(const std::function<void(const Channel&)>& serve);
    ServingProcess(const ServingProcess&) = delete;
    ServingProcess& operator=(const ServingProcess&) = delete;
    ~ServingProcess();

    [[nodiscard]] Channel channel() const { return Channel(socket_); }

private:
    int process_ = 0;
    int socket_ = -1;
};

/// For the serving process: a stack of its earlier states, each a sleeping copy.
class Checkpoints {
public:
    /// Returns true at once. It returns a second time, with false and in the same state, after
    /// endProcess() or a crash.
    bool add();

    /// Forgets the newest one.
    void drop();

private:
    std::vector<int> sleepers_; ///< a pipe to each
};

[[noreturn]] void endProcess();

} // namespace fieldline
