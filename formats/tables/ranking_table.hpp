#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

// The CSV that `fieldline board` writes, read back.
namespace fieldline {

/// The columns with the figure of each band.
inline constexpr std::array bandColumns{"v_below_1ghz", "v_1_to_3ghz", "v_above_3ghz"};

/// All but the board that a ranking's figures depend on.
struct RankingConditions {
    double field = 0; ///< V/m
    double from = 0;  ///< Hz
    double to = 0;
    std::string loads;  ///< in words
    std::string planes; ///< likewise, with the cables
};

struct RankingRow {
    std::string place; ///< file:line
    std::string net;
    std::string pad;
    std::optional<double> volts;
    std::optional<double> frequency;
    std::array<std::optional<double>, bandColumns.size()> bands;
};

struct RankingTable {
    std::string file;
    std::vector<RankingRow> rows;
    std::optional<RankingConditions> conditions; ///< version 0.1.0 wrote none
    bool isRounded = false;                      ///< most figures have fewer than three digits
};

/// Reads the file as it was written, or as a spreadsheet saved it again. Throws InputError.
RankingTable parseRankingTable(const std::string& text, const std::string& file);

} // namespace fieldline
