#include "analyses/board/limits.hpp"

#include "analyses/board/ranked_pins.hpp"
#include "analyses/detail/judge.hpp"
#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

namespace fieldline {
namespace {

std::vector<Doubt> doubtsOf(const RankedPin& pin, double margin) {
    std::vector<Doubt> doubts;
    if (!pin.hasFigure()) {
        doubts.push_back({"it has no figure"});
    }
    if (std::isinf(pin.worthOfFlags)) {
        doubts.push_back({"its circuit has a flag of unknown worth"});
    }
    if (std::isinf(margin) && pin.worthOfFlags >= 1) {
        doubts.push_back({"it is taken as shielded, but its circuit is flagged"});
    }
    doubts.push_back({fmt::format("its margin is {:.1f} dB, but its flags may be worth {:.1f} dB",
                                  margin, pin.worthOfFlags),
                      pin.worthOfFlags});
    if (!pin.unreadPart.empty()) {
        doubts.push_back({"the value of " + pin.unreadPart + " is not known"});
    }
    return doubts;
}

Verdict verdictOnPin(const RankedPin& pin, double margin) {
    Verdict verdict = judge({margin, !pin.hasFigure()}, doubtsOf(pin, margin));
    if (verdict.outcome == Verdict::Outcome::fail) {
        verdict.reason = fmt::format("{:.1f} dB over its limit of {}", -margin,
                                     showWithUnit(pin.limit.value_or(0), "V"));
    }
    return verdict;
}

} // namespace

void applyLimits(const Assembly& assembly, const RankingSettings& settings, RankedNet& net,
                 std::vector<RankedPin>& pins) {
    const std::string& netName = assembly.board().nets[net.model.net].name;
    for (RankedPin& pin : pins) {
        const bool hasNoPickup =
            net.role != NetRole::signal || (!net.model.isFlagged() && net.model.tubes.empty());
        for (const VoltageLimit& line : settings.limits) {
            const bool isNamed = line.isOfNets ? line.names.matches(netName) &&
                                                     speaksForNet(pin, pins, assembly.usesParts())
                                               : line.names.matches(pin.pad);
            if (isNamed && (pin.hasFigure() || !hasNoPickup || !line.names.hasWildcard())) {
                pin.limit = line.volts;
            }
        }
        if (pin.limit) {
            const double volts = settings.field * pin.peak.worst.greatest;
            const double margin = pin.hasFigure() ? 20 * std::log10(*pin.limit / volts) : -HUGE_VAL;
            pin.margin = margin;
            net.margin = std::min(net.margin.value_or(HUGE_VAL), margin);
        }
    }
}

BoardVerdict verdictOn(const Board& board, const std::vector<RankedPin>& pins) {
    BoardVerdict verdict;
    for (const RankedPin& pin : pins) {
        if (!pin.margin) {
            continue;
        }
        ++verdict.limitedPins;
        const Verdict own = verdictOnPin(pin, *pin.margin);
        verdict.outcome = worseOf(verdict.outcome, own.outcome);
        if (own.outcome != Verdict::Outcome::pass) {
            verdict.failures.push_back(oneLine(fmt::format(
                "{}{} on {}: {}", pin.pad, pin.against.empty() ? "" : " against " + pin.against,
                board.nets[pin.net].name, own.reason)));
        }
    }
    if (verdict.limitedPins == 0) {
        throw InputError("no pin has a limit, so there is no verdict; put a line such as "
                         "\"limit all 100mV\" into the file of --overrides");
    }
    return verdict;
}

} // namespace fieldline
