#include "cli/report/board_summary.hpp"

#include "cli/report/board_drawing.hpp"
#include "cli/report/result_views.hpp"
#include "formats/files/text.hpp"
#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

namespace fieldline {
namespace {

using Nets = std::vector<const RankedNet*>;

constexpr std::size_t netsInSummary = 8;

void sayAssumptions(Job& job, const Board& board, const BenchSettings& settings) {
    const Stackup& stackup = board.stackup;
    std::string layers = stackup.layers.front().name;
    for (int layer = 1; layer < stackup.size(); ++layer) {
        const Dielectric between = stackup.between(layer - 1, layer);
        layers +=
            fmt::format(" | {}, er {:.3g}, tand {:.2g} | {}", showWithUnit(between.thickness, "m"),
                        between.permittivity, between.lossTangent, stackup.layers[layer].name);
    }
    if (stackup.isFromFile) {
        job.say("Stack-up: " + layers);
    } else {
        job.warn(
            fmt::format("the board has no stack-up, so this is assumed: {}, with {} of copper. "
                        "--thickness, --height, --copper, --er and --tand change it",
                        layers, showWithUnit(stackup.layers.front().thickness, "m")));
    }
    const Terminations& ends = settings.terminations;
    job.say(fmt::format("{} from any direction, {} to {}; each pad has {}{} to its plane{}.",
                        showWithUnit(settings.field, "V/m"), showWithUnit(settings.band.from, "Hz"),
                        showWithUnit(settings.band.to, "Hz"), showWithUnit(ends.resistance, "ohm"),
                        ends.capacitance > 0 ? " and " + showWithUnit(ends.capacitance, "F") : "",
                        ends.padResistances.empty() ? "" : ", but for those given by --pad"));
}

Table tableOf(const Board& board, const Nets& nets, double field) {
    Table table{{"Net", "Length", "Pickup", "At", "Pad", "Side", "Status"}};
    for (const RankedNet* ranked : nets) {
        const Net& net = board.nets[ranked->model.net];
        const bool doubtful = ranked->model.isFlagged();
        Cell pickup = doubtful ? Cell("unknown", 1e300) : Cell("-", -1);
        if (ranked->peak) {
            pickup = numberCell(field * ranked->perVoltPerMetre(), "V");
            pickup.text += doubtful ? " ?" : "";
        }
        const BandPeak peak = ranked->peak.value_or(BandPeak{});
        const bool exposed = peak.worst.greatest > 0;
        table.rows.push_back({oneLine(net.name), numberCell(net.length, "m"), pickup,
                              numberCell(exposed ? peak.frequency : NAN, "Hz"),
                              exposed ? oneLine(ranked->model.ports[peak.load].pad) : "-",
                              exposed ? sideName(Side(peak.face)) : "-",
                              oneLine(statusOf(*ranked, 1))});
    }
    return table;
}

Nets leading(Nets nets, std::size_t count) {
    nets.resize(std::min(nets.size(), count));
    return nets;
}

Plot curvesOf(const BoardResult& result) {
    Plot plot{"The nets that pick up most, each at its worst pad",
              frequencyAxis(result.curves.front().frequencies),
              {"worst case at " + showWithUnit(result.bench.field, "V/m"), "V", true}};
    for (const auto& [net, frequencies, volts] : result.curves) {
        plot.series.push_back({oneLine(result.board.nets[net].name), frequencies, volts});
    }
    return plot;
}

} // namespace

const char* sideName(Side side) {
    return side == Side::front ? "front" : "back";
}

void summariseBoard(Job& job, const BoardResult& result) {
    const Board& board = result.board;
    const BenchSettings& settings = result.bench;
    const Nets exposed = result.exposedNets();
    Nets all;
    Nets doubtful;
    for (const RankedNet& net : result.nets) {
        all.push_back(&net);
        if (net.model.isFlagged()) {
            doubtful.push_back(&net);
        }
    }
    sayAssumptions(job, board, settings);
    job.relay(result.remarks);
    if (!doubtful.empty()) {
        job.say(fmt::format(
            "Not fully modelled, and so not known to be safe: {} of {} nets. Places are "
            "KiCad's, in mm.{}",
            doubtful.size(), all.size(), doubtful.size() > netsInSummary ? " The first:" : ""));
        job.say(tableOf(board, leading(doubtful, netsInSummary), settings.field));
    }
    if (exposed.empty()) {
        job.say("No net has a pickup to rank: none has a track mostly over a plane, open to the "
                "field.");
    } else {
        job.say("The greatest pickup; ? marks a net that is not fully modelled:");
        Table table = tableOf(board, leading(exposed, netsInSummary), settings.field);
        table.header.pop_back();
        std::ranges::for_each(table.rows, [](std::vector<Cell>& row) { row.pop_back(); });
        job.say(table);
    }
    if (job.wantsFigures()) {
        job.report().heading("The board, from the front");
        job.report().drawing(drawBoard(board, result.nets, settings.field));
        if (!result.curves.empty()) {
            job.report().plot(curvesOf(result));
        }
        job.report().heading("All nets; click a heading to sort");
        job.report().table(tableOf(board, all, settings.field));
    }
}

} // namespace fieldline
