#pragma once

#include "formats/kicad/board.hpp"

namespace fieldline {

enum class PartKind {
    resistor,
    capacitor,
    inductor,
    ferrite,
    potentiometer,
    link, ///< a fuse or a net tie
    solderJumper,
    diode,
    crystal,
    connector,
    bareCopper, ///< a test point, a mounting hole or a switch, which is taken as open
    chip        ///< or a transistor, or whatever is none of the others
};

/// From the letters of the reference, or else from the names of the footprint and the value.
PartKind kindOf(const Footprint& footprint);

/// True for the kinds whose Value field is a number.
bool hasValue(PartKind kind);

/// The numbers of the pads that a solder jumper joins as it is made, such as "12"; empty if open.
std::string bridgedPads(const Footprint& footprint);

} // namespace fieldline
