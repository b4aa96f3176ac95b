#pragma once

#include "analyses/board/limits.hpp"
#include "analyses/board/subcircuit.hpp"

namespace fieldline {

struct BoardOptions {
    std::string file;
    std::vector<std::string> nets; ///< empty for all
    double from = 80e6;
    double to = 6e9;
    double field = 10;
    double resistance = 50;
    double capacitance = 0;
    std::vector<std::string> padLoads; ///< PAD=OHMS, or PAD=FARADS
    StackupOverrides stackup;
    bool exportsNets = false; ///< the one net, or the pair, as a subcircuit
    std::size_t curves = 0;   ///< how many of the most exposed nets get one

    bool usesParts = true; ///< if not, every pad has `resistance` and `capacitance`
    bool hasEndlessPlanes = false;
    std::vector<std::string> cables; ///< CONNECTOR=LENGTH
    std::string overrides;           ///< the user's file of pins, parts and limits
    std::size_t advisedPins = 0;     ///< how many of the most exposed pins get advice
    double fineness = 1;             ///< divides the size of the cells of finite planes
    std::string direction; ///< SIDE,THETA,PHI,PSI of the exported finite board; empty for the worst
};

/// One net's worst case against frequency, in volts under the given field.
struct NetCurve {
    std::size_t net = 0;
    std::vector<double> frequencies;
    std::vector<double> volts;
};

struct BoardResult {
    Board board;
    BenchSettings bench;
    /// In the order of Ranking::nets().
    std::vector<RankedNet> nets;
    std::vector<NetCurve> curves;
    std::optional<Subcircuit> subcircuit;
    Remarks remarks;

    /// Every pad of those nets, and the differential pairs, in the order of Ranking::pins().
    std::vector<RankedPin> pins;
    std::vector<PinAdvice> advice;
    std::vector<UnreadPart> unreadParts;

    /// Those that pick anything up, the most first.
    [[nodiscard]] std::vector<const RankedNet*> exposedNets() const;

    /// Throws InputError if no pin has a limit.
    [[nodiscard]] BoardVerdict verdict() const { return verdictOn(board, pins); }
};

/// Ranks the nets of a KiCad board by their worst pickup. Throws InputError or UsageError.
/// For one chosen net or two, `onRanked` is called while the models still exist.
BoardResult rankBoard(const BoardOptions& options, const OnProgress& progress = {},
                      const std::function<void(const RankedBoard&)>& onRanked = {});

/// "ok", "shielded", "no line", "ground", "supply", or what is not modelled.
std::string statusOf(const RankedNet& net, std::size_t mostOfAKind);

} // namespace fieldline
