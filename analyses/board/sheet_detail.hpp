#pragma once

#include "analyses/board/cable_layout.hpp"
#include "analyses/board/copper_map.hpp"
#include "analyses/board/victim_search.hpp"
#include "models/sheet/mesh_plan.hpp"

namespace fieldline {

/// Gives victims on a finite board their curves, their routes' shares and their return currents.
class SheetDetail {
public:
    /// Keeps references to all that it is given, here and in add().
    SheetDetail(const Assembly& assembly, const CopperMap& copper, const MeshPlanner& planner,
                const Substrate& substrate, const std::vector<BoardCable>& cables)
        : assembly_(assembly), copper_(copper), planner_(planner), substrate_(substrate),
          cables_(cables) {}

    void add(const NetModel& copper, const SheetCircuit& circuit, const SheetPeaks& found,
             VictimExposure& exposure);

    /// For the first case of each victim.
    void solveReturnCurrents() const;

private:
    struct Request {
        const SheetCircuit* circuit;
        const SheetPeak* peak;
        PortExposure* exposure;
    };

    [[nodiscard]] std::optional<ReturnCurrent::Cause> causeOf(const Request& request,
                                                              const ComplexVector& cables) const;

    const Assembly& assembly_;
    const CopperMap& copper_;
    const MeshPlanner& planner_;
    const Substrate& substrate_;
    const std::vector<BoardCable>& cables_;
    std::map<double, std::vector<Request>> requests_; ///< by the top of their octave
};

} // namespace fieldline
