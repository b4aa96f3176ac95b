#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fieldline {

struct Series {
    enum class Style { solid, dashed, points, outline };

    std::string name; ///< empty for none in the legend
    std::vector<double> x;
    std::vector<double> y; ///< a value that is not finite breaks the curve
    Style style = Style::solid;
};

struct Axis {
    std::string label;
    std::string unit; ///< ticks get SI prefixes with it, except for dB, mm and degrees
    bool logarithmic = false;
};

/// Values on an even grid, row by row from the least y.
struct HeatMap {
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> values;
    Axis scale;
};

struct Plot {
    std::string title;
    Axis x;
    Axis y;
    std::vector<Series> series;
    std::optional<HeatMap> heat;
    bool equalScales = false;
    bool isSmall = false; ///< to stand beside other figures
};

/// The plot as an SVG document, by gnuplot. Nothing if gnuplot is missing or fails.
std::optional<std::string> renderSvg(const Plot& plot);

} // namespace fieldline
