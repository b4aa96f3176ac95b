#include "analyses/board/revision.hpp"

#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace fieldline {
namespace {

static_assert(bandColumns.size() == bandTops.size());

/// A name without what the CSV puts before it, and what reading a cell changes.
std::string nameAsRead(const std::string& name) {
    std::string key = oneLine(name);
    replaceAll(key, "\u00A0", " ");
    replaceAll(key, "\u2212", "-");
    key.erase(0, key.find_first_not_of("' "));
    return std::string(trimmed(key));
}

/// Where a name belongs to several nets, it gives 0.
void enterName(std::map<std::string, std::size_t>& nets, const std::string& name, std::size_t net) {
    const auto entry = nets.try_emplace(nameAsRead(name), net).first;
    entry->second = entry->second == net && !entry->first.empty() ? net : 0;
}

struct MatchedRows {
    std::vector<const RankingRow*> ofNet;
    std::vector<const RankingRow*> removed;
};

MatchedRows matchRows(const RankingTable& old, const Board& board) {
    std::map<std::string, std::size_t> byName;
    std::map<std::string, std::size_t> byPad;
    for (std::size_t net = 1; net < board.nets.size(); ++net) {
        enterName(byName, board.nets[net].name, net);
        for (const Land& land : board.nets[net].lands) {
            enterName(byPad, land.name, net);
        }
    }
    MatchedRows rows{std::vector<const RankingRow*>(board.nets.size())};
    std::vector<const RankingRow*> nameless;
    for (const RankingRow& row : old.rows) {
        const std::size_t net = byName[nameAsRead(row.net)];
        if (net == 0) {
            nameless.push_back(&row);
        } else if (const RankingRow* const first = std::exchange(rows.ofNet[net], &row)) {
            throw InputError(fmt::format("{}: net {} is already at {}", row.place, oneLine(row.net),
                                         first->place));
        }
    }
    // KiCad renames a net without a label after its pads, and a spreadsheet makes +3V3 an error.
    for (const RankingRow* row : nameless) {
        const std::size_t net = byPad[nameAsRead(row->pad)];
        if (net != 0 && rows.ofNet[net] == nullptr) {
            rows.ofNet[net] = row;
        } else {
            rows.removed.push_back(row);
        }
    }
    return rows;
}

std::optional<double> decibelsBetween(std::optional<double> before, std::optional<double> after) {
    if (!before || !after) {
        return std::nullopt;
    }
    return *before == *after ? 0 : 20 * (std::log10(*after) - std::log10(*before));
}

std::optional<double> scaledFigure(std::optional<double> volts, double scale) {
    return volts ? std::optional(scale * *volts) : std::nullopt;
}

std::optional<double> figureOf(const std::optional<BandPeak>& peak, double field) {
    return peak ? std::optional(field * peak->worst.greatest) : std::nullopt;
}

NetChange::Kind kindOfChange(const NetChange& net) {
    using Kind = NetChange::Kind;
    if (net.before.has_value() != net.after.has_value()) {
        return net.after ? Kind::gainedFigure : Kind::lostFigure;
    }
    if (std::abs(net.change.value_or(0)) < Revision::leastChange) {
        return Kind::same;
    }
    return *net.change > 0 ? Kind::worse : Kind::better;
}

NetChange changeOf(const RankedNet& net, const RankingRow* old, double scale,
                   const BoardResult& result) {
    NetChange change{NetChange::Kind::added, net.model.net};
    change.after = figureOf(net.peak, result.bench.field);
    if (old == nullptr) {
        return change;
    }
    if (nameAsRead(old->net) != nameAsRead(result.board.nets[net.model.net].name)) {
        change.oldName = old->net;
    }
    change.before = scaledFigure(old->volts, scale);
    change.change = decibelsBetween(change.before, change.after);
    for (std::size_t band = 0; band < bandTops.size(); ++band) {
        change.bandChanges[band] = decibelsBetween(scaledFigure(old->bands[band], scale),
                                                   figureOf(net.bands[band], result.bench.field));
    }
    change.kind = kindOfChange(change);
    return change;
}

/// To the three digits that a spreadsheet keeps of 8.00E+07.
std::string bandInWords(const RankingConditions& conditions) {
    return showWithUnit(conditions.from, "Hz") + " to " + showWithUnit(conditions.to, "Hz");
}

void remarkOnConditions(const RankingTable& old, const RankingConditions& now, Remarks& remarks) {
    const RankingConditions& then = old.conditions.value();
    const auto compare = [&](const char* what, const std::string& was, const std::string& is) {
        if (was != is) {
            remarks.warnings.push_back(
                fmt::format("{} has other {} (\"{}\", now \"{}\"), so not all changes are the "
                            "board's",
                            old.file, what, was, is));
        }
    };
    compare("frequencies", bandInWords(then), bandInWords(now));
    compare("loads", then.loads, now.loads);
    compare("planes", then.planes, now.planes);
    if (show(then.field) != show(now.field)) {
        remarks.notes.push_back(fmt::format("the figures of {} are scaled from {} to {}.", old.file,
                                            showWithUnit(then.field, "V/m"),
                                            showWithUnit(now.field, "V/m")));
    }
}

/// Version 0.1.0 did not record its conditions, but its figures may give them away.
void remarkOnReleasedTable(const RankingTable& old, const BoardOptions& options,
                           Revision& revision) {
    Remarks& remarks = revision.remarks;
    remarks.notes.push_back(old.file + " does not say its field, band or loads; they are taken to "
                                       "be the present ones.");
    if (options.usesParts || !options.hasEndlessPlanes) {
        remarks.warnings.push_back(
            old.file + " has the columns of version 0.1.0, which knew neither parts nor edges, so "
                       "not all changes are the board's. Rank the old board again, or give "
                       "--load 50 --endless");
    }
    const auto outside = std::ranges::find_if(old.rows, [&](const RankingRow& row) {
        constexpr double rounding = 1.005;
        const double frequency = row.frequency.value_or(options.to);
        return frequency * rounding < options.from || frequency > options.to * rounding;
    });
    if (outside != old.rows.end()) {
        remarks.warnings.push_back(fmt::format(
            "{}: a peak at {} lies outside the present band, so not all changes are the board's",
            outside->place, showWithUnit(*outside->frequency, "Hz")));
    }
    std::vector<double> changes;
    for (const NetChange& net : revision.changes) {
        if (std::isfinite(net.change.value_or(NAN)) && net.after > 0.0) {
            changes.push_back(*net.change);
        }
    }
    std::ranges::sort(changes);
    const double median = changes.size() >= 3 ? changes[changes.size() / 2] : 0;
    if (std::abs(median) >= Revision::leastChange &&
        2 * std::ranges::count_if(changes, [&](double change) {
            return std::abs(change - median) < 0.05;
        }) > std::ssize(changes)) {
        remarks.warnings.push_back(
            fmt::format("most nets change by the same {:+.1f} dB; was {} made with --field {}?",
                        median, old.file, show(options.field / std::pow(10, median / 20), 2)));
    }
}

/// What orders the changes of one kind.
double sizeOfChange(const NetChange& net) {
    double size = net.after.value_or(net.before.value_or(0));
    if (net.change) {
        size = std::abs(*net.change);
        for (const std::optional<double> inBand : net.bandChanges) {
            size = net.kind == NetChange::Kind::same ? std::max(size, inBand.value_or(0)) : size;
        }
    }
    return size;
}

std::string withSorted(const std::string& text, std::vector<std::string> items) {
    std::ranges::sort(items);
    return items.empty() ? text : fmt::format("{} with {}", text, fmt::join(items, " "));
}

} // namespace

bool NetChange::isNotable() const {
    return kind != Kind::same || !oldName.empty() ||
           std::ranges::any_of(bandChanges, [](std::optional<double> inBand) {
               return std::abs(inBand.value_or(0)) >= Revision::leastChange;
           });
}

RankingConditions conditionsOf(const BoardOptions& options) {
    std::string loads = options.usesParts ? "parts" : showWithUnit(options.resistance, "ohm");
    if (!options.usesParts && options.capacitance > 0) {
        loads += " and " + showWithUnit(options.capacitance, "F");
    }
    RankingConditions conditions{options.field, options.from, options.to};
    conditions.loads =
        withSorted(loads, options.padLoads) + (options.overrides.empty() ? "" : " and overrides");
    conditions.planes = withSorted(options.hasEndlessPlanes ? "endless" : "finite", options.cables);
    return conditions;
}

RankingTable readRanking(const std::string& file) {
    constexpr std::size_t mostMegabytes = 50;
    return parseRankingTable(readText(file, mostMegabytes), file);
}

Revision compareRankings(const RankingTable& old, const BoardOptions& options,
                         const BoardResult& result) {
    const MatchedRows rows = matchRows(old, result.board);
    const double scale = old.conditions ? options.field / old.conditions->field : 1;
    Revision revision{old.file};
    for (const RankedNet& net : result.nets) {
        const NetChange change = changeOf(net, rows.ofNet[net.model.net], scale, result);
        // A ground or a supply is news only if it had a figure.
        if (!net.isTakenAsGround || change.before) {
            revision.changes.push_back(change);
        }
    }
    for (const RankingRow* row : rows.removed) {
        revision.changes.push_back(
            {NetChange::Kind::removed, std::nullopt, row->net, scaledFigure(row->volts, scale)});
    }
    std::ranges::stable_sort(revision.changes, {}, [](const NetChange& net) {
        return std::pair{net.kind, -sizeOfChange(net)};
    });
    if (old.conditions) {
        remarkOnConditions(old, conditionsOf(options), revision.remarks);
    } else {
        remarkOnReleasedTable(old, options, revision);
    }
    if (old.isRounded) {
        revision.remarks.warnings.push_back(
            old.file + " has figures of only one or two digits, so the changes are rough");
    }
    if (rows.removed.size() == old.rows.size()) {
        revision.remarks.warnings.push_back(old.file + " has no net of this board");
    }
    return revision;
}

} // namespace fieldline
