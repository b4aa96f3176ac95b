#include "formats/parts/part_kind.hpp"

#include "formats/files/text.hpp"
#include "formats/parts/part_value.hpp"

#include <algorithm>
#include <array>

namespace fieldline {
namespace {

struct KindMarks {
    PartKind kind;
    std::string_view references; ///< their letters
    std::string_view footprints; ///< parts of their names, in which a colon marks the start
};

/// The first row that fits decides.
constexpr std::array<KindMarks, 12> kindMarks{{
    {PartKind::chip, "u ic q t tr fet", "oscillator"},
    {PartKind::solderJumper, "sj sb", "solderjumper solder_jumper solderbridge :sj_ :gs2 :gs3"},
    {PartKind::link, "f fu pf nt", "fuse nettie net-tie net_tie"},
    {PartKind::ferrite, "fb fer bead", "ferrite :fb_"},
    {PartKind::potentiometer, "rv pot", "potentiometer"},
    {PartKind::resistor, "r rn ra rr rm rp rt th", ":r_ resistor"},
    {PartKind::capacitor, "c cv", ":c_ :cp_ capacitor"},
    {PartKind::inductor, "l", ":l_ inductor"},
    {PartKind::diode, "d led cr tvs zd dz esd mov", ":d_ :led diode varistor"},
    {PartKind::crystal, "y xtal", "crystal xtal"},
    {PartKind::bareCopper, "tp h mh mk hole fid sw s but btn",
     "testpoint test_pad :mountinghole :mounting_hole fiducial :sw_ button"},
    {PartKind::connector, "j p jp cn con conn bus usb bt bat ae ant ls spk bz",
     "conn header socket pin_array jack usb dsub terminal"},
}};

bool hasAnyOf(std::string_view text, std::string_view marks) {
    return std::ranges::any_of(words(marks),
                               [&](std::string_view mark) { return contains(text, mark); });
}

std::optional<PartKind> kindByReference(const std::string& reference) {
    const std::string letters =
        lowered(reference.substr(0, reference.find_first_of("0123456789?~_")));
    for (const KindMarks& marks : kindMarks) {
        if (std::ranges::count(words(marks.references), letters) > 0) {
            return marks.kind;
        }
    }
    return std::nullopt;
}

std::optional<PartKind> kindByFootprint(const std::string& library) {
    const std::string name = ":" + lowered(library);
    for (const KindMarks& marks : kindMarks) {
        if (hasAnyOf(name, marks.footprints)) {
            return marks.kind;
        }
    }
    return std::nullopt;
}

/// Beads often have an inductor's reference. On a coil, 4R7 would be 4.7 uH.
bool isBead(const Footprint& footprint) {
    if (partValue(footprint.value, PartUnit::henry)) {
        return false;
    }
    const std::string value = lowered(footprint.value);
    const auto isOhms = [](const std::string& word) {
        return (word.ends_with('r') || word.ends_with('k')) && wordValue(word, PartUnit::ohm);
    };
    return value.starts_with("fb") || hasAnyOf(value, "ferrite bead blm mmz mpz @100") ||
           contains(lowered(footprint.library), "ferrite") ||
           std::ranges::any_of(valueWords(value), isOhms);
}

bool isAllJoined(const Footprint& footprint) {
    std::size_t joined = 0;
    for (const std::vector<std::string>& group : footprint.joinedPads) {
        joined += group.size();
    }
    return joined > 0 && joined >= footprint.pads.size();
}

} // namespace

PartKind kindOf(const Footprint& footprint) {
    const std::optional<PartKind> byFootprint = kindByFootprint(footprint.library);
    const std::optional<PartKind> byReference = kindByReference(footprint.reference);
    if (byFootprint == PartKind::solderJumper && byReference != PartKind::resistor) {
        return PartKind::solderJumper;
    }
    if (isAllJoined(footprint)) {
        return PartKind::link;
    }
    const PartKind kind = byReference.value_or(byFootprint.value_or(PartKind::chip));
    if (kind == PartKind::inductor && isBead(footprint)) {
        return PartKind::ferrite;
    }
    if (kind == PartKind::ferrite && partValue(footprint.value, PartUnit::henry)) {
        return PartKind::inductor;
    }
    if (kind == PartKind::potentiometer && footprint.pads.size() == 2) {
        return byFootprint == kind ? PartKind::resistor : PartKind::diode; // a varistor
    }
    return kind == PartKind::crystal && byFootprint == PartKind::chip ? PartKind::chip : kind;
}

bool hasValue(PartKind kind) {
    return kind <= PartKind::potentiometer;
}

std::string bridgedPads(const Footprint& footprint) {
    // The value is that of this one part, and so it overrules the footprint.
    for (const std::string& text : {lowered(footprint.value), lowered(footprint.library)}) {
        if (hasAnyOf(text, "open unsoldered")) {
            return "";
        }
        if (hasAnyOf(text, "bridged closed soldered shorted")) {
            return contains(text, "bridged123") ? "123"
                                                : (contains(text, "bridged23") ? "23" : "12");
        }
    }
    return "";
}

} // namespace fieldline
