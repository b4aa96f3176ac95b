#include "cli/commands/scan.hpp"

#include "cli/report/progress.hpp"
#include "cli/report/result_views.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

std::vector<double> inMillimetres(std::vector<double> values) {
    for (double& value : values) {
        value *= 1e3;
    }
    return values;
}

class ScanView {
public:
    explicit ScanView(const ScanResult& scan) : scan_(scan), map_(scan.map) {}

    [[nodiscard]] CsvWriter csv(bool bestOnly) const {
        CsvWriter csv({"f_hz", "x", "y", "v", isElectric() ? "e_mean" : "h_mean"});
        for (Index row = 0; row < map_.voltages.rows(); ++row) {
            const Index first = bestOnly ? map_.bestPlace(row) : 0;
            for (Index place = first; place < (bestOnly ? first + 1 : map_.voltages.cols());
                 ++place) {
                csv << scan_.frequencies[row] << map_.places[place].x << map_.places[place].y
                    << map_.voltages(row, place) << map_.meanFields(row, place);
            }
        }
        return csv;
    }

    void summarise(Job& job) const {
        job.say(fmt::format("{} positions at z = {} and {} frequencies; voltages at {} are per {}.",
                            map_.places.size(), showWithUnit(scan_.dipole.position.z(), "m"),
                            map_.voltages.rows(), scan_.probe, momentUnit()));
        Table table{{"frequency", "best x", "best y", "voltage", "mean field there"}, {}};
        for (const Index row : shownRows(6)) {
            const Index best = map_.bestPlace(row);
            table.rows.push_back(
                {numberCell(scan_.frequencies[row], "Hz"), numberCell(map_.places[best].x, "m"),
                 numberCell(map_.places[best].y, "m"), numberCell(map_.voltages(row, best), "V"),
                 numberCell(map_.meanFields(row, best), isElectric() ? "V/m" : "A/m")});
        }
        job.say(table);
    }

    void draw(Report& report) const {
        const Axis scale{"voltage per " + momentUnit(), "V"};
        Plot profile{"Along the scan", {"distance", "mm"}, {scale.label, "V", true}};
        for (const Index row : shownRows(3)) {
            const std::string frequency = showWithUnit(scan_.frequencies[row], "Hz");
            const std::vector<double> values(map_.voltages.row(row).begin(),
                                             map_.voltages.row(row).end());
            if (scan_.x.size() <= 1 || scan_.y.size() <= 1) {
                profile.series.push_back({frequency, inMillimetres(distances()), values});
                continue;
            }
            Plot plot = routePlot(scan_.lines);
            plot.title = "The probe's effect at " + frequency;
            plot.heat = HeatMap{inMillimetres(scan_.x), inMillimetres(scan_.y), values, scale};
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
            report.plot(routePlot(scan_.lines));
        }
        const Vector greatest = map_.voltages.rowwise().maxCoeff();
        report.plot({"At the best position",
                     frequencyAxis(scan_.frequencies),
                     {scale.label, "V", true},
                     {{"", scan_.frequencies, {greatest.begin(), greatest.end()}}}});
    }

private:
    [[nodiscard]] bool isElectric() const { return scan_.dipole.kind == Dipole::Kind::electric; }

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

    const ScanResult& scan_;
    const ScanMap& map_;
};

} // namespace

void scanCommand(const ScanCall& call) {
    const Deck deck = Deck::read(call.deck);
    Job job(titleFor("Near-field scan", call.deck), call.outputs, {call.deck});
    const std::string best = call.best.empty() ? fileBeside(call.outputs.csv, "best") : call.best;
    Job::claim(best);
    const ScanResult result = scan(deck, call, progressBar("scan"));
    job.relay(result.remarks);
    const ScanView view(result);
    view.summarise(job);
    if (job.wantsFigures()) {
        view.draw(job.report());
    }
    job.finish(view.csv(call.outputs.csv.empty()));
    if (!best.empty()) {
        deliver(best, view.csv(true).text());
    }
}

} // namespace fieldline
