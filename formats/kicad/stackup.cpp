#include "formats/kicad/stackup.hpp"

#include "formats/files/numbers.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace fieldline {
namespace {

constexpr std::size_t mostCopperLayers = 64;

/// Before this version, a layer that the user renamed has no other name in the file.
constexpr double firstWithFixedLayerNames = 20200922;

/// From the name, since the layers' numbers changed with KiCad 9.
double depthRank(const std::string& name) {
    if (name.starts_with("In")) {
        return plainNumber(name.substr(2, name.size() - 5)).value_or(1);
    }
    return name == "F.Cu" ? 0 : HUGE_VAL;
}

double numberWithin(Expression list, double least, double greatest) {
    const double value = list.number();
    if (value < least || value > greatest) {
        list.fail("is " + show(value) + ", outside " + show(least) + " to " + show(greatest));
    }
    return value;
}

std::vector<Dielectric> subLayers(Expression layer) {
    std::vector<Dielectric> parts(1);
    for (const Expression part : layer.parts()) {
        if (part.name() == "addsublayer") {
            parts.emplace_back();
        } else if (part.name() == "thickness") {
            parts.back().thickness = std::round(numberWithin(part, 0, 100) * 1e6) / 1e9;
        } else if (part.name() == "epsilon_r") {
            parts.back().permittivity = part.number() == 0 ? 0 : numberWithin(part, 1, 1000);
        } else if (part.name() == "loss_tangent") {
            parts.back().lossTangent = numberWithin(part, 0, 1);
        }
    }
    return parts;
}

void scaleDielectrics(Stackup& stackup, int first, int last, double total) {
    double present = 0;
    for (int gap = first; gap < last; ++gap) {
        present += stackup.between(gap, gap + 1).thickness;
    }
    for (int gap = first; gap < last; ++gap) {
        for (Dielectric& part : stackup.layers[gap].below) {
            part.thickness *= total / present;
        }
    }
}

/// Values of zero, which KiCad keeps for fields that were never set, give way to the defaults.
void replaceZeros(Stackup& stackup, const StackupOverrides& overrides) {
    bool lacksPermittivity = false;
    for (CopperLayer& layer : stackup.layers) {
        for (Dielectric& part : layer.below) {
            if (part.permittivity == 0) {
                part.permittivity = Dielectric{}.permittivity;
                lacksPermittivity = !overrides.permittivity;
            }
        }
    }
    if (lacksPermittivity) {
        stackup.doubts.emplace_back("it has an er of 0, which is taken as 4.5");
    }
    for (int gap = 0; stackup.isFromFile && gap + 1 < stackup.size(); ++gap) {
        if (stackup.between(gap, gap + 1).thickness == 0) {
            stackup.doubts.push_back(
                fmt::format("it has no dielectric between {} and {}, so it is not used",
                            stackup.layers[gap].name, stackup.layers[gap + 1].name));
            stackup.isFromFile = false;
        }
    }
}

/// KiCad shares out the board's thickness equally, and gives every layer its own FR4.
bool isKicadsDefault(const Stackup& stackup) {
    const double first = stackup.between(0, 1).thickness;
    for (int gap = 0; gap + 1 < stackup.size(); ++gap) {
        const Dielectric layer = stackup.between(gap, gap + 1);
        if (std::abs(layer.thickness - first) > 0.01 * first ||
            std::abs(layer.permittivity - Dielectric{}.permittivity) > 1e-6) {
            return false;
        }
    }
    return true;
}

void doubtThicknesses(Stackup& stackup, const StackupOverrides& overrides) {
    const int last = stackup.size() - 1;
    if (last >= 3 && !overrides.outerHeight && isKicadsDefault(stackup)) {
        stackup.doubts.push_back(
            fmt::format("all its dielectrics are KiCad's default of {}, whereas most boards have "
                        "100 to 200 um under the outer layers",
                        showWithUnit(stackup.between(0, 1).thickness, "m")));
    }
    const double sum = stackup.between(0, last).thickness + stackup.layers.front().thickness +
                       stackup.layers.back().thickness;
    if (stackup.hasBoardThickness && !overrides.boardThickness &&
        std::abs(sum - stackup.boardThickness) > 0.2 * stackup.boardThickness) {
        stackup.doubts.push_back(fmt::format("its layers add up to {}, but the board is {} thick",
                                             showWithUnit(sum, "m"),
                                             showWithUnit(stackup.boardThickness, "m")));
    }
}

void doubtMaterials(Stackup& stackup) {
    for (int index = 0; index < stackup.size(); ++index) {
        const CopperLayer& layer = stackup.layers[index];
        if (layer.thickness < 1e-6 || layer.thickness > 0.5e-3) {
            stackup.doubts.push_back(
                fmt::format("{} is {} thick", layer.name, showWithUnit(layer.thickness, "m")));
        }
        const Dielectric below = stackup.between(index, std::min(index + 1, stackup.size() - 1));
        if (below.thickness > 0 && (below.thickness < 10e-6 || below.thickness > 10e-3 ||
                                    below.permittivity < 1.5 || below.permittivity > 20)) {
            stackup.doubts.push_back(fmt::format("under {} it has {} with an er of {:.3g}",
                                                 layer.name, showWithUnit(below.thickness, "m"),
                                                 below.permittivity));
        }
    }
}

} // namespace

// A layer that was renamed still answers to KiCad's own name.
std::optional<int> Stackup::indexOf(std::string_view layer) const {
    const auto found = std::ranges::find(layers, layer, &CopperLayer::name);
    if (found != layers.end()) {
        return static_cast<int>(found - layers.begin());
    }
    if (size() > 1 && (layer == "F.Cu" || layer == "B.Cu")) {
        return layer == "F.Cu" ? 0 : size() - 1;
    }
    return std::nullopt;
}

std::vector<int> Stackup::layersOf(Expression item) const {
    const auto list = item.find("layers") ? item.find("layers") : item.find("layer");
    std::vector<int> found;
    for (const std::string& name : list ? list->words() : std::vector<std::string>()) {
        const std::optional<int> named = indexOf(name);
        for (int layer = 0; layer < size(); ++layer) {
            const bool outer = layer == 0 || layer == size() - 1;
            if (layer == named || name == "*.Cu" || name == (outer ? "F&B.Cu" : "*In.Cu")) {
                found.push_back(layer);
            }
        }
    }
    std::ranges::sort(found);
    return found;
}

Dielectric Stackup::between(int first, int second) const {
    double dielectric = 0;
    double emptyCopper = 0;
    double elastance = 0;
    double loss = 0;
    for (int layer = std::min(first, second); layer < std::max(first, second); ++layer) {
        emptyCopper += layer > std::min(first, second) ? layers[layer].thickness : 0;
        for (const Dielectric& part : layers[layer].below) {
            dielectric += part.thickness;
            elastance += part.thickness / part.permittivity;
            loss += part.lossTangent * part.thickness / part.permittivity;
        }
    }
    if (dielectric == 0) {
        return {};
    }
    return {dielectric + emptyCopper, dielectric / elastance, loss / elastance};
}

void Stackup::readLayers(Expression list, double version) {
    if (!layers.empty()) {
        list.fail("stands twice");
    }
    std::multimap<double, std::string> byDepth;
    for (const Expression entry : list.parts()) {
        if (!entry.isList()) {
            continue;
        }
        const double number = plainNumber(entry.name()).value_or(HUGE_VAL);
        if (version >= firstWithFixedLayerNames) {
            if (entry.word().ends_with(".Cu")) {
                byDepth.emplace(depthRank(entry.word()), entry.word());
            }
        } else if (number < 32 && !entry.hasWord("user")) {
            // Before KiCad 4 the numbers rose from the back.
            byDepth.emplace(version < 4 ? -number : number, entry.word());
        }
    }
    if (byDepth.empty() || byDepth.size() > mostCopperLayers) {
        list.fail("has " + std::to_string(byDepth.size()) + " copper layers; 1 to 64 are read");
    }
    for (const auto& entry : byDepth) {
        layers.push_back({.name = entry.second});
    }
}

void Stackup::readMaterials(Expression list) {
    std::optional<int> above;
    for (const Expression layer : list.parts()) {
        if (layer.name() != "layer") {
            continue;
        }
        if (const std::optional<int> copper = indexOf(layer.word())) {
            above = copper;
            if (const double thickness = subLayers(layer).front().thickness; thickness > 0) {
                layers[*copper].thickness = thickness;
            } else if (layer.find("thickness")) {
                doubts.push_back(layer.word() + " has no thickness, and is taken as 35 um");
            }
        } else if (above && *above + 1 < size() && layer.word().starts_with("dielectric")) {
            const std::vector<Dielectric> parts = subLayers(layer);
            layers[*above].below.insert(layers[*above].below.end(), parts.begin(), parts.end());
            isFromFile = true;
        }
    }
}

void Stackup::complete(const StackupOverrides& overrides) {
    replaceZeros(*this, overrides);
    if (isFromFile) {
        doubtThicknesses(*this, overrides);
        doubtMaterials(*this);
    }
    double copper = 0;
    for (CopperLayer& layer : layers) {
        layer.thickness = overrides.copperThickness.value_or(layer.thickness);
        copper += layer.thickness;
        if (!isFromFile) {
            layer.below.assign(1, {.thickness = 1});
        }
        for (Dielectric& part : layer.below) {
            part.permittivity = overrides.permittivity.value_or(part.permittivity);
            part.lossTangent = overrides.lossTangent.value_or(part.lossTangent);
        }
    }
    const int last = size() - 1;
    if (!isFromFile || overrides.boardThickness) {
        boardThickness = overrides.boardThickness.value_or(boardThickness);
        if (boardThickness <= copper) {
            throw InputError("a board thickness of " + showWithUnit(boardThickness, "m") +
                             " leaves no room between its copper layers");
        }
        scaleDielectrics(*this, 0, last, boardThickness - copper);
    }
    if (overrides.outerHeight && last > 0) {
        scaleDielectrics(*this, 0, 1, *overrides.outerHeight);
        scaleDielectrics(*this, last - 1, last, *overrides.outerHeight);
    }
}

} // namespace fieldline
