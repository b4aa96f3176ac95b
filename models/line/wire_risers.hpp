#pragma once

#include "models/section/cross_section.hpp"

namespace fieldline {

/// The vertical end of bare wires over open ground, as a uniform line. It lies closer to the
/// ground than the wires, and so has a lower impedance.
CrossSection riserSection(const CrossSection& wires);

} // namespace fieldline
