#pragma once

#include "analyses/board/pin_results.hpp"
#include "cli/report/board/board_canvas.hpp"

// What the pictures of one pin have in common, as SVG.
namespace fieldline {

inline constexpr Point closeViewSize{640, 440};
inline constexpr const char* markColour = "#35e0ff";

/// The net and the route, and enough around them to tell where on the board they are.
Bounds boundsAround(const Board& board, const PinAdvice& advice);

/// The whole picture, with its legend below.
std::string closeView(const std::string& view, const std::string& legend);

/// A line that shows on any ground.
std::string casedLine(const std::string& data, const char* colour, double width);

std::string drawPinMark(const BoardCanvas& canvas, const RankedPin& pin);
std::string legendEntry(double x, const char* colour, const std::string& text);

/// A bar of 1, 2 or 5 times a power of ten, at the right of the legend.
std::string drawScaleBar(const BoardCanvas& canvas);

} // namespace fieldline
