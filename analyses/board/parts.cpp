#include "analyses/board/parts.hpp"

#include "analyses/board/part_terminals.hpp"
#include "formats/files/text.hpp"
#include "formats/parts/part_value.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

namespace fieldline {
namespace {

constexpr double diodeCapacitance = 2e-12;   // F
constexpr double crystalCapacitance = 2e-12; // F, of its holder

/// Past these, a number is no part's value.
bool isPlausible(PartKind kind, double value) {
    if (kind == PartKind::capacitor) {
        return value >= 1e-15 && value <= 1e4;
    }
    return value == 0 || (value >= 1e-12 && value <= 1e12);
}

std::optional<double> valueAs(PartKind kind, const std::string& field) {
    std::optional<double> value;
    if (kind == PartKind::ferrite) {
        value = beadImpedance(field);
    } else if (kind == PartKind::capacitor || kind == PartKind::inductor) {
        value = partValue(field, kind == PartKind::capacitor ? PartUnit::farad : PartUnit::henry);
    } else {
        value = partValue(field, PartUnit::ohm);
    }
    return value && isPlausible(kind, *value) ? value : std::nullopt;
}

/// Values that filter little, so that a guess hides little.
double standInFor(PartKind kind) {
    switch (kind) {
    case PartKind::capacitor:
        return 10e-12;
    case PartKind::inductor:
        return 100e-9;
    case PartKind::ferrite:
        return 120;
    default:
        return 1e3;
    }
}

class PartReader {
public:
    PartReader(const Board& board, const Footprint& footprint)
        : board_(board), footprint_(footprint), part_{.kind = kindOf(footprint),
                                                      .pads = distinctPads(board, footprint)} {}

    BoardPart asOnTheBoard() {
        const bool isPassive = part_.kind != PartKind::chip && part_.kind != PartKind::connector;
        // NC on a jumper means normally closed, and copper is there whatever the parts list says.
        const bool isCopper = part_.kind == PartKind::solderJumper ||
                              (part_.kind == PartKind::link && !footprint_.joinedPads.empty());
        part_.isFitted =
            isCopper || (footprint_.isFitted && !saysNotFitted(footprint_.value, isPassive));
        if (part_.isFitted) {
            addBody();
        }
        for (const std::vector<std::string>& group : footprint_.joinedPads) {
            // Within one net, its model has joined them.
            std::vector<PadPair> ties = chainOfPads(board_, footprint_, group);
            std::erase_if(ties, [](const PadPair& tie) { return tie.first.net == tie.second.net; });
            add(ties, PartKind::link, 0);
        }
        return part_;
    }

    BoardPart asOverridden(const PartOverride& line) {
        using Kind = PartOverride::Kind;
        part_.isFitted = line.kind != Kind::absent;
        if (!part_.isFitted) {
            return part_;
        }
        const bool isDiodeArray = part_.kind == PartKind::diode && part_.pads.size() > 2;
        const PartKind kind = kindGivenBy(line);
        const std::optional<double> value =
            line.kind == Kind::shorted ? 0 : valueAs(kind, line.value);
        const std::vector<PadPair> pairs = terminals();
        if (value && isDiodeArray && kind == PartKind::capacitor) {
            part_.padCapacitance = *value;
        } else if (!value || pairs.empty()) {
            throw InputError(fmt::format("{}: {} cannot be {}: {}", line.references.place,
                                         footprint_.reference, line.value,
                                         value ? "it is no part of two terminals, nor an array; "
                                                 "give its pins their loads"
                                               : "the value is out of range"));
        } else {
            add(pairs, kind, *value);
        }
        return part_;
    }

private:
    [[nodiscard]] PartKind kindGivenBy(const PartOverride& line) const {
        using Kind = PartOverride::Kind;
        switch (line.kind) {
        case Kind::shorted:
            return PartKind::link;
        case Kind::resistor:
            return part_.kind == PartKind::ferrite ? PartKind::ferrite : PartKind::resistor;
        case Kind::inductor:
            return PartKind::inductor;
        case Kind::ferrite:
            return PartKind::ferrite;
        case Kind::capacitor:
            return PartKind::capacitor;
        default:
            return part_.kind == PartKind::inductor ? PartKind::inductor : PartKind::capacitor;
        }
    }

    [[nodiscard]] std::vector<PadPair> terminals() const {
        if (part_.pads.size() == 2) {
            return {{part_.pads[0], part_.pads[1]}};
        }
        if (part_.kind == PartKind::potentiometer) {
            return chainOfPads(board_, footprint_, {"1", "2", "3"});
        }
        if (part_.kind == PartKind::crystal) {
            return chainOfPads(board_, footprint_, {"1", "3"});
        }
        const bool isPassive = hasValue(part_.kind) || part_.kind == PartKind::link;
        return isPassive ? elementPads(board_, footprint_) : std::vector<PadPair>{};
    }

    void addBody() {
        if (hasValue(part_.kind)) {
            addValued();
        } else if (part_.kind == PartKind::diode) {
            addDiode();
        } else if (part_.kind == PartKind::crystal) {
            addOrTakeAsPins(crystalCapacitance);
        } else if (part_.kind == PartKind::link && footprint_.joinedPads.empty()) {
            addOrTakeAsPins(0);
        } else if (part_.kind == PartKind::solderJumper && footprint_.joinedPads.empty()) {
            std::vector<std::string> numbers;
            for (const char number : bridgedPads(footprint_)) {
                numbers.emplace_back(1, number);
            }
            add(chainOfPads(board_, footprint_, numbers), PartKind::link, 0);
        }
        part_.hasPins |= part_.kind == PartKind::chip || part_.kind == PartKind::connector;
    }

    void addValued() {
        const std::optional<double> value = valueAs(part_.kind, footprint_.value);
        const double taken = value.value_or(standInFor(part_.kind));
        if (!value) {
            listAsUnread(describeValue(part_.kind, taken));
        }
        addOrTakeAsPins(taken);
    }

    void addDiode() {
        const std::string value = describeValue(PartKind::diode, diodeCapacitance);
        add(terminals(), PartKind::diode, diodeCapacitance);
        part_.padCapacitance = part_.elements.empty() ? diodeCapacitance : 0;
        listAsUnread(part_.elements.empty() ? value + " at each pad" : "a diode of " + value);
    }

    void addOrTakeAsPins(double value) {
        add(terminals(), part_.kind, value);
        if (part_.elements.empty() && part_.pads.size() > 1) {
            part_.hasPins = true;
            listAsUnread("an unknown pin at each pad, as its terminals are not known");
        }
    }

    void add(const std::vector<PadPair>& pairs, PartKind kind, double value) {
        if (part_.kind == PartKind::potentiometer && pairs.size() == 2) {
            value /= 2; // the wiper is at the middle
        }
        for (const auto& [first, second] : pairs) {
            const Package package = packageBetween(board_.land(first), board_.land(second));
            part_.elements.push_back(
                {first, second, kind, value, impedanceOf(kind, value, package)});
        }
    }

    void listAsUnread(const std::string& assumed) {
        part_.unread = {footprint_.reference, footprint_.value, assumed};
    }

    const Board& board_;
    const Footprint& footprint_;
    BoardPart part_;
};

} // namespace

std::vector<BoardPart> readParts(const Board& board, const std::vector<PartOverride>& overrides) {
    std::vector<BoardPart> parts;
    parts.reserve(board.footprints.size());
    for (const Footprint& footprint : board.footprints) {
        PartReader reader(board, footprint);
        const PartOverride* line =
            lastMatch(overrides, &PartOverride::references, footprint.reference);
        parts.push_back(line != nullptr ? reader.asOverridden(*line) : reader.asOnTheBoard());
    }
    return parts;
}

} // namespace fieldline
