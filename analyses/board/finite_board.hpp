#pragma once

#include "analyses/board/cable_layout.hpp"
#include "analyses/board/copper_map.hpp"
#include "analyses/board/exposure.hpp"

#include <memory>

namespace fieldline {

class MeshPlanner;

/// In degrees, as in BandPeak.
struct Incidence {
    Side side = Side::front;
    double theta = 90;
    double phi = 0;
    double psi = 0;
};

/// A circuit's copper under one wave of 1 V/m, whose phase is that at the centre of the board.
struct CopperSamples {
    std::vector<double> frequencies;
    /// A row for each of the copper's ports, each with 50 ohm to the ground and no other load.
    ComplexMatrix padVoltages;
    std::vector<Index> bareNodes;
    /// Between those nodes, against 50 ohm: the tubes that have no plane, and the return copper.
    std::vector<ComplexMatrix> bareScattering;
};

/// The return copper with its real outline and its cables, in free space. Where the board is too
/// large or too small against the wave for that, its planes are endless.
class FiniteBoard : public FieldModel {
public:
    /// Keeps references to `assembly` and `copper`. `cables` are texts such as J1=250mm.
    /// `fineness` divides the size of the mesh's cells.
    FiniteBoard(const Assembly& assembly, const CopperMap& copper,
                const std::vector<std::string>& cables, double fineness = 1);
    FiniteBoard(const FiniteBoard&) = delete;
    FiniteBoard& operator=(const FiniteBoard&) = delete;
    ~FiniteBoard() override;

    void complete(NetModel& model, double topFrequency) const override;

    [[nodiscard]] std::vector<VictimExposure> expose(std::span<const Victim> victims,
                                                     std::span<const Band> bands,
                                                     const OnProgress& progress) const override;

    /// Throws InputError if the band passes solvedBand(), or the copper is too large.
    [[nodiscard]] CopperSamples sample(const NetModel& copper, const Incidence& wave,
                                       Band band) const;

    /// Where the planes are finite. It is empty, with `to` at 0, if there is no return copper.
    [[nodiscard]] Band solvedBand() const;

    /// m. No return copper or cable lies farther from the centre; 0 if there is none.
    [[nodiscard]] double reach() const;

    /// Of what was simplified to cover a band.
    [[nodiscard]] std::vector<std::string> warningsFor(Band band) const;

private:
    /// Hz. Above it the mesh is too coarse, a cable is cut short, or nothing was validated.
    [[nodiscard]] double roughAbove() const;

    void exposeSheet(std::span<const Victim> victims, std::span<const Band> bands,
                     std::vector<VictimExposure>& exposures, const OnProgress& progress) const;
    void exposeEndless(std::span<const Victim> victims, std::span<const Band> bands, Band within,
                       std::vector<VictimExposure>& exposures) const;

    const Assembly& assembly_;
    const CopperMap& copper_;
    std::vector<BoardCable> cables_;
    ReturnCopper sheet_;
    int sheetLayers_ = 0;
    std::unique_ptr<MeshPlanner> planner_; ///< null without return copper
};

} // namespace fieldline
