#include "cli/commands/scan.hpp"

#include "cli/analysis/scan_map.hpp"
#include "cli/report/deck_notes.hpp"
#include "cli/report/result_views.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

Dipole deckProbe(const LinearCircuit& circuit, std::optional<double> height) {
    std::optional<Dipole> probe;
    for (const auto& line : circuit.lines()) {
        const auto* const own = std::get_if<Dipole>(&*line.device.field);
        if (own == nullptr) {
            throw InputError(
                fmt::format(R"(model {}: {} is no probe; a scan needs "edipole" or "hdipole")",
                            line.placed.model, line.placed.card.quote("source")));
        }
        if (probe && (own->kind != probe->kind || own->axis != probe->axis ||
                      own->position != probe->position)) {
            throw InputError(fmt::format(
                "model {}: its probe differs from that of model {}; a scan moves one probe",
                line.placed.model, circuit.lines().front().placed.model));
        }
        probe = *own;
    }
    probe->position.z() = height.value_or(probe->position.z());
    return *probe;
}

/// One side of the grid. By default it covers the lines, and as far beside them as the probe
/// reaches.
std::vector<double> gridAxis(const LinearCircuit& circuit, double Point::*coordinate,
                             std::vector<double> range, int count, double height) {
    if (range.empty()) {
        range = {HUGE_VAL, -HUGE_VAL};
        for (const auto& line : circuit.lines()) {
            const double margin = std::max(3 * height, 0.1 * line.device.layout.route.length());
            for (const Point corner : line.device.layout.route.corners()) {
                range = {std::min(range[0], corner.*coordinate - margin),
                         std::max(range[1], corner.*coordinate + margin)};
            }
        }
    }
    std::vector<double> values(count);
    for (int i = 0; i < count; ++i) {
        values[i] = std::lerp(range[0], range[1], count > 1 ? i / (count - 1.0) : 0.5);
    }
    return values;
}

std::vector<double> inMillimetres(std::vector<double> values) {
    for (double& value : values) {
        value *= 1e3;
    }
    return values;
}

class Scan {
public:
    Scan(const ScanOptions& options, const LinearCircuit& circuit)
        : circuit_(circuit), probe_(deckProbe(circuit, options.height)), along_(options.along) {
        std::vector<Point> places;
        if (along_) {
            places = placesAlongLines(circuit, options.grid.empty() ? 200 : options.grid.front());
        } else {
            const std::vector<int> grid = options.grid.empty() ? std::vector{50} : options.grid;
            if (double(grid.front()) * grid.back() > 1e7) {
                throw UsageError("--grid is past the limit of ten million positions");
            }
            x_ = gridAxis(circuit, &Point::x, options.x, grid.front(), probe_.position.z());
            y_ = gridAxis(circuit, &Point::y, options.y, grid.back(), probe_.position.z());
            for (const double y : y_) {
                for (const double x : x_) {
                    places.push_back({x, y});
                }
            }
        }
        map_ = scanMap(circuit, probe_, std::move(places));
    }

    [[nodiscard]] CsvWriter csv(bool bestOnly) const {
        CsvWriter csv({"f_hz", "x", "y", "v", isElectric() ? "e_mean" : "h_mean"});
        for (Index row = 0; row < map_.voltages.rows(); ++row) {
            const Index first = bestOnly ? map_.bestPlace(row) : 0;
            for (Index place = first; place < (bestOnly ? first + 1 : map_.voltages.cols());
                 ++place) {
                csv << circuit_.frequencies()[row] << map_.places[place].x << map_.places[place].y
                    << map_.voltages(row, place) << map_.meanFields(row, place);
            }
        }
        return csv;
    }

    void summarise(Job& job) const {
        job.say(fmt::format("{} positions at z = {} and {} frequencies; voltages at {} are per {}.",
                            map_.places.size(), showWithUnit(probe_.position.z(), "m"),
                            map_.voltages.rows(), circuit_.probe().name(), momentUnit()));
        Table table{{"frequency", "best x", "best y", "voltage", "mean field there"}, {}};
        for (const Index row : shownRows(6)) {
            const Index best = map_.bestPlace(row);
            table.rows.push_back(
                {numberCell(circuit_.frequencies()[row], "Hz"),
                 numberCell(map_.places[best].x, "m"), numberCell(map_.places[best].y, "m"),
                 numberCell(map_.voltages(row, best), "V"),
                 numberCell(map_.meanFields(row, best), isElectric() ? "V/m" : "A/m")});
        }
        job.say(table);
    }

    void draw(Report& report, const std::vector<PlacedLine>& lines) const {
        const Axis scale{"voltage per " + momentUnit(), "V"};
        Plot profile{"Along the scan", {"distance", "mm"}, {scale.label, "V", true}};
        for (const Index row : shownRows(3)) {
            const std::string frequency = showWithUnit(circuit_.frequencies()[row], "Hz");
            const std::vector<double> values(map_.voltages.row(row).begin(),
                                             map_.voltages.row(row).end());
            if (along_ || x_.size() == 1 || y_.size() == 1) {
                profile.series.push_back({frequency, inMillimetres(distances()), values});
                continue;
            }
            Plot plot = routePlot(lines);
            plot.title = "The probe's effect at " + frequency;
            plot.heat = HeatMap{inMillimetres(x_), inMillimetres(y_), values, scale};
            for (Series& route : plot.series) {
                route.name.clear();
            }
            const Point best = map_.places[map_.bestPlace(row)];
            plot.series.back() = {
                "best position", {best.x * 1e3}, {best.y * 1e3}, Series::Style::points};
            report.plot(plot);
        }
        if (!profile.series.empty()) {
            report.plot(profile);
            report.plot(routePlot(lines));
        }
        const Vector greatest = map_.voltages.rowwise().maxCoeff();
        report.plot({"At the best position",
                     frequencyAxis(circuit_.frequencies()),
                     {scale.label, "V", true},
                     {{"", circuit_.frequencies(), {greatest.begin(), greatest.end()}}}});
    }

private:
    [[nodiscard]] bool isElectric() const { return probe_.kind == Dipole::Kind::electric; }

    [[nodiscard]] std::string momentUnit() const { return isElectric() ? "A m" : "A m^2"; }

    /// Spread evenly over the sweep, with its ends.
    [[nodiscard]] std::vector<Index> shownRows(Index most) const {
        const Index count = std::min(most, map_.voltages.rows());
        std::vector<Index> rows(count);
        for (Index i = 1; i < count; ++i) {
            rows[i] = i * (map_.voltages.rows() - 1) / (count - 1);
        }
        return rows;
    }

    [[nodiscard]] std::vector<double> distances() const {
        std::vector<double> travelled{0};
        for (std::size_t i = 1; i < map_.places.size(); ++i) {
            travelled.push_back(travelled.back() + norm(map_.places[i] - map_.places[i - 1]));
        }
        return travelled;
    }

    const LinearCircuit& circuit_;
    Dipole probe_;
    bool along_;
    std::vector<double> x_;
    std::vector<double> y_;
    ScanMap map_;
};

} // namespace

void scanCommand(const ScanOptions& options) {
    const Deck deck = Deck::read(options.deck);
    Job job(titleFor("Near-field scan", deck), options.outputs, {options.deck});
    const std::string best =
        options.best.empty() ? fileBeside(options.outputs.csv, "best") : options.best;
    job.claim(best);
    Session& session = Session::get();
    LinearCircuit circuit(session, loadForSweep(session, deck, options.sweep), options.probe);
    circuit.measure();
    warnOfSkippedChanges(job, deck);
    job.relay(session.transcript());

    const Scan scan(options, circuit);
    scan.summarise(job);
    if (job.wantsFigures()) {
        scan.draw(job.report(), session.lines());
    }
    job.finish(scan.csv(options.outputs.csv.empty()));
    if (!best.empty()) {
        deliver(best, scan.csv(true).text());
    }
}

} // namespace fieldline
