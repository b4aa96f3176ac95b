#include "analyses/board/spice_pin.hpp"

#include "analyses/ngspice/session.hpp"
#include "formats/files/file_ledger.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fieldline {
namespace {

struct ImpedanceSweep {
    std::vector<double> frequencies;
    std::vector<Complex> impedances;
};

ImpedanceSweep sweepOf(const SpiceModel& model, double from, double to) {
    // The resistor gives a pin that is only a capacitor its operating point.
    const std::string deck = fmt::format("pin\n{}Xpin pad 0 {}\nRleak pad 0 1e12\n"
                                         "Iprobe 0 pad dc 0 ac 1\n.end\n",
                                         includeCardOf(model), model.subcircuit);
    Session& session = Session::get();
    session.load(Deck::fromText(deck), false);
    const Result result = session.analyse(fmt::format("ac dec 10 {} {}", show(from), show(to)));
    const Trace voltage = Probe{"pad"}.read(result);
    ImpedanceSweep sweep{result.axis()->real};
    for (std::size_t i = 0; i < sweep.frequencies.size(); ++i) {
        sweep.impedances.push_back(voltage.at(i));
    }
    return sweep;
}

/// The parallel part shows at the lowest frequency and the series part at the highest, so each is
/// found there in turn, with the other taken off.
Impedance fitted(const ImpedanceSweep& sweep) {
    const double low = 2 * pi * sweep.frequencies.front();
    const double high = 2 * pi * sweep.frequencies.back();
    Impedance fit;
    for (int round = 0; round < 20; ++round) {
        const Complex series(fit.seriesResistance, low * fit.seriesInductance);
        const Complex admittance = 1.0 / (sweep.impedances.front() - series);
        fit.resistance = std::clamp(1 / std::max(admittance.real(), 1e-12), leastResistance, 1e12);
        fit.capacitance = std::max(admittance.imag() / low, 0.0);
        const Complex rest =
            sweep.impedances.back() - 1.0 / Complex(1 / fit.resistance, high * fit.capacitance);
        fit.seriesResistance = rest.real() > 1e-3 ? rest.real() : 0;
        fit.seriesInductance = rest.imag() > 1e-3 ? rest.imag() / high : 0;
    }
    return fit;
}

/// Without doubled slashes, which start a comment in ngspice.
std::string fullPathOf(const SpiceModel& model) {
    std::filesystem::path path;
    for (const std::filesystem::path& part : std::filesystem::absolute(model.file)) {
        path /= part;
    }
    return path.string();
}

} // namespace

std::string includeCardOf(const SpiceModel& model) {
    const std::string path = fullPathOf(model);
    if (!std::filesystem::is_regular_file(model.file)) {
        throw InputError("cannot read the file " + model.file.string());
    }
    if (path.find_first_of("\"\n\r") != std::string::npos) {
        throw InputError("no netlist can include " + path +
                         ", since the path has a quotation mark or a line end; move the model");
    }
    const auto isPlain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == '.';
    };
    if (!std::ranges::all_of(model.subcircuit, isPlain)) {
        throw InputError(model.subcircuit + " is no name of a subcircuit");
    }
    return ".include \"" + path + "\"\n";
}

std::optional<std::string> warningOnPathOf(const SpiceModel& model) {
    const std::string path = fullPathOf(model);
    for (const char* commentMark : {";", " $", "\t$", ",$"}) {
        if (contains(path, commentMark)) {
            return fmt::format("stock ngspice cannot load this export: it includes {}, and \"{}\" "
                               "in that path starts a comment there. Move the model and export "
                               "again, or run the export with fieldline",
                               path, commentMark);
        }
    }
    return std::nullopt;
}

void noteFilesOf(const SpiceModel& model, const std::string& place) {
    FileLedger::addInput(model.file, "the pin model of " + place);
    try {
        Deck::fromText("pin\n" + includeCardOf(model));
    } catch (const InputError&) {
        // Only a run that uses the model has to refuse it, and smallSignalFit() does.
    }
}

SmallSignalFit smallSignalFit(const SpiceModel& model, Band band, const std::string& place) {
    constexpr double tolerance = 0.1;
    ImpedanceSweep sweep;
    try {
        sweep = sweepOf(model, std::min(band.from, band.to / 10), band.to);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: model {}, whose pins must be the pad and the ground: {}",
                                     place, model.subcircuit, error.what()));
    }
    const Impedance fit = fitted(sweep);
    SmallSignalFit result{
        linearLoad(fit.resistance < 1e9 ? fit.resistance : HUGE_VAL, fit.capacitance)};
    result.load.impedance = fit;
    for (const auto& [value, unit] :
         {std::pair{fit.seriesResistance, "ohm"}, std::pair{fit.seriesInductance, "H"}}) {
        result.load.text += value > 0 ? " + " + showWithUnit(value, unit) : "";
    }
    double error = 0;
    for (std::size_t i = 0; i < sweep.frequencies.size(); ++i) {
        error = std::max(error, std::abs(fit.at(sweep.frequencies[i]) / sweep.impedances[i] - 1.0));
    }
    if (error > tolerance) {
        result.warning =
            fmt::format("{}: the ranking takes model {} as {}, which is up to {:.0f} % "
                        "off its impedance; a load after its name replaces that",
                        place, model.subcircuit, result.load.text, 100 * error);
    }
    return result;
}

} // namespace fieldline
