#include "cli/report/board/board_tables.hpp"

#include "cli/report/board/board_words.hpp"
#include "formats/kicad/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fieldline {
namespace {

/// Where a column sorts what is not known: among the worst.
constexpr double unknownOrder = 1e300;

Cell voltsCell(double volts) {
    return std::isnan(volts) ? Cell("-", -1) : numberCell(volts, "V");
}

Cell pickupCell(double volts, bool doubtful) {
    if (std::isnan(volts) && doubtful) {
        return {"unknown", unknownOrder};
    }
    Cell cell = voltsCell(volts);
    cell.text += doubtful ? " ?" : "";
    return cell;
}

Cell pickupCell(const RankedNet& net, double field) {
    return pickupCell(voltsOf(net.peak, field), net.model.isFlagged());
}

Cell decibelCell(std::optional<double> decibels) {
    if (!decibels || std::isnan(*decibels)) {
        return {"-", unknownOrder};
    }
    return {signedDecibels(*decibels), std::clamp(*decibels, -unknownOrder, unknownOrder)};
}

/// The bands that the sweep reaches; none if there is only one.
std::vector<std::size_t> sweptBands(Band sweep) {
    std::vector<std::size_t> bands;
    for (std::size_t band = 0; band < bandTops.size(); ++band) {
        const bool startsInSweep = band == 0 || bandTops[band - 1] < sweep.to;
        const bool endsInSweep = band + 1 == bandTops.size() || bandTops[band] > sweep.from;
        if (startsInSweep && endsInSweep) {
            bands.push_back(band);
        }
    }
    bands.resize(bands.size() > 1 ? bands.size() : 0);
    return bands;
}

/// Adds the figures and the margin that nets and pins both have.
class FigureColumns {
public:
    FigureColumns(const BoardResult& result, bool withBands)
        : field_(result.bench.field), hasLimits_(hasLimits(result)) {
        if (withBands) {
            bands_ = sweptBands(result.bench.band);
        }
    }

    void addNames(std::vector<std::string>& header) const {
        header.emplace_back("At");
        if (hasLimits_) {
            header.emplace_back("Margin");
        }
        std::ranges::transform(bands_, std::back_inserter(header), bandName);
    }

    void addCells(std::vector<Cell>& row, const std::optional<BandPeak>& peak,
                  std::optional<double> margin, const BandPeaks& bands) const {
        row.push_back(numberCell(peak && peak->worst.greatest > 0 ? peak->frequency : NAN, "Hz"));
        if (hasLimits_) {
            row.push_back(decibelCell(margin));
        }
        for (const std::size_t band : bands_) {
            row.push_back(voltsCell(voltsOf(bands[band], field_)));
        }
    }

private:
    double field_;
    bool hasLimits_;
    std::vector<std::size_t> bands_;
};

std::string adviceAnchorOf(const BoardResult& result, const RankedPin& pin) {
    const auto advice = std::ranges::find_if(result.advice, [&](const PinAdvice& one) {
        return one.pin.pad == pin.pad && one.pin.against == pin.against;
    });
    return advice == result.advice.end() ? "" : adviceAnchor(advice - result.advice.begin());
}

} // namespace

std::string netAnchor(std::size_t net) {
    return fmt::format("net{}", net);
}

std::string adviceAnchor(std::size_t index) {
    return fmt::format("pin{}", index + 1);
}

Cell netCell(const Board& board, std::size_t net) {
    Cell cell = oneLine(board.nets[net].name);
    cell.link = netAnchor(net);
    return cell;
}

Table leadingPinsTable(const BoardResult& result, bool withBands) {
    const double field = result.bench.field;
    const FigureColumns figures(result, withBands);
    Table table{{"#", "Pin", "Net", "Pickup"}};
    figures.addNames(table.header);
    for (const RankedPin* pin : leadingPins(result)) {
        const bool doubtful = !isHarmlessWorth(pin->worthOfFlags) || !pin->unreadPart.empty();
        std::vector<Cell> row{numberCell(double(table.rows.size() + 1), ""), pinName(*pin),
                              netCell(result.board, pin->net),
                              pickupCell(voltsOf(pin->peak, field), doubtful)};
        row[1].link = adviceAnchorOf(result, *pin);
        figures.addCells(row, pin->peak, pin->margin, pin->bands);
        table.rows.push_back(row);
    }
    return table;
}

Table signalNetsTable(const BoardResult& result) {
    std::vector<const RankedNet*> nets;
    for (const RankedNet& net : result.nets) {
        if (net.role == NetRole::signal) {
            nets.push_back(&net);
        }
    }
    std::ranges::stable_sort(nets, std::greater{}, &RankedNet::perVoltPerMetre);
    const FigureColumns figures(result, true);
    Table table{{"Net", "Length", "Pad", "Pickup"}};
    figures.addNames(table.header);
    table.header.emplace_back("Status");
    for (const RankedNet* net : nets) {
        std::vector<Cell> row{netCell(result.board, net->model.net),
                              numberCell(result.board.nets[net->model.net].length, "m"),
                              oneLine(worstPadOf(*net)), pickupCell(*net, result.bench.field)};
        figures.addCells(row, net->peak, net->margin, net->bands);
        row.emplace_back(briefStatusOf(*net));
        table.rows.push_back(row);
    }
    return table;
}

Table supplyNetsTable(const BoardResult& result) {
    Table table{{"Net", "Role", "Tracks", "Pickup", "Status"}};
    for (const RankedNet& net : result.nets) {
        if (net.role != NetRole::signal) {
            const std::string status =
                net.model.isFlagged() ? gravestFlagOf(net) : statusOf(net, 1);
            table.rows.push_back({netCell(result.board, net.model.net), roleName(net.role),
                                  numberCell(result.board.nets[net.model.net].length, "m"),
                                  voltsCell(voltsOf(net.peak, result.bench.field)),
                                  net.isTakenAsGround ? "taken as ground for RF" : status});
        }
    }
    return table;
}

Table flagsTable(const BoardResult& result, bool harmless) {
    Table table{{"Net", "Worth", "Pickup", "Gravest flag"}};
    const std::vector<double> worths = worthsByNet(result);
    for (const RankedNet& net : result.nets) {
        const double worth = worths[net.model.net];
        if (net.role != NetRole::signal || net.model.findings.empty() ||
            isHarmlessWorth(worth) != harmless) {
            continue;
        }
        table.rows.push_back({netCell(result.board, net.model.net),
                              std::isfinite(worth) ? Cell(fmt::format("{:.1f} dB", worth), worth)
                                                   : Cell("unknown", unknownOrder),
                              pickupCell(net, result.bench.field), gravestFlagOf(net)});
    }
    std::ranges::stable_sort(table.rows, std::greater{}, [](const std::vector<Cell>& row) {
        return std::pair{row[1].order, row[2].order};
    });
    return table;
}

Table unreadPartsTable(const BoardResult& result) {
    Table table{{"Part", "Value", "Taken as"}};
    for (const UnreadPart& part : result.unreadParts) {
        table.rows.push_back({oneLine(part.reference), oneLine(part.value), part.assumed});
    }
    return table;
}

Table revisionTable(const Board& board, const Revision& revision) {
    Table table{{"Net", "Change", "Before", "Now", "By"}};
    std::vector<std::size_t> bands;
    for (std::size_t band = 0; band < bandTops.size(); ++band) {
        if (std::ranges::any_of(revision.changes, [&](const NetChange& net) {
                return net.bandChanges[band].has_value();
            })) {
            bands.push_back(band);
            table.header.push_back(bandName(band));
        }
    }
    for (const NetChange& change : revision.changes) {
        if (!change.isNotable()) {
            continue;
        }
        std::vector<Cell> row{change.net ? netCell(board, *change.net) : oneLine(change.oldName),
                              changeName(change.kind), voltsCell(change.before.value_or(NAN)),
                              voltsCell(change.after.value_or(NAN)), decibelCell(change.change)};
        if (change.net && !change.oldName.empty()) {
            row[1].text += ", was " + oneLine(change.oldName);
        }
        for (const std::size_t band : bands) {
            row.push_back(decibelCell(change.bandChanges[band]));
        }
        table.rows.push_back(row);
    }
    return table;
}

} // namespace fieldline
