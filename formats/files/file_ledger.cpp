#include "formats/files/file_ledger.hpp"

#include "formats/files/platform.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

namespace fs = std::filesystem;

FileLedger* openLedger = nullptr;

fs::path truePath(const fs::path& path) {
    std::error_code error; // a pipe, such as /dev/stdin, has none
    const fs::path whole = fs::weakly_canonical(fs::absolute(path), error);
    return error ? path : whole;
}

/// Paths tell for files that do not exist yet, and inodes for hard links.
bool writingReplaces(const fs::path& output, const fs::path& file) {
    std::error_code ignored;
    if (fs::is_other(fs::status(output, ignored))) {
        return false; // a terminal, a pipe or a device keeps nothing
    }
    return fs::equivalent(output, file, ignored) || truePath(output) == truePath(file);
}

void refuseSameFile(const fs::path& output, const fs::path& file, const std::string& role) {
    if (writingReplaces(output, file)) {
        throw FileClash(fmt::format("{} is named twice; writing it would overwrite {}, {}",
                                    output.string(), file.string(), role));
    }
}

} // namespace

FileLedger::FileLedger() {
    openLedger = this;
}

FileLedger::~FileLedger() {
    openLedger = nullptr;
}

void FileLedger::addInput(const fs::path& file, const std::string& role) {
    if (openLedger == nullptr || file.empty()) {
        return;
    }
    for (const fs::path& output : openLedger->outputs_) {
        refuseSameFile(output, file, role);
    }
    openLedger->roleOfInput_.emplace(file, role);
}

void FileLedger::addOutput(const fs::path& file) {
    if (openLedger == nullptr || file.empty()) {
        return;
    }
    requireNoInput(file);
    if (isStream(file)) {
        return; // results follow each other there
    }
    for (const fs::path& other : openLedger->outputs_) {
        refuseSameFile(file, other, "which this command writes too");
    }
    openLedger->outputs_.push_back(file);
}

void FileLedger::requireNoInput(const fs::path& output) {
    if (openLedger == nullptr) {
        return;
    }
    for (const auto& [input, role] : openLedger->roleOfInput_) {
        refuseSameFile(output, input, role);
    }
}

} // namespace fieldline
