#pragma once

#include "analyses/common.hpp"
#include "cli/report/report.hpp"
#include "formats/tables/csv_writer.hpp"

#include <filesystem>
#include <set>

namespace fieldline {

/// The files that every command can write. Empty means not wanted.
struct Outputs {
    std::string csv;
    std::string report;
    std::string plot;
    bool spreadsheet = false; ///< see CsvWriter::text()
};

/// Where a command puts what it finds: the summary on the terminal, the report and the CSV.
class Job {
public:
    /// Checks the outputs before any work is done. `inputs` are those of the command line; the
    /// files that they name reach the FileLedger as they are found.
    Job(std::string title, Outputs outputs, const std::vector<std::string>& inputs);

    /// Announces one more output. Throws if it cannot be written, or is an input or another output.
    static void claim(const std::string& output);

    /// To the terminal alone.
    static void print(const std::string& text);
    static void print(const Table& table);

    /// These go to the terminal and into the report.
    void say(const std::string& text);
    void say(const Table& table);
    void warn(const std::string& text);
    void relay(const Remarks& remarks);

    [[nodiscard]] Report& report() { return report_; }

    [[nodiscard]] bool wantsFigures() const {
        return !outputs_.report.empty() || !outputs_.plot.empty();
    }

    [[nodiscard]] const Outputs& outputs() const { return outputs_; }

    /// Writes the files that were asked for.
    void finish(const CsvWriter& csv);

private:
    Outputs outputs_;
    Report report_;
    std::set<std::string> warned_;
};

/// Such as "Immunity: board.cir".
std::string titleFor(const std::string& job, const std::filesystem::path& file);

/// "map.csv" and "best" give "map.best.csv". Empty for no file, or one that is a stream.
std::string fileBeside(const std::string& file, const std::string& tag);

/// Writes a result and says so.
void deliver(const std::filesystem::path& path, std::string_view content);

} // namespace fieldline
