#include "cli/commands/calibrate.hpp"

#include "cli/report/result_views.hpp"
#include "formats/files/numbers.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

MeasuredFile measurementNamed(const std::string& argument) {
    const std::size_t at = argument.rfind('@');
    if (at == std::string::npos || std::filesystem::exists(argument)) {
        return {argument, std::nullopt};
    }
    const std::optional<double> distance = quantity(argument.substr(at + 1), "m");
    if (!distance || *distance < 0 || *distance >= 0.5) {
        throw UsageError(
            argument +
            ": the distance after @ must lie from 0 to 500mm; write its unit, as in 2mm");
    }
    return {argument.substr(0, at), distance};
}

/// Each frequency is scaled by its moment, so that all fall on the inverse-cube line if it holds.
Plot decayPlot(ProbeSetUp setUp, const FieldSurvey& survey, const Calibration& fit) {
    Series measured{"measured", {}, {}, Series::Style::points};
    Series law{"inverse cube"};
    const double nearest = survey.distances.front() + fit.injectionHeight;
    const Index stride = 1 + survey.fields.rows() / 40;
    for (Index column = 0; column < survey.fields.cols(); ++column) {
        const double range = survey.distances[column] + fit.injectionHeight;
        law.x.push_back(range * 1e3);
        law.y.push_back(60 * std::log10(nearest / range));
        for (Index row = 0; row < survey.fields.rows(); row += stride) {
            const double atNearest =
                fit.moments(row) * dipoleFieldStrength(setUp, nearest, survey.frequencies[row]);
            measured.x.push_back(range * 1e3);
            measured.y.push_back(20 * std::log10(survey.fields(row, column) / atNearest));
        }
    }
    return {"The field against distance",
            {"distance from the dipole", "mm"},
            {"field", "dB"},
            {law, measured}};
}

} // namespace

void calibrateCommand(const CalibrateCall& call) {
    CalibrateOptions options = call;
    std::vector<std::string> inputs{call.factor};
    for (const std::string& argument : call.files) {
        inputs.push_back(options.measurements.emplace_back(measurementNamed(argument)).path);
    }
    Job job("Probe calibration", call.outputs, inputs);
    Job::claim(call.spice);
    const auto [setUp, survey, fit, residual, law, lawError, reference, subcircuit, remarks] =
        calibrateProbe(options);
    job.relay(remarks);
    job.say(fmt::format(
        "Injection height: {:.3f} mm, +-{:.3f} mm, from {} distances and {} frequencies.",
        1e3 * fit.injectionHeight, 1e3 * fit.uncertainty, survey.distances.size(),
        survey.frequencies.size()));
    job.say(fmt::format("The inverse-cube law, with retardation, holds to {:.2f} dB RMS; a free "
                        "exponent would be {:.2f}.",
                        residual, fit.exponent));
    const std::string unit = call.kind == "e" ? "A m" : "A m^2";
    CsvWriter csv(
        {"f_hz", "moment_per_v", "moment_at_1w", "residual_db", "h_inj_m", "moment_of_subcircuit"});
    Plot moments{"The moment", frequencyAxis(survey.frequencies), {"moment per volt", unit, true}};
    moments.series = {{"subcircuit", survey.frequencies},
                      {"measured", survey.frequencies, {}, Series::Style::points}};
    for (Index i = 0; i < fit.moments.size(); ++i) {
        const double frequency = survey.frequencies[i];
        csv << frequency << fit.moments(i) << fit.moments(i) * std::sqrt(reference)
            << fit.residuals(i) << fit.injectionHeight << law.magnitude(frequency);
        moments.series[0].y.push_back(law.magnitude(frequency));
        moments.series[1].y.push_back(fit.moments(i));
    }
    job.say(fmt::format("Moment per volt: {:.3g} {} at {} and {:.3g} at {}; the subcircuit follows "
                        "within {:.2f} dB.",
                        fit.moments(0), unit, showWithUnit(survey.frequencies.front(), "Hz"),
                        moments.series[1].y.back(), showWithUnit(survey.frequencies.back(), "Hz"),
                        lawError));
    if (lawError > CalibrateResult::poorFit && !call.spice.empty()) {
        job.warn("the subcircuit has one resonance at most, and misses the moment by more than 1 "
                 "dB; calibrate a narrower band");
    }
    job.report().plot(moments);
    job.report().plot(decayPlot(setUp, survey, fit));
    job.finish(csv);
    if (!call.spice.empty()) {
        deliver(call.spice, subcircuit);
    }
}

} // namespace fieldline
