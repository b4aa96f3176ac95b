#include "analyses/doctor.hpp"

#include "analyses/ngspice/session.hpp"
#include "analyses/platform.hpp"
#include "analyses/process.hpp"
#include "formats/files/installation.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/scratch_folder.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"
#include "models/sheet/dense_algebra.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldline {
namespace {

// A matched line in air, along a grazing wave of 1 V/m: its near end has 2 h sin(k L), which is
// 2 h = 20 mV where the line is a quarter wave long.
constexpr const char* selfTest = R"(* self-test
Vfield field 0 dc 0 ac 1 sin(0 1 299.792458meg)
Aline field near far line
.model line fl_taylor(len=0.25 h=10m z0=200 ereff=1)
Rnear near 0 200
Rfar far 0 200
)";
constexpr double expectedPeak = 0.02;
constexpr const char* selfTestAc = "ac lin 1 299.792458meg 299.792458meg";

using State = Diagnosis::State;

Diagnosis judge(const std::string& part, double peak, double tolerance) {
    const bool right = std::abs(peak / expectedPeak - 1) < tolerance;
    return {part, right ? State::ok : State::failed,
            fmt::format("{} for an exact {}", showWithUnit(peak, "V"),
                        showWithUnit(expectedPeak, "V"))};
}

void examineLibrary(std::vector<Diagnosis>& findings) {
    Session& session = Session::get();
    findings.push_back(
        {"libngspice", State::ok, "ngspice-" + session.version() + " at " + session.libraryPath()});
    findings.push_back({"plugin", State::ok, session.pluginPath()});
    const bool setUp = session.startUpLoadedPlugin();
    findings.push_back(
        {".spiceinit", setUp ? State::ok : State::absent,
         setUp ? "loads the plugin" : "stock ngspice and KiCad need \"fieldline setup\" first"});
    for (const std::string& line : session.startUp().errorStream()) {
        findings.push_back(
            {"start-up", contains(line, "Error") ? State::failed : State::absent, line});
    }
    for (const char* stock : {"analog.cm", "digital.cm", "spice2poly.cm"}) {
        const std::vector<std::string> files = loadedFiles(stock);
        findings.push_back(
            {stock, files.empty() ? State::absent : State::ok,
             files.empty() ? "not loaded; it comes with the package ngspice" : files.front()});
    }
    session.load(Deck::fromText(selfTest), false);
    const Probe near{"near"};
    findings.push_back(judge(".ac in the library",
                             near.read(session.analyse(selfTestAc)).magnitudes().front(), 1e-6));
    const Trace wave = near.read(session.analyse("tran 10p 20n"));
    findings.push_back(judge(".tran in the library", std::ranges::max(wave.real), 1e-3));
}

void examineProgram(std::vector<Diagnosis>& findings) {
    const std::optional<Finished> version = runProgram({"ngspice", "--version"});
    if (!version) {
        findings.push_back({"ngspice program", State::absent,
                            "not on the PATH; the fieldline command does without"});
        return;
    }
    const std::size_t at = version->output.find("ngspice-");
    const std::string name = at == std::string::npos
                                 ? "unknown"
                                 : std::string(words(version->output.substr(at)).front());
    findings.push_back({"ngspice program", State::ok, name});

    const ScratchFolder scratch;
    std::filesystem::create_symlink(pluginPath(), scratch.path() / "plugin.cm");
    static_cast<void>(scratch.write(".spiceinit", "codemodel ./plugin.cm\n"));
    const auto deck = scratch.write(
        "test.cir",
        fmt::format("{}.control\n{}\nprint mag(near)\nquit\n.endc\n.end\n", selfTest, selfTestAc));
    const Finished run =
        runProgram({"ngspice", "-b", deck.filename()}, scratch.path()).value_or(Finished{});
    constexpr std::string_view answer = "mag(near) = ";
    const std::size_t printed = run.output.find(answer);
    if (printed == std::string::npos) {
        findings.push_back({".ac in the program", State::failed, std::string(trimmed(run.errors))});
        return;
    }
    const std::string value = run.output.substr(printed + answer.size());
    findings.push_back(
        judge(".ac in the program", plainNumber(split(value, '\n').front()).value_or(0), 1e-5));
}

void examineHelpers(std::vector<Diagnosis>& findings) {
    const std::string netlists = netlistsFolder().string();
    findings.push_back({"netlists", netlists.empty() ? State::failed : State::ok,
                        netlists.empty() ? "the SPICE library was not found" : netlists});
    const std::optional<Finished> gnuplot = runProgram({"gnuplot", "--version"});
    findings.push_back({"gnuplot", gnuplot ? State::ok : State::absent,
                        gnuplot ? std::string(trimmed(gnuplot->output))
                                : "not on the PATH; reports will lack plots"});
}

/// Only finite boards need it, so its absence is no failure. A wrong answer is one.
void examineOpenBlas(std::vector<Diagnosis>& findings) {
    State ifItThrows = State::absent;
    try {
        const std::string build = describeDenseAlgebra();
        ifItThrows = State::failed;
        checkDenseAlgebra();
        findings.push_back({"OpenBLAS", State::ok, "agrees with Eigen; " + build});
    } catch (const std::runtime_error& error) {
        findings.push_back({"OpenBLAS", ifItThrows, error.what()});
    }
}

} // namespace

std::vector<Diagnosis> diagnose() {
    std::vector<Diagnosis> findings;
    for (const auto examine : {examineLibrary, examineProgram, examineHelpers, examineOpenBlas}) {
        try {
            examine(findings);
        } catch (const InputError& error) {
            findings.push_back({"self-test", State::failed, error.what()});
        }
    }
    return findings;
}

} // namespace fieldline
