#pragma once

#include "formats/tables/csv_writer.hpp"
#include "formats/tables/test_level.hpp"

#include <cmath>
#include <filesystem>
#include <optional>
#include <tuple>

// The results of an immunity sweep, in memory and as CSV.
namespace fieldline {

/// How a disturbance meets what the circuit does. The defaults are the deck's own way.
struct Timing {
    double phase = 0;        ///< of a carrier at time zero, in degrees
    bool isSudden = false;   ///< the carrier rises within one cycle
    double shift = 0;        ///< s by which a pulse comes later than in the deck
    bool isReversed = false; ///< a pulse has the other polarity

    bool operator==(const Timing&) const = default;

    /// Only so that it can be a key.
    bool operator<(const Timing& other) const {
        return std::tie(phase, isSudden, shift, isReversed) <
               std::tie(other.phase, other.isSudden, other.shift, other.isReversed);
    }

    /// Such as "has a phase of 45 degrees"; empty for the deck's own way.
    [[nodiscard]] std::string inWords() const;
};

struct ImmunityPoint {
    enum class Status { found, noFailure, noConvergence, crashed };

    double frequency = 0; ///< 0 for a pulse
    Status status = Status::crashed;
    double failing = NAN; ///< if found
    double passed = NAN;  ///< every level up to this one passes
    double theta = NAN;
    double phi = NAN;
    double psi = NAN;
    std::string criterion;            ///< the one that failed, or came closest
    std::vector<std::size_t> unmoved; ///< the criteria that no level moved at all
    Timing timing;                    ///< the worst
    std::string doubt;                ///< why the threshold may be lower; mostly empty
    double sureUpTo = 0;              ///< levels up to this one pass beyond any doubt
    bool predatesDoubts = false;      ///< read from a file of version 0.2.0 or earlier

    [[nodiscard]] bool isPulse() const { return frequency == 0; }

    /// In dB.
    [[nodiscard]] double marginOver(const TestLevel& level) const {
        return 20 * std::log10(failing / level.at(frequency));
    }

    /// Read from a file of version 0.1.0, which names no criterion.
    [[nodiscard]] bool isOlder() const {
        return criterion.empty() && (status == Status::found || status == Status::noFailure);
    }
};

/// `sweep` tells which deck and settings the points belong to.
CsvWriter immunityCsv(const std::vector<ImmunityPoint>& points, const std::string& sweep,
                      const std::optional<TestLevel>& level);

/// `deckPeak` is that of the deck's own waveform.
CsvWriter pulseCsv(const ImmunityPoint& point, double deckPeak,
                   const std::optional<TestLevel>& level);

/// The same for a discharge generator with so many amperes of peak current for each volt of charge.
/// If `isInVolts`, the point, the deck's peak and the level are charging voltages.
CsvWriter dischargeCsv(const ImmunityPoint& point, double deckPeak,
                       const std::optional<TestLevel>& level, double amperesPerVolt,
                       bool isInVolts);

/// Throws InputError if the points belong to another sweep.
std::vector<ImmunityPoint> readImmunityPoints(const std::string& text, const std::string& name,
                                              const std::string& sweep);

/// Adds each point to a CSV file as it comes, so that a kill loses none.
class Journal {
public:
    /// Starts with the points that are known. An empty path keeps no journal.
    Journal(std::filesystem::path path, const std::vector<ImmunityPoint>& known, std::string sweep,
            std::optional<TestLevel> level);

    void add(const ImmunityPoint& point) const;

    /// What an earlier run left there, less a last line that it did not finish.
    static std::vector<ImmunityPoint> recover(const std::filesystem::path& path,
                                              const std::string& sweep);

private:
    std::filesystem::path path_;
    std::string sweep_;
    std::optional<TestLevel> level_;
};

} // namespace fieldline
