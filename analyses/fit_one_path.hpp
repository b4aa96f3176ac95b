#pragma once

#include "formats/tables/touchstone.hpp"

namespace fieldline {

/// An analyser that drives only one port writes a constant for the entries that it cannot measure.
/// This fills them in, and adds a warning: a transmission by reciprocity, and the far reflection of
/// a two-port by symmetry. Throws InputError, which begins with `name`, where that cannot be done.
void completeOnePathData(TouchstoneNetwork& network, const std::string& name);

} // namespace fieldline
