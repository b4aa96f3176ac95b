#include "cli/report/plot.hpp"

#include "analyses/process.hpp"
#include "cli/report/html.hpp"
#include "formats/files/scratch_folder.hpp"
#include "models/bounds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace fieldline {
namespace {

constexpr std::size_t mostPoints = 4000;

/// gnuplot can run commands from within a text, so it gets only stand-ins of the same length.
class Labels {
public:
    std::string operator()(const std::string& text) {
        if (text.empty()) {
            return "''";
        }
        std::string standIn = fmt::format("Q{}Q", pairs_.size());
        standIn.resize(std::max(standIn.size(), text.size()), 'x');
        pairs_.emplace_back(standIn, escaped(text));
        return "'" + standIn + "'";
    }

    /// In one pass, so that a text is never taken for a stand-in.
    [[nodiscard]] std::string restore(std::string_view svg) const {
        std::string result;
        for (std::size_t at = svg.find(">Q"); at != std::string_view::npos; at = svg.find(">Q")) {
            result += svg.substr(0, at + 1);
            svg.remove_prefix(at + 1);
            const std::string_view found = svg.substr(0, svg.find('<'));
            const auto pair =
                std::ranges::find(pairs_, found, &std::pair<std::string, std::string>::first);
            result += pair == pairs_.end() ? found : pair->second;
            svg.remove_prefix(found.size());
        }
        return result.append(svg);
    }

private:
    std::vector<std::pair<std::string, std::string>> pairs_;
};

/// A long curve keeps the least and greatest value of each stretch, so no peak is lost.
std::string dataBlock(const Series& series, const Plot& plot) {
    const std::size_t count = series.x.size();
    const bool thin = count > mostPoints && series.style != Series::Style::outline;
    const std::size_t stride = thin ? 2 * count / mostPoints + 1 : 1;
    std::string text;
    for (std::size_t first = 0; first < count; first += stride) {
        const auto begin = series.y.begin() + static_cast<std::ptrdiff_t>(first);
        const auto [low, high] = std::minmax_element(
            begin, begin + static_cast<std::ptrdiff_t>(std::min(stride, count - first)));
        for (const auto place : {std::min(low, high), std::max(low, high)}) {
            const double x = series.x[place - series.y.begin()];
            const bool drawable = std::isfinite(*place) && (!plot.y.logarithmic || *place > 0) &&
                                  (!plot.x.logarithmic || x > 0);
            text += drawable ? fmt::format("{:.12g} {:.6g}\n", x, *place) : "\n";
            if (low == high) {
                break;
            }
        }
    }
    return text;
}

std::string axisCommands(const char* name, const Axis& axis, Labels& label) {
    const bool prefixed = !axis.unit.empty() && !axis.unit.starts_with("dB") && axis.unit != "mm" &&
                          axis.unit != "deg";
    const std::string text = axis.unit.empty() ? axis.label : axis.label + " (" + axis.unit + ")";
    std::string commands = fmt::format("set {}label {}\n", name, label(text));
    if (prefixed) {
        commands += fmt::format("set format {} '%.{}s%c'\n", name, axis.logarithmic ? 0 : 3);
    }
    return axis.logarithmic ? commands + fmt::format("set logscale {}\n", name) : commands;
}

/// gnuplot's prefixed ticks have a fixed number of decimals; this takes off the idle zeros.
std::string withShortTicks(std::string_view svg) {
    std::string result;
    for (std::size_t end = svg.find("</t"); end != std::string_view::npos;
         end = svg.find("</t", 1)) {
        const std::size_t start = svg.rfind('>', end) + 1;
        std::string tick(svg.substr(start, end - start));
        const std::size_t point = tick.find('.');
        if (point != std::string::npos && tick.find_first_not_of("-0123456789") == point &&
            (tick.size() == point + 4 || tick.size() == point + 5)) {
            const std::size_t kept = tick.find_last_not_of('0', point + 3);
            const std::size_t cut = kept == point ? point : kept + 1;
            tick.erase(cut, point + 4 - cut);
        }
        result.append(svg.substr(0, start)).append(tick);
        svg.remove_prefix(end);
    }
    return result.append(svg);
}

std::string heatData(const HeatMap& heat) {
    std::string text;
    for (std::size_t i = 0; i < heat.values.size(); ++i) {
        const std::size_t column = i % heat.x.size();
        text += fmt::format("{:.9g} {:.9g} {:.5g}\n", heat.x[column], heat.y[i / heat.x.size()],
                            heat.values[i]);
        text += column + 1 == heat.x.size() ? "\n" : "";
    }
    return text;
}

std::string styleOf(const Series& series, std::size_t index, bool onHeat) {
    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                 "#E69F00", "#56B4E9", "#000000", "#999999"};
    const char* const colour = colours[index % colours.size()];
    switch (series.style) {
    case Series::Style::points:
        return fmt::format("points pt 7 ps 0.7 lc rgb '{}'", onHeat ? "#FF3030" : colour);
    case Series::Style::dashed:
        return fmt::format("lines lw 1.4 dt 2 lc rgb '{}'", colour);
    case Series::Style::outline:
        return fmt::format("lines lw 2.5 lc rgb '{}'", onHeat ? "#FFFFFF" : colour);
    default:
        return fmt::format("{} lw 1.6 lc rgb '{}'", series.x.size() == 1 ? "points pt 7" : "lines",
                           colour);
    }
}

/// Keeps a route's ends and a straight route clear of the frame.
std::string marginsAround(const Plot& plot) {
    Bounds bounds;
    for (const Series& series : plot.series) {
        for (std::size_t i = 0; i < series.x.size(); ++i) {
            if (std::isfinite(series.y[i])) {
                bounds.include(Point{series.x[i], series.y[i]});
            }
        }
    }
    const double margin = 0.15 * bounds.longerSide();
    return fmt::format("set xrange [{}:{}]\nset yrange [{}:{}]\n", bounds.low.x - margin,
                       bounds.high.x + margin, bounds.low.y - margin, bounds.high.y + margin);
}

/// The legend goes inside, and the frequencies get as many labels as fit.
std::string smallPlotCommands(const Plot& plot) {
    const bool hasNames =
        std::ranges::any_of(plot.series, [](const Series& series) { return !series.name.empty(); });
    const std::string key = hasNames ? "set key inside bottom right\n" : "unset key\n";
    return key + (plot.x.logarithmic
                      ? "do for [decade = 0:12] { set xtics add (3 * 10.0 ** decade) }\n"
                      : "set xtics font ',10'\n");
}

} // namespace

std::optional<std::string> renderSvg(const Plot& plot) {
    Labels label;
    std::string script = fmt::format(
        "set terminal svg size {} dynamic noenhanced font 'sans-serif,13' background '#FFFFFF'\n",
        plot.isSmall ? "480,360" : "860,420");
    script +=
        "set grid lt 1 lc rgb '#E2E2E2'\nset border lc rgb '#555555'\n"
        "set key below horizontal Left reverse samplen 2 width 1 height 1\nset autoscale xfix\n";
    script += "set title " + label(plot.title) + "\n" + axisCommands("x", plot.x, label) +
              axisCommands("y", plot.y, label);
    script += plot.isSmall ? smallPlotCommands(plot) : "";
    std::string curves;
    if (!plot.heat && !plot.equalScales && !plot.y.logarithmic) {
        script += "set offsets 0, 0, graph 0.02, graph 0.02\n"; // keeps a logic level off the frame
    }
    if (plot.equalScales) {
        script += "set size ratio -1\n" + (plot.heat ? "" : marginsAround(plot));
    }
    if (plot.heat) {
        script += axisCommands("cb", plot.heat->scale, label) + "$heat << END\n" +
                  heatData(*plot.heat) +
                  "END\nunset grid\nset autoscale fix\nset tics out nomirror\n"
                  "set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 "
                  "'#FDE725')\n";
        curves = "$heat with image notitle,";
    }
    for (std::size_t i = 0; i < plot.series.size(); ++i) {
        const Series& series = plot.series[i];
        const std::string data = dataBlock(series, plot);
        if (data.find_first_not_of('\n') != std::string::npos) {
            script += fmt::format("$data{} << END\n{}END\n", i, data);
            curves += fmt::format("$data{} {} with {} title {},", i, plot.heat ? "noautoscale" : "",
                                  styleOf(series, i, plot.heat.has_value()), label(series.name));
        }
    }
    if (curves.empty()) {
        return std::nullopt;
    }
    curves.back() = '\n';
    const ScratchFolder scratch;
    const auto file = scratch.write("plot.gp", script + "plot " + curves);
    const std::optional<Finished> gnuplot =
        runProgram({"gnuplot", "--default-settings", file.string()});
    if (!gnuplot || gnuplot->status != 0 || gnuplot->output.find("<svg") == std::string::npos) {
        return std::nullopt;
    }
    return label.restore(withShortTicks(gnuplot->output.substr(gnuplot->output.find("<svg"))));
}

} // namespace fieldline
