#pragma once

#include "analyses/common.hpp"
#include "models/sheet/lit_circuit.hpp"
#include "models/sheet/mesh_plan.hpp"

namespace fieldline {

/// A mesh of the return copper with circuits on it, ready to be solved.
struct MeshedBoard {
    MeshedBoard(const MeshPlanner& planner, MeshPlan chosen, const Substrate& substrate,
                std::span<const SheetCircuit> copper, double frequency);

    /// For frequencies up to this one.
    [[nodiscard]] DirectionGrid directions(Point axis, double frequency) const;
    [[nodiscard]] std::vector<const MeshedCircuit*> pointers() const;

    MeshPlan plan;
    double spacing; ///< of the samples on the lines
    SheetMesh sheet;
    std::optional<MomentMatrix> matrix;
    std::vector<std::unique_ptr<MeshedCircuit>> circuits; ///< null for one that is too large
};

/// The top of the octave that has this frequency. One mesh serves each octave.
double octaveTop(double frequency);

/// Called for each circuit and each step of the sweep. One circuit's steps come in rising order and
/// one at a time; other circuits' come on other threads.
using OnStep = std::function<void(std::size_t circuit, LitCircuit& step)>;

/// Solves the sheet from the first of `edges` to the last, on all cores. No step straddles an edge.
/// Returns the circuits whose bare tracks were too many to solve.
std::vector<std::size_t> sweepSheet(const MeshPlanner& planner, const Substrate& substrate,
                                    std::span<const SheetCircuit> circuits,
                                    std::vector<double> edges, const OnStep& onStep,
                                    const OnProgress& progress);

} // namespace fieldline
