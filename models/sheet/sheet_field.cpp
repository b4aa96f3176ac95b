#include "models/sheet/sheet_field.hpp"

#include "models/input_error.hpp"
#include "models/sheet/lit_circuit.hpp"

namespace fieldline {

struct SheetField::Outside {
    Outside(ReturnCopper given, Bearing bearing, double polarisation, double top)
        : copper(std::move(given)), from(bearing), psi(polarisation), topFrequency(top),
          planner(copper), sheet(planner.mesh(planner.plan(top))),
          matrix(sheet.moments(), sheet.moments(), copper.substrate) {}

    ReturnCopper copper;
    Bearing from;
    double psi;
    double topFrequency;
    MeshPlanner planner;
    SheetMesh sheet;
    MomentMatrix matrix;
};

namespace {

class SheetIllumination : public Illumination {
public:
    SheetIllumination(std::shared_ptr<const SheetField::Outside> outside, const Tube& tube)
        : outside_(std::move(outside)), circuit_{{.tubes = {tube}}},
          meshed_(circuit_, {}, outside_->sheet, outside_->copper.substrate,
                  sampleSpacing(outside_->topFrequency)) {}

    [[nodiscard]] std::vector<FieldSource> sources(double omega) const override {
        const double frequency = std::max(omega / (2 * pi), lowestSheetFrequency);
        const std::array circuits{&meshed_};
        const DirectionGrid grid =
            directionsFor(outside_->sheet, circuits, outside_->planner.raster().axis(), frequency);
        const SheetSolution solution =
            SheetProblem(outside_->sheet, outside_->matrix, grid).solve(frequency, circuits);
        const LitCircuit lit(meshed_, 0, solution, solution, grid, outside_->copper.substrate);
        const ComplexVector values = lit.phaseAt({}, frequency, outside_->from) *
                                     lit.sources(frequency, outside_->from, outside_->psi);
        std::vector<FieldSource> sources;
        for (Index i = 0; i < std::ssize(meshed_.samples); ++i) {
            const FaceSample& sample = meshed_.samples[i];
            sources.push_back({sample.conductor, sample.position, sample.position, 0, 0,
                               values(2 * i) / lightSpeed, values(2 * i + 1)});
        }
        return sources;
    }

    /// The wave may reach the farthest copper first, and return from it last.
    [[nodiscard]] Arrival arrival() const override {
        double reach = 0;
        for (const Patch& patch : outside_->sheet.moments().charges) {
            reach = std::max(reach, norm(patch.centre));
        }
        return {-reach / lightSpeed, 3 * reach / lightSpeed};
    }

    [[nodiscard]] bool isPureDelay() const override { return false; }

private:
    std::shared_ptr<const SheetField::Outside> outside_;
    SheetCircuit circuit_;
    MeshedCircuit meshed_;
};

} // namespace

SheetField::SheetField(ReturnCopper copper, Bearing from, double psi, double topFrequency)
    : outside_(std::make_shared<const Outside>(std::move(copper), from, psi, topFrequency)) {
    checkDenseAlgebra();
}

std::shared_ptr<const Illumination> SheetField::illuminate(const Tube& tube) const {
    if (!tube.layout || tube.layout->riser > 0 || !tube.layout->helices.empty()) {
        throw InputError("a line on a finite board needs a layout, without risers or a twist");
    }
    return std::make_shared<SheetIllumination>(outside_, tube);
}

} // namespace fieldline
