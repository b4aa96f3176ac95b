#include "formats/spice/foreign_files.hpp"

#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace fieldline {
namespace {

/// How a file begins, and a text that follows soon; both in lower case.
struct EditorMark {
    std::string_view start;
    std::string_view later;
    std::string_view kind;
};

constexpr std::array editorMarks{
    EditorMark{"version ", "\nsheet ", "a schematic of LTspice"},
    EditorMark{"version ", "\nsymboltype ", "a schematic symbol of LTspice"},
    EditorMark{"(kicad_sch", "", "a schematic of KiCad"},
    EditorMark{"eeschema schematic file", "", "a schematic of KiCad"},
    EditorMark{"(kicad_symbol_lib", "", "a library of schematic symbols"},
    EditorMark{"(export", "(version", "KiCad's own export of a schematic"},
    EditorMark{"<qucs schematic", "", "a schematic of Qucs"},
    EditorMark{"v {xschem", "", "a schematic of Xschem"},
    EditorMark{"<?xml", "<eagle", "a schematic or a board of Eagle"},
    EditorMark{"|header=protel", "schematic", "a schematic of Altium"},
    EditorMark{"*version ", "\n@", "a schematic of PSpice"},
    EditorMark{"[main]", "filetype=cir", "a schematic of Micro-Cap"},
    EditorMark{"simetrixfile", "type=schematic", "a schematic of SIMetrix"},
    EditorMark{"\xFF\xD8\xFF\xDB", "schematic", "a schematic of QSPICE"},
};

constexpr std::array schematicEndings{".asc",   ".sch",  ".schdoc", ".kicad_sch",
                                      ".dsn",   ".qsch", ".tsc",    ".sxsch",
                                      ".wxsch", ".ms13", ".ms14",   ".pdsprj"};

[[noreturn]] void refuseDrawing(const std::filesystem::path& file, std::string_view kind) {
    throw InputError(fmt::format("{} is {}, not a SPICE netlist; export one from its editor",
                                 file.string(), kind));
}

void refuseEncrypted(std::string_view text, const std::filesystem::path& file) {
    const std::string start = lowered(text.substr(0, 2000));
    if (contains(start, "<binary file>") || contains(start, "* ltspice encrypted file") ||
        contains(text, "\n$CDNENCSTART") || text.starts_with("$CDNENCSTART") ||
        contains(start, "**$encrypted_lib") || contains(start, ".prot freelib")) {
        throw InputError(file.string() + " is encrypted for another simulator; ask its maker for "
                                         "an unencrypted SPICE model");
    }
}

} // namespace

void refuseForeignFile(std::string_view content, const std::filesystem::path& file) {
    refuseEncrypted(content, file);
    const std::string start = lowered(trimmed(content.substr(0, 2000)));
    for (const EditorMark& mark : editorMarks) {
        if (start.starts_with(mark.start) && contains(start, mark.later)) {
            refuseDrawing(file, mark.kind);
        }
    }
    if (start.starts_with("(kicad_pcb")) {
        throw InputError(file.string() +
                         " is a KiCad board, not a SPICE netlist; \"fieldline board\" reads it");
    }
}

void refuseDrawingByName(std::string_view text, const std::filesystem::path& file) {
    if (std::ranges::count(schematicEndings, lowered(file.extension().string())) == 0) {
        return;
    }
    const auto isDotCard = [](std::string_view line) {
        return trimmed(line).starts_with('.');
    };
    if (std::ranges::none_of(split(text, '\n'), isDotCard)) {
        refuseDrawing(file, "a schematic");
    }
}

} // namespace fieldline
