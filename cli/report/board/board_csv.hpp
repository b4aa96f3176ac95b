#pragma once

#include "analyses/board/revision.hpp"
#include "formats/tables/csv_writer.hpp"

namespace fieldline {

/// A row for each net.
CsvWriter rankingCsv(const BoardResult& result, const RankingConditions& conditions,
                     const std::optional<Revision>& revision);

/// A row for each pad of those nets. The voltage across a pair is in the rows of both its pins.
CsvWriter padsCsv(const BoardResult& result);

} // namespace fieldline
