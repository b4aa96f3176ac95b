#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fieldline {

/// The user's start-up file that ngspice will read here, such as ./.spiceinit. Empty if none.
std::filesystem::path activeStartUpFile();

/// The folders of `set sourcepath` in the user's .spiceinit, and NGSPICE_INPUT_DIR.
std::vector<std::filesystem::path> usersSourcePath();

/// Looks beside `from`, in the working folder, in our library and along `sourcePath`. Failing that,
/// takes the name as Windows would, in any case, and drops a drive with its folders. Empty if not
/// found.
std::filesystem::path locateInclude(std::string name, const std::filesystem::path& from,
                                    const std::vector<std::filesystem::path>& sourcePath);

/// The text of a deck or library. Throws InputError, also if it is encrypted or a schematic.
std::string readNetlist(const std::filesystem::path& file);

} // namespace fieldline
