#include "cli/commands/fit.hpp"

#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

Cell percentCell(double share) {
    return {fmt::format("{:.3f} %", 100 * share), share};
}

Table fitErrorTable(const FitResult& result) {
    Table table{{"error of", "mean", "worst", "at", "points", "data's noise"}, {}};
    const auto add = [&](const std::string& name, const ErrorSummary& error, const Cell& noise) {
        table.rows.push_back({name, percentCell(error.mean), percentCell(error.worst),
                              numberCell(error.worstAt, "Hz"), std::to_string(error.points),
                              noise});
    };
    add("S, over the incident wave", result.error, "");
    for (const ImpedanceFit& impedance : result.impedances) {
        add("impedance, " + impedance.name, impedance.error, percentCell(impedance.noise));
    }
    return table;
}

std::string dcSummary(const PartFit& part) {
    const DcPoint& dc = part.dc;
    std::string text;
    std::vector<bool> told(dc.modes.rows());
    for (const auto& [from, to, resistance] : dc.windings) {
        text += fmt::format("; {} from pin {} to pin {}, and no path to ground",
                            showWithUnit(resistance, "ohm"), from + 1, to + 1);
        told[from] = told[to] = true;
    }
    const Matrix impedance = part.impedanceAtDc();
    const double open = 0.01 / blockingConductance;
    for (Index pin = 0; pin < dc.modes.rows(); ++pin) {
        if (told[pin]) {
            continue;
        }
        if (impedance(pin, pin) < open) {
            text += fmt::format("; {} from pin {} to ground",
                                showWithUnit(impedance(pin, pin), "ohm"), pin + 1);
            continue;
        }
        std::string joined;
        for (Index other = pin + 1; other < dc.modes.rows(); ++other) {
            if (std::abs(impedance(pin, other)) > open) {
                joined += fmt::format(", {}", other + 1);
                told[other] = true;
            }
        }
        text += joined.empty() ? fmt::format("; pin {} blocks", pin + 1)
                               : fmt::format("; pins {}{} are joined, with no path to ground",
                                             pin + 1, joined);
    }
    return "At DC:" + text.substr(1) + ".";
}

/// Data as about 50 points, and the fit as a line.
void addComparison(Plot& plot, const FitResult& result, const std::string& name,
                   const std::function<double(Index)>& data,
                   const std::function<double(Index)>& fit) {
    const std::vector<double>& frequencies = result.data.frequencies;
    const Index first = frequencies.front() == 0 ? 1 : 0;
    const double step = std::pow(frequencies.back() / frequencies[first], 1.0 / 50);
    Series line{name + ", fit"};
    Series points{name + ", data", {}, {}, Series::Style::points};
    for (Index k = first; k < result.data.size(); ++k) {
        line.x.push_back(frequencies[k]);
        line.y.push_back(fit(k));
        if (points.x.empty() || frequencies[k] >= step * points.x.back()) {
            points.x.push_back(frequencies[k]);
            points.y.push_back(data(k));
        }
    }
    plot.series.push_back(std::move(line));
    plot.series.push_back(std::move(points));
}

double degreesOf(Complex value) {
    return std::arg(value) * 180 / pi;
}

void plotImpedances(Report& report, const FitResult& result, const Axis& axis) {
    Plot sizes{"Impedance of " + result.name, axis, {"magnitude", "ohm", true}};
    Plot phases{"Phase of the impedance", axis, {"phase", "degrees"}};
    for (const ImpedanceFit& z : result.impedances) {
        addComparison(
            sizes, result, z.name, [&](Index k) { return std::min(std::abs(z.data[k]), 1e9); },
            [&](Index k) { return std::min(std::abs(z.fit[k]), 1e9); });
        addComparison(
            phases, result, z.name, [&](Index k) { return degreesOf(z.data[k]); },
            [&](Index k) { return degreesOf(z.fit[k]); });
    }
    report.plot(sizes);
    report.plot(phases);
}

void plotScattering(Report& report, const FitResult& result, const Axis& axis) {
    const auto level = [](Complex s) {
        return std::abs(s) > 1e-10 ? 20 * std::log10(std::abs(s)) : NAN;
    };
    for (Index j = 0; j < result.data.ports(); ++j) {
        Plot plot{fmt::format("S-parameters, driven at port {}", j + 1), axis, {"magnitude", "dB"}};
        for (Index i = 0; i < result.data.ports(); ++i) {
            addComparison(
                plot, result, fmt::format("S{}{}", i + 1, j + 1),
                [&](Index k) { return level(result.data.scattering[k](i, j)); },
                [&](Index k) { return level(result.fitted[k](i, j)); });
        }
        report.plot(plot);
    }
}

void plotFit(Report& report, const FitResult& result) {
    const std::vector<double>& frequencies = result.data.frequencies;
    const Index first = frequencies.front() == 0 ? 1 : 0;
    const Axis axis{"frequency", "Hz", true};
    // A part is known by its impedance; a network of many modes by its S-parameters.
    const bool isPart = result.impedances.size() == 1;
    if (!isPart) {
        plotScattering(report, result, axis);
    }
    if (!result.impedances.empty()) {
        plotImpedances(report, result, axis);
    }
    if (isPart) {
        plotScattering(report, result, axis);
    }
    Series errors{"", {frequencies.begin() + first, frequencies.end()}};
    for (Index k = first; k < result.data.size(); ++k) {
        errors.y.push_back(20 * std::log10(result.errors[k]));
    }
    report.plot({"The largest error of S", axis, {"error", "dB"}, {errors}});
}

CsvWriter fitCsv(const FitResult& result) {
    const Index ports = result.data.ports();
    std::vector<std::string> header{"f_hz", "error"};
    for (Index entry = 0; entry < ports * ports; ++entry) {
        for (const char* column : {"re", "im", "fit_re", "fit_im"}) {
            header.push_back(fmt::format("s{}{}_{}", entry / ports + 1, entry % ports + 1, column));
        }
    }
    CsvWriter csv(header);
    for (Index k = 0; k < result.data.size(); ++k) {
        csv << result.data.frequencies[k] << result.errors[k];
        for (Index entry = 0; entry < ports * ports; ++entry) {
            const Complex data = result.data.scattering[k](entry / ports, entry % ports);
            const Complex fit = result.fitted[k](entry / ports, entry % ports);
            csv << data.real() << data.imag() << fit.real() << fit.imag();
        }
    }
    return csv;
}

} // namespace

void fitCommand(const FitCall& call) {
    Job job(titleFor("Fit", call.file), call.outputs, {call.file});
    Job::claim(call.spice);
    const FitResult result = fitTouchstone(call);
    const NetworkData& data = result.data;
    job.say(fmt::format("{}: a {}-port at {} frequencies from {} to {}, with S referred to {} ohm.",
                        result.name, data.ports(), data.size(),
                        showWithUnit(data.frequencies.front(), "Hz"),
                        showWithUnit(data.frequencies.back(), "Hz"), show(data.reference)));
    job.say(fmt::format("The model is of order {}, stable, and passive at all frequencies.",
                        result.part.model.poles.order()));
    job.say(fitErrorTable(result));
    job.say(dcSummary(result.part));
    job.relay(result.remarks);
    if (job.wantsFigures()) {
        plotFit(job.report(), result);
    }
    job.finish(call.outputs.csv.empty() ? CsvWriter({"f_hz"}) : fitCsv(result));
    if (!call.spice.empty()) {
        deliver(call.spice, result.subcircuit);
    }
}

} // namespace fieldline
