#include "formats/spice/include_files.hpp"

#include "formats/files/installation.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "formats/spice/foreign_files.hpp"
#include "formats/spice/statements.hpp"
#include "models/input_error.hpp"

#include <algorithm>

namespace fieldline {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t mostDeckMegabytes = 200;

std::string environmentValue(const std::string& name) {
    const char* const value = std::getenv(name.c_str());
    return value != nullptr ? value : "";
}

/// Expands a leading ~ or $VARIABLE.
std::string expandedPath(const std::string& name) {
    const std::size_t end = std::min(name.find('/'), name.size());
    std::string start;
    if (name.starts_with("~/")) {
        start = environmentValue("HOME");
    } else if (name.starts_with('$')) {
        start = environmentValue(name.substr(1, end - 1));
    }
    return start.empty() ? name : start + name.substr(end);
}

bool isPlainFile(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

fs::path inAnyCase(fs::path folder, const fs::path& name) {
    for (const fs::path& part : name) {
        std::error_code ignored;
        fs::path next = folder / part;
        if (!fs::exists(next, ignored)) {
            for (const auto& entry : fs::directory_iterator(folder / ".", ignored)) {
                if (lowered(entry.path().filename().string()) == lowered(part.string())) {
                    next = folder / entry.path().filename();
                }
            }
        }
        folder = next;
    }
    return folder;
}

} // namespace

// ngspice reads the first of these that exists.
fs::path activeStartUpFile() {
    for (const std::string& folder :
         {environmentValue("SPICE_USERINIT_DIR"), std::string("."), environmentValue("HOME")}) {
        for (const char* name : {".spiceinit", "spice.rc"}) {
            if (!folder.empty() && isPlainFile(fs::path(folder) / name)) {
                return fs::path(folder) / name;
            }
        }
    }
    return {};
}

std::vector<fs::path> usersSourcePath() {
    std::vector<fs::path> folders;
    const fs::path startUp = activeStartUpFile();
    const std::string text = startUp.empty() ? "" : readBytes(startUp, mostDeckMegabytes);
    for (const std::string_view line : split(text, '\n')) {
        const std::vector<std::string_view> tokens = cardTokens(trimmed(line));
        if (tokens.size() < 3 || !tokens[0].starts_with("set") || tokens[1] != "sourcepath") {
            continue;
        }
        std::vector<fs::path> listed;
        for (std::size_t i = 2; i < tokens.size() && !tokens[i].starts_with(';'); ++i) {
            std::string name(tokens[i]);
            std::erase_if(name, [](char c) { return c == '"' || c == '\''; });
            if (name == "$sourcepath") {
                listed.insert(listed.end(), folders.begin(), folders.end());
            } else {
                listed.emplace_back(expandedPath(name));
            }
        }
        folders = listed;
    }
    if (const std::string folder = environmentValue("NGSPICE_INPUT_DIR"); !folder.empty()) {
        folders.emplace_back(folder);
    }
    return folders;
}

fs::path locateInclude(std::string name, const fs::path& from,
                       const std::vector<fs::path>& sourcePath) {
    std::ranges::replace(name, '\\', '/');
    const fs::path wanted = expandedPath(name);
    const fs::path library = netlistsFolder();
    // Our library comes first, so that another version's on the sourcepath cannot replace it.
    std::vector<fs::path> folders{from.parent_path(), {}, library, library.parent_path()};
    folders.insert(folders.end(), sourcePath.begin(), sourcePath.end());
    for (const fs::path& folder : folders) {
        if (isPlainFile(folder / wanted)) {
            return folder / wanted;
        }
    }
    const bool hasDrive = name.size() > 2 && name.substr(1, 2) == ":/";
    for (const fs::path& folder : folders) {
        fs::path file =
            inAnyCase(folder.empty() ? "." : folder, hasDrive ? wanted.filename() : wanted);
        if (isPlainFile(file)) {
            return file;
        }
    }
    return {};
}

std::string readNetlist(const fs::path& file) {
    std::string bytes = readBytes(file, mostDeckMegabytes);
    refuseForeignFile(bytes, file);
    std::string text;
    try {
        text = decodeText(std::move(bytes), file.string());
    } catch (const InputError&) {
        refuseDrawingByName("", file);
        throw;
    }
    refuseForeignFile(text, file); // UTF-16 hides the marks until it is decoded
    refuseDrawingByName(text, file);
    return text;
}

} // namespace fieldline
