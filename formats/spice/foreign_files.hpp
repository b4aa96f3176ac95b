#pragma once

#include <filesystem>
#include <string_view>

// Files that users take for a netlist. The functions throw InputError, which says what the file is
// and how to get a netlist.
namespace fieldline {

/// Knows encrypted libraries, schematics and boards by their marks, in bytes or in decoded text.
void refuseForeignFile(std::string_view content, const std::filesystem::path& file);

/// For the editors that leave no mark: a schematic's ending, on a text without any dot card.
void refuseDrawingByName(std::string_view text, const std::filesystem::path& file);

} // namespace fieldline
