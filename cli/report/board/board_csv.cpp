#include "cli/report/board/board_csv.hpp"

#include "cli/report/board/board_words.hpp"

#include <cmath>
#include <map>

namespace fieldline {
namespace {

constexpr std::size_t flagsOfAKindInCsv = 20;

/// Adding 0 turns -0 into 0.
double toHundredths(double value) {
    return std::round(100 * value) / 100 + 0.0;
}

/// An empty cell would say that there is nothing to tell.
void writeDecibels(CsvWriter& csv, double decibels) {
    if (std::isinf(decibels)) {
        csv << (decibels > 0 ? "inf" : "-inf");
    } else {
        csv << toHundredths(decibels);
    }
}

bool picksUp(const std::optional<BandPeak>& peak) {
    return peak && peak->worst.greatest > 0;
}

double frequencyOf(const std::optional<BandPeak>& peak) {
    return peak && picksUp(peak) ? peak->frequency : NAN;
}

void writeDirection(CsvWriter& csv, const std::optional<BandPeak>& peak) {
    const bool known = picksUp(peak);
    const BandPeak at = peak.value_or(BandPeak{});
    csv << (known ? sideName(Side(at.face)) : "");
    for (const double angle : {at.worst.theta, at.worst.phi, at.worst.psi}) {
        csv << (known ? toHundredths(angle) : NAN);
    }
}

void writeBands(CsvWriter& csv, const BandPeaks& bands, double field) {
    for (const std::optional<BandPeak>& band : bands) {
        csv << voltsOf(band, field);
    }
}

/// The ranked pins as the rows look for them.
struct PinLookup {
    struct Pair {
        const RankedPin* pin = nullptr;
        std::string other; ///< the name of the other pad, or net
    };

    explicit PinLookup(const BoardResult& result) {
        std::map<std::string, std::size_t> netOfPad;
        for (const RankedPin& pin : result.pins) {
            if (pin.against.empty()) {
                netOfPad[pin.pad] = pin.net;
            }
        }
        for (const RankedPin& pin : result.pins) {
            addLimit(pin);
            if (pin.against.empty()) {
                continue;
            }
            keepGreater(pairOfPad[pin.pad], {&pin, pin.against});
            keepGreater(pairOfPad[pin.against], {&pin, pin.pad});
            const auto other = netOfPad.find(pin.against);
            const bool isRanked = other != netOfPad.end();
            keepGreater(pairOfNet[pin.net],
                        {&pin, isRanked ? result.board.nets[other->second].name : ""});
            if (isRanked) {
                keepGreater(pairOfNet[other->second], {&pin, result.board.nets[pin.net].name});
            }
        }
    }

    static void keepGreater(Pair& kept, const Pair& pair) {
        if (kept.pin == nullptr || !kept.pin->hasFigure() ||
            pair.pin->peak.worst.greatest > kept.pin->peak.worst.greatest) {
            kept = pair;
        }
    }

    void addLimit(const RankedPin& pin) {
        const RankedPin*& kept = leastMargin[pin.net];
        if (pin.margin && (kept == nullptr || pin.margin < kept->margin)) {
            kept = &pin;
        }
    }

    std::map<std::string, Pair> pairOfPad;
    std::map<std::size_t, Pair> pairOfNet;
    std::map<std::size_t, const RankedPin*> leastMargin;
};

void writeLimit(CsvWriter& csv, const RankedPin* pin) {
    csv << (pin != nullptr ? pin->limit.value_or(NAN) : NAN);
    writeDecibels(csv, pin != nullptr ? pin->margin.value_or(NAN) : NAN);
}

void writePair(CsvWriter& csv, const PinLookup::Pair& pair, double field) {
    const auto peak = pair.pin != nullptr ? std::optional(pair.pin->peak) : std::nullopt;
    csv << pair.other << voltsOf(peak, field) << frequencyOf(peak);
}

void writeChange(CsvWriter& csv, const NetChange* change) {
    if (change == nullptr) {
        csv << "" << NAN << NAN;
        return;
    }
    const double decibels = change->change.value_or(NAN);
    csv << changeName(change->kind) << change->before.value_or(NAN) << toHundredths(decibels);
}

std::vector<std::string> withBands(std::vector<std::string> before,
                                   const std::vector<std::string>& after) {
    before.insert(before.end(), bandColumns.begin(), bandColumns.end());
    before.insert(before.end(), after.begin(), after.end());
    return before;
}

} // namespace

CsvWriter rankingCsv(const BoardResult& result, const RankingConditions& conditions,
                     const std::optional<Revision>& revision) {
    CsvWriter csv(withBands(
        {"net", "length_m", "v_max", "f_hz", "status", "pad", "side", "theta", "phi", "psi"},
        {"role", "limit_v", "margin_db", "flag_db", "pair", "v_diff", "f_diff_hz", "field_v_per_m",
         "from_hz", "to_hz", "loads", "planes", "change", "v_max_old", "change_db"}));
    std::vector<const NetChange*> changes(result.board.nets.size());
    if (revision) {
        for (const NetChange& change : revision->changes) {
            changes[change.net.value_or(0)] = &change;
        }
    }
    PinLookup pins(result);
    const std::vector<double> worths = worthsByNet(result);
    const double field = result.bench.field;
    for (const RankedNet& ranked : result.nets) {
        const std::size_t index = ranked.model.net;
        const Net& net = result.board.nets[index];
        csv << net.name << net.length << voltsOf(ranked.peak, field) << frequencyOf(ranked.peak)
            << statusOf(ranked, flagsOfAKindInCsv) << worstPadOf(ranked);
        writeDirection(csv, ranked.peak);
        writeBands(csv, ranked.bands, field);
        csv << roleName(ranked.role);
        writeLimit(csv, pins.leastMargin[index]);
        writeDecibels(csv, worths[index]);
        writePair(csv, pins.pairOfNet[index], field);
        csv << conditions.field << conditions.from << conditions.to << conditions.loads
            << conditions.planes;
        writeChange(csv, changes[index]);
    }
    return csv;
}

CsvWriter padsCsv(const BoardResult& result) {
    CsvWriter csv(withBands({"net", "pad", "v_max", "f_hz", "load", "side", "theta", "phi", "psi"},
                            {"role", "limit_v", "margin_db", "flag_db", "pair", "v_diff",
                             "f_diff_hz", "margin_diff_db", "status"}));
    PinLookup pins(result);
    const double field = result.bench.field;
    const std::vector<const RankedNet*> nets = netsByIndex(result);
    for (const RankedPin& pin : result.pins) {
        if (!pin.against.empty()) {
            continue;
        }
        csv << result.board.nets[pin.net].name << pin.pad << voltsOf(pin.peak, field)
            << frequencyOf(pin.peak) << pin.load;
        writeDirection(csv, pin.peak);
        writeBands(csv, pin.bands, field);
        csv << roleName(nets[pin.net]->role);
        writeLimit(csv, &pin);
        writeDecibels(csv, pin.worthOfFlags);
        const PinLookup::Pair& pair = pins.pairOfPad[pin.pad];
        writePair(csv, pair, field);
        writeDecibels(csv, pair.pin != nullptr ? pair.pin->margin.value_or(NAN) : NAN);
        csv << statusOf(*nets[pin.net], 1);
    }
    return csv;
}

} // namespace fieldline
