#pragma once

#include "analyses/board/parts.hpp"

namespace fieldline {

/// One for each net. A ground is known by its name; if no net has such a name, by its plane or its
/// many pins. A supply is known by its name or its power pins, and needs a plane or decoupling.
std::vector<NetRole> netRoles(const Board& board, const std::vector<BoardPart>& parts,
                              const std::vector<NetOverride>& overrides);

} // namespace fieldline
