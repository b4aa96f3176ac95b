#pragma once

#include "formats/kicad/board.hpp"

namespace fieldline {

/// Reads a board of KiCad 4 or later. Throws InputError, with `name` and the line.
Board readBoard(std::string_view text, const std::string& name,
                const StackupOverrides& overrides = {});

} // namespace fieldline
