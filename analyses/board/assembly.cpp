#include "analyses/board/assembly.hpp"

#include "analyses/board/net_roles.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fieldline {
namespace {

void requireMatch(const NamePattern& pattern, const std::vector<std::string>& names,
                  const char* what) {
    if (std::ranges::none_of(names,
                             [&](const std::string& name) { return pattern.matches(name); })) {
        throw InputError(fmt::format("{}: the board has no {} \"{}\"{}", pattern.place, what,
                                     pattern.text, suggestion(pattern.text, names)));
    }
}

/// A misspelt name would otherwise drop a load or a limit in silence.
void requireMatches(const Board& board, const BoardOverrides& overrides) {
    std::vector<std::string> nets;
    std::vector<std::string> references;
    std::vector<std::string> pads;
    for (std::size_t net = 1; net < board.nets.size(); ++net) {
        nets.push_back(board.nets[net].name);
    }
    for (const Footprint& footprint : board.footprints) {
        references.push_back(footprint.reference);
        for (const PadIndex pad : footprint.pads) {
            pads.push_back(board.land(pad).name);
        }
    }
    for (const PinOverride& line : overrides.pins) {
        requireMatch(line.pads, pads, "pad");
    }
    for (const PartOverride& line : overrides.parts) {
        requireMatch(line.references, references, "part");
    }
    for (const NetOverride& line : overrides.nets) {
        requireMatch(line.nets, nets, "net");
    }
    for (const VoltageLimit& line : overrides.limits) {
        requireMatch(line.names, line.isOfNets ? nets : pads, line.isOfNets ? "net" : "pad");
    }
}

} // namespace

Assembly::Assembly(const Board& board, const BoardOverrides& overrides, Terminations terminations,
                   bool usesParts, Band band)
    : board_(board), terminations_(std::move(terminations)), usesParts_(usesParts) {
    requireMatches(board, overrides);
    parts_ = readParts(board, overrides.parts);
    roles_ = netRoles(board, parts_, overrides.nets);
    for (const Net& net : board.nets) {
        footprints_.emplace_back(net.lands.size());
    }
    for (std::size_t i = 0; i < board.footprints.size(); ++i) {
        for (const PadIndex pad : board.footprints[i].pads) {
            footprints_[pad.net][pad.land] = i;
        }
    }
    if (usesParts) {
        pinOverrides_ = overrides.pins;
        for (const PinOverride& line : pinOverrides_) {
            overridingLoads_.push_back(loadsOfOverride(line, band, remarks_));
        }
    } else if (!overrides.pins.empty() || !overrides.parts.empty()) {
        remarks_.warnings.emplace_back("--load and --cload leave the parts out, and with them the "
                                       "overrides of pins and parts");
    }
}

std::size_t Assembly::footprintOf(PadIndex pad) const {
    return footprints_[pad.net][pad.land];
}

const PinOverride* Assembly::overrideAt(PadIndex pad) const {
    return lastMatch(pinOverrides_, &PinOverride::pads, board_.land(pad).name);
}

PinLoads Assembly::loadsAt(PadIndex pad) const {
    const Land& land = board_.land(pad);
    if (!usesParts_ || terminations_.names(land.name)) {
        return {terminations_.loadAt(land.name)};
    }
    if (const PinOverride* line = overrideAt(pad)) {
        return overridingLoads_[line - pinOverrides_.data()];
    }
    const BoardPart& part = parts_[footprintOf(pad)];
    if (!part.isFitted) {
        return {{.text = "not fitted"}};
    }
    return part.hasPins ? loadsOfPinType(land.pinType)
                        : PinLoads{linearLoad(HUGE_VAL, part.padCapacitance)};
}

bool Assembly::isOfChip(PadIndex pad) const {
    const BoardPart& part = parts_[footprintOf(pad)];
    return part.kind == PartKind::chip && part.isFitted && part.hasPins;
}

bool Assembly::isUnread(std::size_t footprint) const {
    const BoardPart& part = parts_[footprint];
    if (!usesParts_ || !part.unread) {
        return false;
    }
    if (!part.elements.empty() && part.kind != PartKind::diode) {
        return true;
    }
    return std::ranges::any_of(part.pads, [&](PadIndex pad) {
        const bool isGiven = part.elements.empty() && overrideAt(pad) != nullptr;
        return pad.net != 0 && roles_[pad.net] == NetRole::signal && !isGiven;
    });
}

std::vector<UnreadPart> Assembly::unreadParts() const {
    std::vector<UnreadPart> unread;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        if (const std::optional<UnreadPart>& part = parts_[i].unread; part && isUnread(i)) {
            unread.push_back(*part);
        }
    }
    std::ranges::sort(unread, {}, &UnreadPart::reference);
    return unread;
}

} // namespace fieldline
