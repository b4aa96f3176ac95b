#include "cli/files/scratch_folder.hpp"

#include "cli/files/output_file.hpp"

#include <cstdlib>
#include <fstream>

namespace fieldline {

ScratchFolder::ScratchFolder() {
    std::string pattern = (std::filesystem::temp_directory_path() / "fieldline-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) {
        throw cannotWrite(pattern, errno);
    }
    path_ = std::filesystem::absolute(pattern);
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchFolder::write(const std::string& name,
                                           std::string_view content) const {
    std::filesystem::path file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream stream(file, std::ios::binary);
    if (!(stream << content << std::flush)) {
        throw cannotWrite(file, errno);
    }
    return file;
}

} // namespace fieldline
