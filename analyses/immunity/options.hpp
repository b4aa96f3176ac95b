#pragma once

#include "analyses/immunity/criterion.hpp"
#include "formats/tables/test_level.hpp"

#include <map>
#include <optional>
#include <vector>

namespace fieldline {

/// What an immunity sweep is asked. Levels are RMS values of the unmodulated carrier, or a
/// pulse's peak; in V/m, or in the unit of the source.
struct ImmunityOptions {
    std::vector<FailureCriterion> criteria; ///< the weakest decides
    double from = 0;                        ///< Hz
    double to = 0;
    double stepPercent = 1;
    double modulationDepth = 0;
    std::optional<TestLevel> level; ///< to give a verdict against
    bool worstAngle = false;
    bool grazing = false;
    std::optional<TestLevel> greatest; ///< where the search ends
    std::string source;                ///< carries the disturbance, in place of the field nodes
    bool pulse = false;                ///< scales the deck's own waveform, in place of a carrier
    double mostCycles = 2e5;           ///< of one transient
    double leastTime = 0;              ///< s of one transient of a circuit at rest
    int jobs = 0;                      ///< worker processes; 0 for all cores
    bool keepWaveform = false;

    std::string shard;              ///< "i/n" does every n-th frequency only
    std::vector<std::string> parts; ///< CSV files of shards, to take all points from
    std::string journal;            ///< a file that keeps each point as it comes
    std::string resumeFrom;         ///< the journal, or else this CSV, has points to keep
    bool resume = false;

    /// By test frequency, a factor on the carrier for a worse case that the deck itself lacks.
    std::map<double, double> carrierGains;
    std::vector<double> resonances; ///< Hz, tested besides the steps
    double worthOfFlags = 0;        ///< dB by which a board's deck may pick up too little
    std::string unreadPart;         ///< one of that board whose value is a guess

    double modulationRate = 1e3; ///< Hz, of the amplitude modulation
    double pulseWidth = 0;       ///< s for which pulse modulation turns the carrier on; 0 for none
    double pulsePeriod = 0;      ///< s
    /// As in ISO 11452, the modulated carrier has the peak of the unmodulated one at that level.
    bool keepsPeak = false;
};

} // namespace fieldline
