#include "analyses/immunity/fitted_field.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fieldline {

std::string fittedFieldCards(const std::string& field, const std::string& copy,
                             double crossingTime) {
    return fmt::format(
        "* By these two, fieldline immunity finds the field, and the seconds that it "
        "needs to cross.\nEfl_field {1} 0 {0} 0 1\nCfl_field {1} 0 {2}\n",
        field, copy, show(crossingTime));
}

bool hasFittedFieldCards(const FlatNetlist& netlist) {
    return std::ranges::any_of(netlist.elements(), [](const FlatNetlist::Element& element) {
        return element.name.ends_with(".efl_field");
    });
}

std::optional<FittedField> findFittedField(const FlatNetlist& netlist,
                                           const std::vector<PlacedLine>& lines) {
    FittedField found;
    std::set<std::string> nodes;
    for (const auto& [name, arguments] : netlist.elements()) {
        const std::vector<std::string_view> parts = words(arguments);
        if (name.ends_with(".efl_field") && parts.at(2) != "0") {
            nodes.emplace(parts.at(2));
        } else if (name.ends_with(".cfl_field")) {
            found.crossingTime =
                std::max(found.crossingTime, quantity(parts.at(2), "s").value_or(0));
        }
    }
    if (nodes.empty()) {
        return std::nullopt;
    }
    for (const PlacedLine& line : lines) {
        if (line.isExposed()) {
            nodes.insert(line.field.positive);
        }
    }
    for (const auto& [name, arguments] : netlist.elements()) {
        const std::vector<std::string_view> parts = words(arguments);
        if (nodes.size() == 1 && name.starts_with('v') && parts.at(0) == *nodes.begin() &&
            parts.at(1) == "0") {
            found.source = name;
            return found;
        }
    }
    throw InputError(fmt::format(
        "a finite board and all exposed lines need one field node, with a V source from it to 0; "
        "this deck has the field on {}",
        fmt::join(nodes, " and ")));
}

} // namespace fieldline
