#include "formats/files/platform.hpp"

#include "formats/files/file_ledger.hpp"

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <memory>

namespace fieldline {
namespace {

namespace fs = std::filesystem;

} // namespace

bool isStream(const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(fs::status(path, ignored)) || path == "/dev/stdout" ||
           path == "/dev/stderr";
}

InputError cannotWrite(const fs::path& path, int error) {
    return InputError{"cannot write " + path.string() + ": " +
                      std::generic_category().message(error)};
}

bool writeAll(int descriptor, std::string_view content) {
    while (!content.empty()) {
        const ssize_t written = ::write(descriptor, content.data(), content.size());
        if (written < 0 && errno != EINTR) {
            return false;
        }
        content.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return true;
}

void requireWritable(const fs::path& path) {
    if (isStream(path)) {
        return;
    }
    if (fs::is_directory(path)) {
        throw cannotWrite(path, EISDIR);
    }
    const fs::path folder = fs::absolute(path).parent_path();
    if (access(folder.c_str(), W_OK) != 0 ||
        (fs::exists(path) && access(path.c_str(), W_OK) != 0)) {
        throw cannotWrite(path, errno);
    }
}

void writeFile(const fs::path& path, std::string_view content) {
    requireWritable(path);
    const bool stream = isStream(path);
    const fs::path target = stream ? path : fs::weakly_canonical(path);
    const std::string draft =
        stream ? target.string() : target.string() + ".part" + std::to_string(getpid());
    FileLedger::requireNoInput(path);
    FileLedger::requireNoInput(draft);
    const int flags = O_WRONLY | O_CLOEXEC | (stream ? O_APPEND : O_CREAT | O_TRUNC | O_NOFOLLOW);
    const int file = open(draft.c_str(), flags, 0666);
    if (file < 0) {
        throw cannotWrite(path, errno);
    }

    struct stat old {};

    if (!stream && stat(target.c_str(), &old) == 0) {
        fchmod(file, old.st_mode);
    }
    int error = writeAll(file, content) && (stream || fsync(file) == 0) ? 0 : errno;
    if (close(file) != 0 && error == 0) {
        error = errno;
    }
    if (!stream && error == 0 && rename(draft.c_str(), target.c_str()) != 0) {
        error = errno;
    }
    if (error != 0) {
        if (!stream) {
            unlink(draft.c_str());
        }
        throw cannotWrite(path, error);
    }
}

fs::path makeTemporaryFolder() {
    std::string pattern = (fs::temp_directory_path() / "fieldline-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) {
        throw cannotWrite(pattern, errno);
    }
    return fs::absolute(pattern);
}

fs::path runningProgram() {
    return fs::canonical("/proc/self/exe");
}

std::optional<std::string> toUtf8(std::string& bytes, const char* encoding) {
    iconv_t opened = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return std::nullopt;
    }
    const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
    std::string text;
    text.reserve(bytes.size());
    std::array<char, 16384> chunk{};
    char* input = bytes.data();
    std::size_t left = bytes.size();
    while (left > 0) {
        char* output = chunk.data();
        std::size_t room = chunk.size();
        const bool failed = iconv(opened, &input, &left, &output, &room) == std::size_t(-1);
        if (failed && errno != E2BIG) {
            return std::nullopt;
        }
        text.append(chunk.data(), output);
    }
    return text;
}

} // namespace fieldline
