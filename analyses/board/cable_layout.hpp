#pragma once

#include "analyses/board/assembly.hpp"
#include "models/sheet/return_copper.hpp"

namespace fieldline {

struct BoardCable {
    std::string connector;
    ReturnCopper::Cable wire;
};

/// From texts such as J1=250mm. Each leaves the edge nearest to its connector's ground at a right
/// angle. Throws UsageError for such a text, and InputError for a connector, that will not do.
std::vector<BoardCable> cablesOf(const Assembly& assembly, const std::vector<std::string>& texts);

} // namespace fieldline
