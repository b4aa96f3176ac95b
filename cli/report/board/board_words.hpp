#pragma once

#include "analyses/board/revision.hpp"

// A board's results as the CSV, the summary and the report all spell them.
namespace fieldline {

const char* sideName(Side side);
const char* roleName(NetRole role);
const char* changeName(NetChange::Kind kind);

/// "U2.1", or "U2.1 - U2.2" for the voltage between the pins of a pair.
std::string pinName(const RankedPin& pin);

/// "Below 1 GHz", "1 to 3 GHz" and so on.
std::string bandName(std::size_t band);

/// "+3.2 dB".
std::string signedDecibels(double decibels);

/// "1 net", "2 nets".
std::string counted(std::size_t count, const std::string& noun);

/// V under `field` V/m; not a number where there is no peak.
double voltsOf(const std::optional<BandPeak>& peak, double field);

/// dB, in the order of the board's nets: what all flags of a net's circuit may be worth.
std::vector<double> worthsByNet(const BoardResult& result);

/// Whether flags of that worth in dB are too little to mention.
bool isHarmlessWorth(double worth);

/// The flag that is worth most, and how many more there are. Empty if there is none.
std::string gravestFlagOf(const RankedNet& net);

/// As statusOf(), but with one word for all flags.
std::string briefStatusOf(const RankedNet& net);

/// Empty for a net that picks nothing up.
std::string worstPadOf(const RankedNet& net);

/// In the order of the board's nets; null for one that is not ranked.
std::vector<const RankedNet*> netsByIndex(const BoardResult& result);

/// The first of the ranked pins that pick anything up.
std::vector<const RankedPin*> leadingPins(const BoardResult& result);

/// "Pins of chips come first", or the like.
std::string orderOfPins(const BoardResult& result);

bool hasLimits(const BoardResult& result);

/// How many pins the summary and the report lead with.
inline constexpr std::size_t mostLeadingPins = 10;

} // namespace fieldline
