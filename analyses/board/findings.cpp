#include "analyses/board/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace fieldline {
namespace {

/// A net with this many times more copper in pours than in tracks is no longer a tree of lines.
constexpr double pourDominance = 4;

/// m. Smaller pads are part of every package.
constexpr double largePad = 5e-3;

Finding bareCopper(Finding::Kind kind, Point place, double length, const std::string& text) {
    return {.kind = kind, .place = place, .text = text, .addedArea = 0, .addedLength = length};
}

/// What an earlier weighing has added.
void dropCountOfLesser(std::string& text) {
    if (text.ends_with(" lesser")) {
        text.erase(std::min(text.rfind(" with "), text.size()));
    }
}

void inspectPours(const Board& board, const Net& net, std::vector<Finding>& findings) {
    double trackArea = 0;
    for (const Track& track : net.tracks) {
        trackArea += track.width * norm(track.end - track.start);
    }
    double pourArea = 0;
    double extent = 0;
    Point pourPlace;
    for (const std::size_t index : net.pours) {
        const Pour& pour = board.pours[index];
        const Point place = pour.outline.front();
        if (pour.isFilled) {
            pourArea += std::abs(signedArea(pour.outline));
            extent += boundsOf(pour.outline).longerSide();
            pourPlace = place;
        } else {
            findings.push_back({Finding::Kind::unfilledZone, place, 0,
                                fmt::format("unfilled zone {} at {}", nameOf(board, pour),
                                            kicadCoordinates(place))});
        }
    }
    if (pourArea > 0) {
        const bool mostly = pourArea > pourDominance * trackArea;
        findings.push_back(bareCopper(
            mostly ? Finding::Kind::mostlyPour : Finding::Kind::pour, pourPlace,
            mostly ? HUGE_VAL : extent,
            fmt::format("{} {:.0f} mm2 at {} with {:.2f} mm of track",
                        mostly ? "mostly a pour:" : "pour taken as a short:", 1e6 * pourArea,
                        kicadCoordinates(pourPlace), 1e3 * net.length)));
    }
}

void addJumper(const Land& first, const Land& second, std::vector<Finding>& findings) {
    if (!first.layerTouching(second)) {
        const double length = norm(second.centre - first.centre);
        findings.push_back(
            bareCopper(Finding::Kind::jumper, first.centre, length,
                       fmt::format("jumper taken as a short: {:.2f} mm from {} at {}", 1e3 * length,
                                   first.name, kicadCoordinates(first.centre))));
    }
}

void inspectPads(const Net& net, std::vector<Finding>& findings) {
    std::map<std::string, const Land*> firstOfName;
    for (const Land& land : net.lands) {
        const double extent = land.bounds().longerSide();
        if (land.name.empty() || (net.tracks.empty() && land.shapes.empty())) {
            continue;
        }
        if (extent > largePad) {
            findings.push_back(
                bareCopper(Finding::Kind::largePad, land.centre, extent,
                           fmt::format("pad taken as a point: {} of {:.2f} mm at {}", land.name,
                                       1e3 * extent, kicadCoordinates(land.centre))));
        }
        const Land* const first = firstOfName.try_emplace(land.name, &land).first->second;
        if (!net.tracks.empty()) {
            addJumper(*first, land, findings);
        }
    }
}

/// Calls `visit` with the net's first pad in each group of joined pads, and each of the others.
template <typename Visit>
void forJoinedPads(const Board& board, std::size_t net, Visit visit) {
    for (const Footprint& footprint : board.footprints) {
        for (const std::vector<std::string>& group : footprint.joinedPads) {
            std::vector<PadIndex> pads = footprint.pads;
            std::erase_if(pads, [&](PadIndex pad) {
                return std::ranges::count(group, board.land(pad).name) == 0;
            });
            if (const auto own = std::ranges::find(pads, net, &PadIndex::net); own != pads.end()) {
                std::ranges::for_each(pads,
                                      [&](PadIndex other) { visit(board.land(*own), other); });
            }
        }
    }
}

} // namespace

std::string nameOf(const Board& board, const Pour& pour) {
    const std::string& net = board.nets[pour.net].name;
    return fmt::format("{} on {}", net.empty() ? "copper" : net,
                       board.stackup.layers[pour.layer].name);
}

std::string describe(std::vector<Finding> findings, std::size_t mostOfAKind) {
    std::erase_if(findings, [](const Finding& finding) { return finding.isHarmless(); });
    std::map<Finding::Kind, double> greatest;
    for (const Finding& finding : findings) {
        greatest[finding.kind] = std::max(greatest[finding.kind], finding.worth);
    }
    std::ranges::stable_sort(findings, {}, [&](const Finding& finding) {
        return std::tuple{-greatest[finding.kind], finding.kind, -finding.worth, -finding.length};
    });
    std::vector<std::string> parts;
    for (auto first = findings.begin(); first != findings.end();) {
        const auto last = std::find_if(
            first, findings.end(), [&](const Finding& next) { return next.kind != first->kind; });
        const auto count = static_cast<std::size_t>(last - first);
        for (std::size_t i = 0; i < std::min(count, mostOfAKind); ++i) {
            parts.push_back(first[static_cast<std::ptrdiff_t>(i)].text);
        }
        if (count > mostOfAKind) {
            parts.back() += fmt::format(" and {} more", count - mostOfAKind);
        }
        first = last;
    }
    return fmt::format("{}", fmt::join(parts, "; "));
}

// Pickup follows the loop's area, but stops growing once the net is half a wave long. So what lies
// at one place is held against no more of the net than that.
void weigh(std::vector<Finding>& findings, OwnLoop loop, double wavelength) {
    double harmlessShare = 0;
    Finding* greatest = nullptr;
    for (Finding& finding : findings) {
        const bool isSpread = finding.kind == Finding::Kind::holes ||
                              finding.kind == Finding::Kind::narrowPlane ||
                              finding.kind == Finding::Kind::cavity;
        const double length = isSpread ? loop.length : std::min(loop.length, wavelength / 2);
        const double share =
            loop.area > 0
                ? (finding.addedArea * loop.length / loop.area + finding.addedLength) / length
                : HUGE_VAL;
        finding.worth = 20 * std::log10(1 + share);
        dropCountOfLesser(finding.text);
        if (finding.isHarmless()) {
            harmlessShare += share * length / loop.length;
        }
        greatest = greatest != nullptr && greatest->worth >= finding.worth ? greatest : &finding;
    }
    if (const double together = 20 * std::log10(1 + harmlessShare);
        greatest != nullptr && greatest->isHarmless() && together >= 1) {
        greatest->worth = together;
        greatest->text += fmt::format(" with {} lesser", findings.size() - 1);
    }
}

void inspectCopper(const Board& board, std::size_t index, std::vector<Finding>& findings) {
    const Net& net = board.nets[index];
    inspectPours(board, net, findings);
    for (const Point place : net.drawings) {
        findings.push_back(bareCopper(Finding::Kind::drawing, place, net.drawnLength,
                                      "copper graphic at " + kicadCoordinates(place)));
    }
    if (std::ranges::count(findings, Finding::Kind::mostlyPour, &Finding::kind) > 0) {
        return;
    }
    inspectPads(net, findings);
    forJoinedPads(board, index, [&](const Land& own, PadIndex other) {
        if (other.net == index && !net.tracks.empty()) {
            addJumper(own, board.land(other), findings);
        }
    });
}

void inspectTies(const Board& board, std::size_t net, std::vector<Finding>& findings) {
    forJoinedPads(board, net, [&](const Land& own, PadIndex other) {
        if (other.net != net && other.net != 0) {
            findings.push_back(
                {Finding::Kind::netTie, own.centre, 0,
                 fmt::format("net tie from {} to {} at {}", own.name, board.nets[other.net].name,
                             kicadCoordinates(own.centre))});
        }
    });
}

} // namespace fieldline
