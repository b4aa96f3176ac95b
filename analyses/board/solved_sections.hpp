#pragma once

#include "analyses/board/exposure.hpp"

#include <map>

namespace fieldline {

/// The cross-sections of a board's tracks, each solved once.
class SolvedSections {
public:
    struct Section {
        std::vector<Conductor> conductors;
        std::optional<UniformLine> line; ///< of any length
    };

    /// Solves those of the models' tubes, on all cores. Throws InputError for one that has no line.
    SolvedSections(const Stackup& stackup, const std::vector<const NetModel*>& models);

    [[nodiscard]] const Section& of(const Strip& strip) const { return sections_.at(strip); }

    /// The bare copper of one of those models. A tube's face is its Side.
    [[nodiscard]] LineNetwork network(const NetModel& model) const;

private:
    std::map<Strip, Section> sections_;
};

/// The copper with one case's nodes and parts.
LineNetwork withLoads(LineNetwork copper, const LoadCase& loads);

} // namespace fieldline
