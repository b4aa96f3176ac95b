#pragma once

#include "analyses/board/revision.hpp"
#include "cli/report/report.hpp"

// A board's results as tables, for the terminal and for the report.
namespace fieldline {

/// The id of a net's copper in the board's drawing.
std::string netAnchor(std::size_t net);

/// Of the section on one of the advised pins.
std::string adviceAnchor(std::size_t index);

/// A link to the net in the drawing.
Cell netCell(const Board& board, std::size_t net);

Table leadingPinsTable(const BoardResult& result, bool withBands);

/// The signal nets by falling pickup, then those without a figure.
Table signalNetsTable(const BoardResult& result);

Table supplyNetsTable(const BoardResult& result);

/// A row for each signal net with such flags, by falling worth.
Table flagsTable(const BoardResult& result, bool harmless);

Table unreadPartsTable(const BoardResult& result);

/// The notable changes.
Table revisionTable(const Board& board, const Revision& revision);

} // namespace fieldline
