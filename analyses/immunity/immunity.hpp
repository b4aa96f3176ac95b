#pragma once

#include "analyses/immunity/comparison.hpp"
#include "analyses/immunity/options.hpp"
#include "analyses/immunity/undisturbed.hpp"
#include "analyses/immunity/verdict.hpp"

namespace fieldline {

/// The deciding probe at the weakest frequency, under a field just over the threshold.
struct WeakestWaveform {
    std::size_t monitor = 0;
    double level = 0;
    Waveform disturbed;
    Waveform undisturbed;
};

struct ImmunityResult {
    std::vector<Monitor> monitors;
    Undisturbed undisturbed;
    std::vector<PlacedLine> lines;
    std::vector<std::string> macromodels; ///< instances made of controlled sources

    LevelUnit unit = LevelUnit::named("V/m").value(); ///< to show levels in
    double greatestLevel = 0;                         ///< where the search ended
    double pulsePeak = 0;                             ///< of the deck's own waveform

    std::string sweep; ///< stands for the deck and the options; see immunityCsv()
    std::vector<ImmunityPoint> points;
    std::size_t resumed = 0;              ///< of these, how many an earlier run had left
    std::optional<ImmunityPoint> weakest; ///< of those with a threshold, by margin
    std::optional<Verdict> verdict;       ///< if a level was given
    std::optional<WeakestWaveform> waveform;

    Remarks remarks;

    double amperesPerVolt = 0;  ///< of a discharge generator; 0 for any other source
    std::size_t resonances = 0; ///< how many of the points were added between the steps
};

/// Finds, by transients in worker processes, the least level at which the circuit fails at each
/// frequency. `progress` is told the share that is done. Throws InputError or UsageError. The
/// journal is left for the caller to remove, once the result is safe.
ImmunityResult immunity(const Deck& deck, const ImmunityOptions& options,
                        const OnProgress& progress = {});

} // namespace fieldline
