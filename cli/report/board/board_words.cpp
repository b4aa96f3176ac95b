#include "cli/report/board/board_words.hpp"

#include "formats/kicad/names.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace fieldline {

const char* sideName(Side side) {
    return side == Side::front ? "front" : "back";
}

const char* roleName(NetRole role) {
    constexpr std::array names{"signal", "ground", "supply"};
    return names.at(static_cast<std::size_t>(role));
}

const char* changeName(NetChange::Kind kind) {
    constexpr std::array names{
        "worse", "lost its figure", "new", "gained a figure", "better", "gone", "same"};
    return names.at(static_cast<std::size_t>(kind));
}

std::string pinName(const RankedPin& pin) {
    return oneLine(pin.against.empty() ? pin.pad : pin.pad + " - " + pin.against);
}

std::string bandName(std::size_t band) {
    if (band == 0) {
        return "Below " + showWithUnit(bandTops.front(), "Hz");
    }
    if (band + 1 == bandTops.size()) {
        return "Above " + showWithUnit(bandTops[band - 1], "Hz");
    }
    return fmt::format("{} to {} GHz", show(bandTops[band - 1] / 1e9), show(bandTops[band] / 1e9));
}

std::string signedDecibels(double decibels) {
    return std::abs(decibels) < 0.05 ? "0.0 dB" : fmt::format("{:+.1f} dB", decibels);
}

std::string counted(std::size_t count, const std::string& noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

double voltsOf(const std::optional<BandPeak>& peak, double field) {
    return peak ? field * peak->worst.greatest : NAN;
}

std::vector<double> worthsByNet(const BoardResult& result) {
    std::vector<double> worths(result.board.nets.size());
    for (const RankedPin& pin : result.pins) {
        worths[pin.net] = std::max(worths[pin.net], pin.worthOfFlags);
    }
    // A net may have no pad.
    for (const RankedNet& net : result.nets) {
        for (const Finding& finding : net.model.findings) {
            worths[net.model.net] = std::max(worths[net.model.net], finding.worth);
        }
    }
    return worths;
}

bool isHarmlessWorth(double worth) {
    return Finding{.worth = worth}.isHarmless();
}

std::string gravestFlagOf(const RankedNet& net) {
    const std::vector<Finding>& flags = net.model.findings;
    if (flags.empty()) {
        return "";
    }
    const auto gravest = std::ranges::min_element(flags, {}, [](const Finding& flag) {
        return std::tuple{-flag.worth, flag.kind, -flag.length};
    });
    return oneLine(gravest->text) +
           (flags.size() > 1 ? fmt::format(", and {} more", flags.size() - 1) : "");
}

std::string briefStatusOf(const RankedNet& net) {
    return net.model.isFlagged() ? "flagged" : statusOf(net, 1);
}

std::string worstPadOf(const RankedNet& net) {
    return net.peak && net.perVoltPerMetre() > 0 ? net.model.ports[net.peak->load].pad : "";
}

std::vector<const RankedNet*> netsByIndex(const BoardResult& result) {
    std::vector<const RankedNet*> nets(result.board.nets.size());
    for (const RankedNet& net : result.nets) {
        nets[net.model.net] = &net;
    }
    return nets;
}

std::vector<const RankedPin*> leadingPins(const BoardResult& result) {
    std::vector<const RankedPin*> pins;
    for (const RankedPin& pin : result.pins) {
        if (pins.size() < mostLeadingPins && pin.peak.worst.greatest > 0) {
            pins.push_back(&pin);
        }
    }
    return pins;
}

std::string orderOfPins(const BoardResult& result) {
    return hasLimits(result) ? "The least margin comes first" : "Pins of chips come first";
}

bool hasLimits(const BoardResult& result) {
    return std::ranges::any_of(result.pins,
                               [](const RankedPin& pin) { return pin.limit.has_value(); });
}

} // namespace fieldline
