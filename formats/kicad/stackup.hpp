#pragma once

#include "formats/kicad/expression.hpp"

#include <cmath>

namespace fieldline {

/// The defaults are those of KiCad's own FR4.
struct Dielectric {
    double thickness = 0; ///< m
    double permittivity = 4.5;
    double lossTangent = 0.02;
};

struct CopperLayer {
    std::string name;
    double thickness = 35e-6;      ///< m
    std::vector<Dielectric> below; ///< down to the next copper
};

/// Values that replace the file's, or the defaults.
struct StackupOverrides {
    std::optional<double> boardThickness;
    std::optional<double> outerHeight;
    std::optional<double> copperThickness;
    std::optional<double> permittivity;
    std::optional<double> lossTangent;
};

/// The copper layers from front to back, and what lies between them.
struct Stackup {
    std::vector<CopperLayer> layers;
    double boardThickness = 1.6e-3;
    bool isFromFile = false;
    bool hasBoardThickness = false;  ///< in the file
    std::vector<std::string> doubts; ///< why the file's stack-up may be only a placeholder

    [[nodiscard]] int size() const { return static_cast<int>(layers.size()); }

    [[nodiscard]] std::optional<int> indexOf(std::string_view layer) const;

    /// All between two copper layers as one, with the capacitance and loss of its parts in series.
    [[nodiscard]] Dielectric between(int first, int second) const;

    /// The copper layers that an item's (layer) or (layers) names, from the front.
    [[nodiscard]] std::vector<int> layersOf(Expression item) const;

    /// These read the board's (layers), in the format of that version, and its (stackup).
    void readLayers(Expression list, double version = HUGE_VAL);
    void readMaterials(Expression list);

    /// Spreads the layers evenly where the file has no usable stack-up, applies the overrides, and
    /// notes doubts. Throws InputError if the overrides leave no room between the layers.
    void complete(const StackupOverrides& overrides);
};

} // namespace fieldline
