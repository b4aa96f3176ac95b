#include "analyses/board/finite_subcircuit.hpp"

#include "analyses/board/circuit_layout.hpp"
#include "analyses/immunity/fitted_field.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/spice/fitted_subcircuit.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

/// Puts a source between each pad and its copper, and returns the nodes as the copper has them. A
/// voltage b in series and a current b / R add b to the wave that leaves, and nothing to the other.
std::vector<std::string> addOutlets(SpiceWriter& body, const FiniteFit& fit,
                                    std::vector<std::string> nodes, const std::string& name) {
    const std::string field = body.newNode("e");
    body.text += fittedFieldCards("field", field, 2 * fit.waves().delay);
    std::vector<std::string> waves;
    for (const FiniteFit::Outlet& outlet : fit.outlets()) {
        const std::string pin = nodes[outlet.node];
        nodes[outlet.node] = body.newNode(pin + "_copper");
        waves.push_back(body.newNode(pin + "_wave"));
        body.text += fmt::format("Efl_{0} {0} {1} {2} 0 1\nGfl_{0} 0 {0} {2} 0 {3}\n", pin,
                                 nodes[outlet.node], waves.back(), 1 / outlet.resistance);
    }
    body.text += cardWithPins("Xwaves " + field, waves, name + "_waves");
    return nodes;
}

} // namespace

Incidence incidenceFrom(const std::string& text) {
    const std::vector<std::string_view> parts = split(text, ',');
    const std::string side = parts.empty() ? "" : lowered(trimmed(parts.front()));
    std::vector<double> angles;
    for (std::size_t i = 1; i < parts.size(); ++i) {
        angles.push_back(plainNumber(trimmed(parts[i])).value_or(NAN));
    }
    const auto isAngle = [](double degrees) {
        return std::abs(degrees) <= 360;
    };
    if ((side != "front" && side != "back") || angles.size() != 3 ||
        !std::ranges::all_of(angles, isAngle) || angles[0] < 0 || angles[0] > 90) {
        throw UsageError("--direction " + text +
                         " is not SIDE,THETA,PHI,PSI, such as front,90,180,0; the side is front "
                         "or back, and theta is from 0 to 90");
    }
    return {side == "front" ? Side::front : Side::back, angles[0], angles[1], angles[2]};
}

Incidence incidenceOf(const BandPeak& peak) {
    return {Side(peak.face), peak.worst.theta, peak.worst.phi, peak.worst.psi};
}

std::optional<Band> bandToFit(const FiniteBoard& board, Band wanted) {
    constexpr double leastRatio = 4;
    const Band solved = board.solvedBand();
    const double top = std::min(wanted.to, solved.to);
    const Band band{std::max(std::min(wanted.from, top / leastRatio), solved.from), top};
    return wanted.from <= top && band.from < top ? std::optional(band) : std::nullopt;
}

FiniteSubcircuit finiteSubcircuit(const FiniteBoard& field, const Board& board,
                                  const ExportedCircuit& exported, const WorstLoading& worst,
                                  const std::optional<Incidence>& wave, Band band,
                                  const std::string& name) {
    const NetModel& copper = exported.victim.copper;
    const Incidence from = wave.value_or(incidenceOf(worst.peak));
    FiniteFit fit(field, board.stackup, copper, from, band, worst.peak.frequency);
    constexpr double goodEnough = 0.3; // dB
    const LoadCase& loads = exported.victim.cases[worst.loadCase];
    if (fit.errorNearPeak(loads, loads.ports[worst.port]) > goodEnough) {
        fit.compensateFor(loads, loads.ports[worst.port]);
    }

    SpiceWriter body(board, false);
    const std::vector<std::string> outer = body.nameNodes(copper, 'a', exported.pinOrder);
    const std::vector<std::string> inner = addOutlets(body, fit, outer, name);
    body.addNet(linesOf(copper), inner);
    std::string fits = fittedSubcircuit(fit.waves(), name + "_waves");
    if (const std::optional<PartFit>& bare = fit.bareTracks()) {
        std::vector<std::string> ends;
        for (const Index node : fit.bareNodes()) {
            ends.push_back(inner[node]);
        }
        body.text += spiceComment("The tracks that have no plane, with their return");
        body.text += cardWithPins("Xbare", ends, name + "_bare");
        fits += fittedSubcircuit(*bare, name + "_bare");
    }
    addLoads(body, exported, worst.loadCase, outer);

    std::string text =
        spiceComment("With the parts and loads, on the finite board, from " +
                     showWithUnit(band.from, "Hz") + " to " + showWithUnit(band.to, "Hz") + ".");
    text += spiceComment(
        fmt::format("The wave is fixed: on the {}, theta={:.2f} phi={:.2f} psi={:.2f}.",
                    from.side == Side::front ? "front" : "back", from.theta, from.phi, from.psi));
    text += spiceComment(fmt::format("The pin \"field\" has it {} before the board's centre does.",
                                     showWithUnit(fit.waves().delay, "s")));
    text += cardWithPins(".subckt " + name + " field", body.pins, "");
    text += body.text + ".ends\n\n" + fits + "\n";

    double error = fit.errorNearPeak(loads, loads.ports[worst.port]);
    // The samples follow the resonances with 50 ohm, and may pass over one with the real loads.
    if (!wave && worst.peak.worst.greatest > 0) {
        const double own = fit.response(loads, loads.ports[worst.port], {worst.peak.frequency})[0];
        error = std::max(error, std::abs(20 * std::log10(own / worst.peak.worst.greatest)));
    }
    return {{name, body.pins, worst, text}, std::move(fit), error};
}

} // namespace fieldline
