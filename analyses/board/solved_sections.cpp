#include "analyses/board/solved_sections.hpp"

#include "analyses/parallel.hpp"
#include "models/input_error.hpp"
#include "plugin/cards/read_section.hpp"

#include <fmt/core.h>

namespace fieldline {

SolvedSections::SolvedSections(const Stackup& stackup, const std::vector<const NetModel*>& models) {
    std::vector<std::pair<const Strip, Section>*> fresh;
    for (const NetModel* model : models) {
        for (const TrackTube& tube : model->tubes) {
            if (!sections_.contains(tube.strip)) {
                fresh.push_back(&*sections_.try_emplace(tube.strip).first);
            }
        }
    }
    parallelFor(fresh.size(), [&](std::size_t i) {
        auto& [strip, solved] = *fresh[i];
        Card card(ModelKind::taylor);
        card.set("w", {strip.width});
        for (const auto& [name, value] : strip.parameters()) {
            card.set(name, {value});
        }
        try {
            Warnings warnings;
            const CrossSection section = readSection(card, 1, warnings);
            solved = {section.conductors, UniformLine(perUnitLength(section), 1)};
        } catch (const InputError& error) {
            throw InputError(fmt::format("tracks of {} on {}: {}", showWithUnit(strip.width, "m"),
                                         stackup.layers[strip.layer].name, error.what()));
        }
    });
}

LineNetwork SolvedSections::network(const NetModel& model) const {
    return withSolvedTubes(model, [&](const TrackTube& track) {
        const Section& solved = of(track.strip);
        const Layout layout{track.route(), solved.conductors, track.strip.permittivity};
        return Tube{
            .line = std::make_shared<UniformLine>(solved.line->withLength(layout.lineLength())),
            .near = {track.from},
            .far = {track.to},
            .layout = track.strip.side == Side::shielded ? std::nullopt : std::optional(layout),
            .face = int(track.strip.side)};
    });
}

LineNetwork withLoads(LineNetwork copper, const LoadCase& loads) {
    copper.nodes = loads.nodes;
    copper.parts.insert(copper.parts.end(), loads.parts.begin(), loads.parts.end());
    return copper;
}

} // namespace fieldline
