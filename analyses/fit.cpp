#include "analyses/fit.hpp"

#include "analyses/fit_causes.hpp"
#include "analyses/fit_one_path.hpp"
#include "formats/files/text_file.hpp"
#include "formats/spice/fitted_subcircuit.hpp"
#include "formats/tables/touchstone.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

constexpr std::size_t mostTouchstoneMegabytes = 100;

std::string subcircuitNameOf(const FitOptions& options) {
    const auto isPlain = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
               c == '_';
    };
    if (options.name.empty()) {
        std::string stem = std::filesystem::path(options.file).stem().string();
        std::ranges::replace_if(stem, std::not_fn(isPlain), '_');
        return stem.empty() ? "part" : stem;
    }
    const auto isAllowed = [&](char c) {
        return isPlain(c) || c == '-' || c == '.';
    };
    if (!isPlain(options.name.front()) || !std::ranges::all_of(options.name, isAllowed)) {
        throw UsageError("--name " + options.name +
                         " is no SPICE name; use letters, digits and underscores");
    }
    return options.name;
}

ComplexMatrix scatteringOf(const TouchstoneNetwork& file, std::size_t point, double reference) {
    const auto ports = static_cast<Index>(file.ports);
    const ComplexMatrix matrix =
        Eigen::Map<const ComplexMatrix>(file.matrices[point].data(), ports, ports).transpose();
    switch (file.parameter) {
    case TouchstoneNetwork::Parameter::impedance:
        return cayleyTransform(matrix / reference);
    case TouchstoneNetwork::Parameter::admittance:
        return -cayleyTransform(matrix * reference);
    default:
        return renormalised(matrix, file.references, reference);
    }
}

/// Keeps the reference of S-parameters that have one for all ports; others come to 50 ohm.
NetworkData networkOf(const TouchstoneNetwork& file, const std::string& name) {
    constexpr double mostGain = 1e3;
    const double first = file.references.front();
    const bool kept = file.parameter == TouchstoneNetwork::Parameter::scattering && first >= 10 &&
                      first <= 1e3 &&
                      std::ranges::count(file.references, first) == std::ssize(file.references);
    NetworkData data{{}, {}, kept ? first : 50};
    for (std::size_t k = 0; k < file.frequencies.size(); ++k) {
        const double frequency = file.frequencies[k];
        const std::string where = fmt::format("{}:{}", name, file.lines[k]);
        const ComplexMatrix s = scatteringOf(file, k, data.reference);
        if (frequency != 0 && (frequency < 1e-6 || frequency > 1e15)) {
            throw InputError(fmt::format("{}: {} Hz lies outside 1e-6 to 1e15 Hz; check the unit",
                                         where, show(frequency)));
        }
        if (!s.allFinite() || s.norm() > mostGain) {
            throw InputError(fmt::format("{}: |S| is {}, which no passive part gives", where,
                                         show(s.cwiseAbs().maxCoeff(), 3)));
        }
        if (data.frequencies.empty() || frequency > data.frequencies.back() * (1 + 1e-12)) {
            data.frequencies.push_back(frequency);
            data.scattering.push_back(s);
        } else if ((s - data.scattering.back()).cwiseAbs().maxCoeff() < 0.1) {
            data.scattering.back() = (data.scattering.back() + s) / 2; // the ends of two segments
        } else {
            throw InputError(fmt::format("{}: {} is given twice, with different values", where,
                                         showWithUnit(frequency, "Hz")));
        }
    }
    if (data.size() - (data.frequencies.front() == 0 ? 1 : 0) < 2) {
        throw InputError(fmt::format("{}:{}: a fit needs at least two frequencies above 0 Hz", name,
                                     file.lines.back()));
    }
    return data;
}

void addError(ErrorSummary& summary, double error, double frequency) {
    summary.mean += (error - summary.mean) / static_cast<double>(++summary.points);
    if (error > summary.worst || summary.points == 1) {
        summary.worst = error;
        summary.worstAt = frequency;
    }
}

void warnOfData(const NetworkData& data, Remarks& remarks) {
    constexpr double gainOfRounding = 1e-4;
    constexpr double asymmetryOfNoise = 5e-3;
    const auto scan = [&](double limit, const auto& measure) {
        ErrorSummary found;
        double first = 0;
        double last = 0;
        for (Index k = 0; k < data.size(); ++k) {
            if (const double excess = measure(data.scattering[k]); excess > limit) {
                first = found.points == 0 ? data.frequencies[k] : first;
                last = data.frequencies[k];
                addError(found, excess, last);
            }
        }
        return std::pair(found,
                         fmt::format("at {} of {} points from {} to {}", found.points, data.size(),
                                     showWithUnit(first, "Hz"), showWithUnit(last, "Hz")));
    };
    const auto [gain, active] =
        scan(gainOfRounding, [](const ComplexMatrix& s) { return largestGain(s) - 1; });
    if (gain.points > 0) {
        remarks.warnings.push_back(fmt::format(
            "the data are not passive {}: a wave gains up to {:.3g} %, at {}. The subcircuit does "
            "not follow that",
            active, 100 * gain.worst, showWithUnit(gain.worstAt, "Hz")));
    }
    const auto [asymmetry, oneWay] = scan(asymmetryOfNoise, [](const ComplexMatrix& s) {
        return (s - s.transpose()).cwiseAbs().maxCoeff();
    });
    if (asymmetry.points > 0) {
        remarks.warnings.push_back(fmt::format(
            "the data are not reciprocal {}: Sij and Sji differ by up to {:.3g}, at {}. The "
            "subcircuit follows their mean",
            oneWay, asymmetry.worst, showWithUnit(asymmetry.worstAt, "Hz")));
    }
}

/// A mode's name, and the factor from its impedance to that of the part.
std::pair<std::string, double> modeLabel(const Vector& mode) {
    const double largest = mode.cwiseAbs().maxCoeff();
    if (mode.size() == 2 && mode.cwiseAbs().minCoeff() > 0.9 * largest) {
        return mode.prod() < 0 ? std::pair("series", 2.0) : std::pair("shunt", 0.5);
    }
    std::string pins;
    double sign = 0;
    for (Index port = 0; port < mode.size(); ++port) {
        if (std::abs(mode(port)) > 0.3 * largest) {
            if (sign != 0) {
                pins += sign * mode(port) > 0 ? '+' : '-';
            }
            pins += std::to_string(port + 1);
            sign = sign == 0 ? mode(port) : sign;
        }
    }
    return {(pins.size() == 1 ? "port " : "ports ") + pins, 1.0};
}

/// Leaves out modes that are strays, or lost in the noise, at most frequencies.
std::vector<ImpedanceFit> impedancesOf(const NetworkData& data, const PartFit& part) {
    constexpr double mostNoise = 0.1;
    NetworkData modal = data.inModes(part.dc.modes);
    if (modal.frequencies.front() == 0) {
        modal.frequencies.erase(modal.frequencies.begin());
        modal.scattering.erase(modal.scattering.begin());
    }
    std::vector<ImpedanceFit> all;
    for (Index mode = 0; mode < modal.ports(); ++mode) {
        const auto [name, factor] = modeLabel(part.dc.modes.col(mode));
        const ComplexVector measured = modal.entry(mode, mode);
        const Vector noise = noiseOf(modal.frequencies, measured);
        ImpedanceFit impedance{name};
        impedance.data.assign(data.size() - modal.size(), NAN);
        impedance.fit = impedance.data;
        for (Index k = 0; k < modal.size(); ++k) {
            const double ohms = factor * data.reference;
            const double frequency = modal.frequencies[k];
            impedance.data.push_back(ohms * impedanceOf(measured(k)));
            impedance.fit.push_back(ohms *
                                    impedanceOf(part.model.at(2 * pi * frequency)(mode, mode)));
            const double scale = impedanceSensitivity(measured(k));
            if (scale >= errorScale(modal.scattering[k], mode) && noise(k) < mostNoise * scale) {
                addError(impedance.error,
                         std::abs(impedance.fit.back() / impedance.data.back() - 1.0), frequency);
                impedance.noise += noise(k) / scale;
            }
        }
        if (4 * impedance.error.points > modal.frequencies.size()) {
            impedance.noise /= static_cast<double>(impedance.error.points);
            all.push_back(std::move(impedance));
        }
    }
    return all;
}

void warnOfMisses(FitResult& result) {
    std::string misses;
    std::optional<double> firstAt;
    const auto add = [&](const std::string& what, const ErrorSummary& error) {
        if (error.worst > FitResult::poorFit) {
            misses += fmt::format("{}{} by {:.3g} % at {}", misses.empty() ? "" : ", ", what,
                                  100 * error.worst, showWithUnit(error.worstAt, "Hz"));
            firstAt = firstAt.value_or(error.worstAt);
        }
    };
    add("S", result.error);
    for (const ImpedanceFit& impedance : result.impedances) {
        add("the impedance (" + impedance.name + ")", impedance.error);
    }
    if (firstAt) {
        result.remarks.warnings.push_back(
            fmt::format("the fit misses {}: {}", misses, causeOfMiss(result, *firstAt)));
    }
}

void warnOfDcPoint(FitResult& result) {
    // The DC point follows from how the data change over this ratio of frequencies.
    constexpr double leastSpan = 3;
    const std::vector<double>& frequencies = result.data.frequencies;
    if (frequencies.back() < leastSpan * frequencies.front()) {
        result.remarks.warnings.push_back(
            fmt::format("a band of {} : 1 is too narrow to show what the part does at DC, so that "
                        "is assumed; check it in the summary, or add a point at 0 Hz to set it",
                        show(frequencies.back() / frequencies.front(), 5)));
    } else if (result.part.dc.guessed) {
        result.remarks.warnings.emplace_back(
            "the data start too high to show the resistance at DC, so a small one is assumed; add "
            "a point at 0 Hz to set it");
    }
}

} // namespace

FitResult fitTouchstone(const FitOptions& options) {
    FitResult result{subcircuitNameOf(options)};
    TouchstoneNetwork file =
        parseTouchstoneNetwork(readText(options.file, mostTouchstoneMegabytes), options.file);
    completeOnePathData(file, options.file);
    result.remarks.warnings = file.warnings;
    result.data = networkOf(file, options.file);
    const NetworkData& data = result.data;
    warnOfData(data, result.remarks);
    result.part = fitPart(data);
    for (Index k = 0; k < data.size(); ++k) {
        result.fitted.push_back(result.part.scattering(data.frequencies[k]));
        result.errors.push_back((result.fitted[k] - data.scattering[k]).cwiseAbs().maxCoeff());
        addError(result.error, result.errors[k], data.frequencies[k]);
    }
    if (!std::isfinite(result.error.mean)) {
        throw InputError(options.file + ": no model could be fitted to these data");
    }
    result.impedances = impedancesOf(data, result.part);
    warnOfMisses(result);
    warnOfDcPoint(result);
    result.subcircuit =
        fmt::format(
            "* A passive model by fieldline fit, of data from {} to {}. S is within {:.2g}.\n",
            showWithUnit(data.frequencies.front(), "Hz"),
            showWithUnit(data.frequencies.back(), "Hz"), result.error.worst) +
        fittedSubcircuit(result.part, result.name);
    return result;
}

} // namespace fieldline
