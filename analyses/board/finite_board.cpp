#include "analyses/board/finite_board.hpp"

#include "analyses/board/circuit_layout.hpp"
#include "analyses/board/endless_planes.hpp"
#include "analyses/board/finite_net.hpp"
#include "analyses/board/plane_cavities.hpp"
#include "analyses/board/return_layout.hpp"
#include "analyses/board/sheet_detail.hpp"
#include "analyses/board/sheet_sweep.hpp"
#include "analyses/board/victim_search.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <set>

namespace fieldline {
namespace {

constexpr double enoughCells = 6; // in a wavelength

/// Hz. The top of the last octave in which all of a cable counts.
double wholeUpTo(const ReturnCopper::Cable& cable) {
    return octaveTop(mostCableWavelengths * lightSpeed / cable.length) / 2;
}

/// Hz. Lines were held against openEMS up to 3.4 times their quasi-TEM limit.
double linesValidatedUpTo(const NetModel& model) {
    constexpr double timesTheLimit = 3.5;
    double limit = HUGE_VAL;
    for (const TrackTube& tube : model.tubes) {
        const Microstrip plain{tube.strip.width, tube.strip.height, 0, tube.strip.permittivity};
        limit = tube.hasPlane ? std::min(limit, quasiTemLimit(plain)) : limit;
    }
    return timesTheLimit * limit;
}

/// The parts of some bands within another, each with its index.
std::map<std::size_t, Band> partsWithin(std::span<const Band> bands, Band within) {
    std::map<std::size_t, Band> parts;
    for (std::size_t i = 0; i < bands.size(); ++i) {
        const Band part{std::max(bands[i].from, within.from), std::min(bands[i].to, within.to)};
        if (part.from < part.to || (part.from == part.to && bands[i].from == bands[i].to)) {
            parts.emplace(i, part);
        }
    }
    return parts;
}

VictimExposure unexposed(const Victim& victim, std::span<const Band> bands) {
    VictimExposure exposure;
    for (const LoadCase& loads : victim.cases) {
        std::vector<PortExposure>& ports = exposure.emplace_back(loads.ports.size());
        for (std::size_t port = 0; port < ports.size(); ++port) {
            for (const Band& band : bands) {
                ports[port].peaks.push_back({.frequency = band.to, .load = port});
            }
        }
    }
    return exposure;
}

/// Adds what another model found in a further part of the band.
void mergeInto(PortExposure& whole, const PortExposure& part,
               const std::map<std::size_t, Band>& bands) {
    if (highestOf(part.peaks).worst.greatest > highestOf(whole.peaks).worst.greatest) {
        whole.route = part.route;
        whole.returnCurrent.reset();
    }
    auto peak = part.peaks.begin();
    for (const auto& entry : bands) {
        BandPeak& own = whole.peaks[entry.first];
        own = peak->worst.greatest > own.worst.greatest ? *peak : own;
        ++peak;
    }
    const auto place = std::ranges::upper_bound(whole.frequencies, bands.begin()->second.from) -
                       whole.frequencies.begin();
    whole.frequencies.insert(whole.frequencies.begin() + place, part.frequencies.begin(),
                             part.frequencies.end());
    whole.curve.insert(whole.curve.begin() + place, part.curve.begin(), part.curve.end());
}

} // namespace

FiniteBoard::FiniteBoard(const Assembly& assembly, const CopperMap& copper,
                         const std::vector<std::string>& cables, double fineness)
    : assembly_(assembly), copper_(copper), cables_(cablesOf(assembly, cables)),
      sheet_(returnCopperOf(assembly, copper)) {
    for (const BoardCable& cable : cables_) {
        sheet_.cables.push_back(cable.wire);
    }
    std::set<int> layers;
    for (const Pour* pour : returnPours(assembly, copper)) {
        layers.insert(pour->layer);
    }
    sheetLayers_ = static_cast<int>(layers.size());
    if (!sheet_.areas.empty() || !sheet_.traces.empty()) {
        planner_ = std::make_unique<MeshPlanner>(sheet_, fineness);
    } else if (!cables_.empty()) {
        throw InputError("--cable " + cables.front() + ": the ground has no copper to join it to");
    }
}

FiniteBoard::~FiniteBoard() = default;

// Each net's time and memory grow with the directions, and so with the area in wavelengths.
Band FiniteBoard::solvedBand() const {
    constexpr double mostNetsTimesArea = 12000; // square wavelengths
    if (!planner_) {
        return {lowestSheetFrequency, 0};
    }
    const CopperRaster& raster = planner_->raster();
    const double area = square(raster.pitch()) * raster.columns() * raster.rows();
    const auto nets = static_cast<double>(assembly_.board().nets.size());
    const double affordable = lightSpeed * std::sqrt(mostNetsTimesArea / nets / area);
    return {lowestSheetFrequency,
            std::min(planner_->highestFrequency(), octaveTop(affordable) / 2)};
}

double FiniteBoard::reach() const {
    if (!planner_) {
        return 0;
    }
    const CopperRaster& raster = planner_->raster();
    const Point centre = raster.toBoard({raster.columns() / 2.0, raster.rows() / 2.0});
    double farthest = norm(raster.toBoard({0, 0}) - centre);
    for (const ReturnCopper::Cable& cable : sheet_.cables) {
        farthest = std::max(farthest, norm(cable.exit + cable.length * cable.direction - centre));
    }
    return farthest;
}

std::vector<std::string> FiniteBoard::warningsFor(Band band) const {
    std::vector<std::string> warnings;
    if (!planner_) {
        return warnings;
    }
    const Band solved = solvedBand();
    const double top = std::min(band.to, solved.to);
    const MeshPlan plan = planner_->plan(octaveTop(top));
    if (band.to > solved.to) {
        warnings.push_back(fmt::format(
            "above {} the board is too large for its mesh or its number of nets, so its planes "
            "are taken as endless",
            showWithUnit(solved.to, "Hz")));
    } else if (const double cells = lightSpeed / top / plan.cell; cells < enoughCells) {
        warnings.push_back(
            fmt::format("the mesh is coarsened to stay within {} unknowns: {:.1f} cells in a "
                        "wavelength at {}, instead of 8",
                        mostSheetUnknowns, cells, showWithUnit(top, "Hz")));
    }
    if (band.from < solved.from) {
        warnings.push_back(fmt::format("below {} the planes are taken as endless",
                                       showWithUnit(solved.from, "Hz")));
    }
    for (std::size_t i = 0; i < cables_.size(); ++i) {
        if (plan.cableLengths[i] < cables_[i].wire.length) {
            warnings.push_back(
                fmt::format("above {} only the first {:g} to {:g} wavelengths of the "
                            "cable on {} count",
                            showWithUnit(wholeUpTo(cables_[i].wire), "Hz"),
                            mostCableWavelengths / 2, mostCableWavelengths, cables_[i].connector));
        }
    }
    return warnings;
}

// Where the top of the band is left to endless planes, the flags keep the worth that they have
// there.
void FiniteBoard::complete(NetModel& model, double topFrequency) const {
    constexpr double worthOfRoughMesh = 3; // dB
    if (!planner_ || model.tubes.empty()) {
        return;
    }
    addLocalReturns(model, assembly_, copper_);
    flagCavities(model, assembly_.board(), copper_, topFrequency);
    if (topFrequency <= solvedBand().to && topFrequency >= solvedBand().from) {
        weighOnSheet(model, sheetLayers_, topFrequency);
    }
    const double roughFrom = std::min(roughAbove(), linesValidatedUpTo(model));
    if (topFrequency > roughFrom) {
        model.findings.push_back({.kind = Finding::Kind::roughMesh,
                                  .place = model.tubes.front().path.front(),
                                  .text = "rough: above " + showWithUnit(roughFrom, "Hz"),
                                  .worth = worthOfRoughMesh});
    }
}

double FiniteBoard::roughAbove() const {
    constexpr double highestValidated = 6e9; // Hz
    const double wellMeshed = planner_->highestFrequency() * fewestCellsInAWavelength / enoughCells;
    double frequency = std::min({highestValidated, wellMeshed, solvedBand().to});
    for (const BoardCable& cable : cables_) {
        frequency = std::min(frequency, wholeUpTo(cable.wire));
    }
    return frequency;
}

std::vector<VictimExposure> FiniteBoard::expose(std::span<const Victim> victims,
                                                std::span<const Band> bands,
                                                const OnProgress& progress) const {
    if (!planner_) {
        return EndlessPlanes(assembly_.board().stackup, false).expose(victims, bands, progress);
    }
    std::vector<VictimExposure> exposures;
    exposures.reserve(victims.size());
    for (const Victim& victim : victims) {
        exposures.push_back(unexposed(victim, bands));
    }
    const Band solved = solvedBand();
    exposeSheet(victims, bands, exposures, progress);
    exposeEndless(victims, bands, {0, std::nextafter(solved.from, 0.0)}, exposures);
    exposeEndless(victims, bands, {std::nextafter(solved.to, HUGE_VAL), HUGE_VAL}, exposures);
    return exposures;
}

void FiniteBoard::exposeSheet(std::span<const Victim> victims, std::span<const Band> bands,
                              std::vector<VictimExposure>& exposures,
                              const OnProgress& progress) const {
    const std::map<std::size_t, Band> parts = partsWithin(bands, solvedBand());
    if (parts.empty() || victims.empty()) {
        return;
    }
    std::vector<double> edges{parts.begin()->second.from};
    for (const auto& part : parts) {
        edges.push_back(part.second.to);
    }
    std::vector<const NetModel*> coppers;
    for (const Victim& victim : victims) {
        coppers.push_back(&victim.copper);
    }
    const std::vector<SheetCircuit> circuits =
        sheetCircuitsOf(coppers, assembly_, sheet_.substrate);
    std::vector<VictimSearch> searches;
    searches.reserve(victims.size());
    for (std::size_t i = 0; i < victims.size(); ++i) {
        searches.emplace_back(victims[i], circuits[i], bands);
    }
    const std::vector<std::size_t> tooLarge = sweepSheet(
        *planner_, sheet_.substrate, circuits, edges,
        [&](std::size_t i, LitCircuit& step) { searches[i].search(step); }, progress);
    SheetDetail detail(assembly_, copper_, *planner_, sheet_.substrate, cables_);
    for (std::size_t i = 0; i < victims.size(); ++i) {
        searches[i].takePeaks(exposures[i]);
        if (std::ranges::binary_search(tooLarge, i)) {
            exposures[i].clear();
        } else if (victims[i].wantsDetail) {
            detail.add(victims[i].copper, circuits[i], searches[i].found(), exposures[i]);
        }
    }
    detail.solveReturnCurrents();
}

// Here a track with no plane has its stand-in, since part of the band would be missed otherwise.
void FiniteBoard::exposeEndless(std::span<const Victim> victims, std::span<const Band> bands,
                                Band within, std::vector<VictimExposure>& exposures) const {
    const std::map<std::size_t, Band> parts = partsWithin(bands, within);
    if (parts.empty()) {
        return;
    }
    std::vector<Band> own;
    own.reserve(parts.size());
    for (const auto& part : parts) {
        own.push_back(part.second);
    }
    std::vector<Victim> deserving(victims.begin(), victims.end());
    for (Victim& victim : deserving) {
        victim.copper.deservesFigure = true;
    }
    const std::vector<VictimExposure> found =
        EndlessPlanes(assembly_.board().stackup, false).expose(deserving, own, {});
    for (std::size_t i = 0; i < found.size(); ++i) {
        exposures[i].resize(std::min(exposures[i].size(), found[i].size()));
        for (std::size_t loads = 0; loads < exposures[i].size(); ++loads) {
            for (std::size_t port = 0; port < found[i][loads].size(); ++port) {
                mergeInto(exposures[i][loads][port], found[i][loads][port], parts);
            }
        }
    }
}

} // namespace fieldline
