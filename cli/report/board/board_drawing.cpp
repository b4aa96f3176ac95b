#include "cli/report/board/board_drawing.hpp"

#include "cli/report/board/board_canvas.hpp"
#include "cli/report/board/board_tables.hpp"
#include "cli/report/board/board_words.hpp"
#include "cli/report/html.hpp"
#include "formats/kicad/names.hpp"
#include "models/constants.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <set>

namespace fieldline {
namespace {

constexpr double legendHeight = 62;
constexpr const char* unknownColour = "#ff4fd8";
constexpr const char* unrankedColour = "#454954";

/// From dark blue through green to yellow, so that the order survives colour blindness.
constexpr std::array<std::array<double, 3>, 4> pickupColours{
    {{60, 70, 150}, {35, 145, 150}, {100, 200, 95}, {255, 235, 40}}};

/// Logarithmic, from the greatest pickup down to that of most signal nets.
struct PickupScale {
    explicit PickupScale(const BoardResult& result) {
        std::vector<const RankedNet*> nets = result.exposedNets();
        std::erase_if(nets, [](const RankedNet* net) { return net->role != NetRole::signal; });
        if (!nets.empty()) {
            greatest = voltsOf(nets.front()->peak, result.bench.field);
            const double low = voltsOf(nets[nets.size() * 4 / 5]->peak, result.bench.field);
            decades = std::clamp(std::log10(greatest / low), 0.6, 2.4);
        }
    }

    [[nodiscard]] std::string colourOf(double volts) const {
        return colourAt(pickupColours, volts > 0 ? 1 + std::log10(volts / greatest) / decades : 0);
    }

    double greatest = 0;
    double decades = 1;
};

std::string drawPlanes(const BoardCanvas& canvas, const Board& board) {
    std::string svg =
        fmt::format(R"(<g id="planes"><g fill="#fff" fill-opacity="{:.3f}" fill-rule="evenodd">)",
                    0.2 / board.stackup.size());
    for (const Pour& pour : board.pours) {
        std::string data;
        for (const std::vector<Point>& ring : CopperMap::rings(pour)) {
            data += canvas.path(ring);
        }
        svg += pour.isFilled ? fmt::format(R"(<path d="{}"/>)", data) : "";
    }
    std::string outline;
    for (const std::vector<Point>& edge : board.edges) {
        outline += canvas.path(edge);
    }
    return svg + fmt::format(R"(</g><path fill="none" stroke="#999" d="{}"/></g>)", outline);
}

std::string captionOf(const BoardResult& result, const RankedNet* net) {
    if (net == nullptr) {
        return "not ranked";
    }
    std::string caption = net->role == NetRole::signal || net->isTakenAsGround
                              ? ""
                              : roleName(net->role) + std::string("; ");
    if (net->peak && net->perVoltPerMetre() > 0) {
        caption +=
            fmt::format("{} at {}, {}; ", showWithUnit(voltsOf(net->peak, result.bench.field), "V"),
                        worstPadOf(*net), showWithUnit(net->peak->frequency, "Hz"));
    }
    return caption + (net->model.isFlagged() ? gravestFlagOf(*net) : statusOf(*net, 1));
}

std::string colourOfNet(const BoardResult& result, const RankedNet* net, const PickupScale& scale) {
    if (net == nullptr || net->role != NetRole::signal) {
        return unrankedColour;
    }
    if (net->peak) {
        return scale.colourOf(voltsOf(net->peak, result.bench.field));
    }
    // A pour's many pads and vias would hide the rest.
    const bool pale =
        std::ranges::count(net->model.findings, Finding::Kind::mostlyPour, &Finding::kind) > 0;
    return net->model.isFlagged() ? std::string(unknownColour).append(pale ? "50" : "")
                                  : unrankedColour;
}

/// The page's search reads the names, and the pads one to a line.
std::string drawNets(const BoardCanvas& canvas, const BoardResult& result,
                     const PickupScale& scale) {
    const std::vector<const RankedNet*> ranked = netsByIndex(result);
    std::vector<std::size_t> rising;
    for (std::size_t index = 1; index < ranked.size(); ++index) {
        rising.push_back(index);
    }
    std::ranges::stable_sort(rising, {}, [&](std::size_t index) {
        const RankedNet* const net = ranked[index];
        return net != nullptr && net->role == NetRole::signal ? net->perVoltPerMetre() : -1;
    });
    std::string nets;
    std::string uses;
    for (const std::size_t index : rising) {
        const Net& net = result.board.nets[index];
        std::set<std::string> pads;
        for (const Land& land : net.lands) {
            pads.insert(escaped(oneLine(land.name)));
        }
        pads.erase("");
        nets += fmt::format(R"(<g stroke="{0}" data-name="{1}" data-pads="{2}">)"
                            R"(<title>{1}: {3}</title><g id="{4}">{5}</g></g>)",
                            colourOfNet(result, ranked[index], scale), escaped(oneLine(net.name)),
                            fmt::join(pads, "\n"), escaped(captionOf(result, ranked[index])),
                            netAnchor(index), canvas.copperOf(net, 0.7));
        uses += fmt::format(R"(<use href="#{}"/>)", netAnchor(index));
    }
    return fmt::format(R"(<g id="nets" fill="none" stroke-linecap="round">{}</g>)"
                       R"(<defs><g id="copper" fill="none" stroke-linecap="round">{}</g></defs>)",
                       nets, uses);
}

std::string drawFlags(const BoardCanvas& canvas, const BoardResult& result) {
    std::string svg;
    for (const RankedNet& net : result.nets) {
        for (const Finding& finding : net.model.findings) {
            if (net.role != NetRole::signal || finding.isHarmless()) {
                continue;
            }
            const Point place = canvas.at(finding.place);
            const bool slight = finding.kind == Finding::Kind::planeChange;
            svg += fmt::format(
                R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"><title>{}: {}</title></circle>)",
                place.x, place.y, std::clamp(canvas.lengthOf(slight ? 0.4e-3 : 0.8e-3), 1.5, 7.0),
                escaped(result.board.nets[net.model.net].name), escaped(finding.text));
        }
    }
    return fmt::format(
        R"(<g id="flags" fill="none" stroke="{}" opacity="0.75" pointer-events="all">{}</g>)",
        unknownColour, svg);
}

/// The nearest place, on widening circles, that is on the canvas and covers nothing `taken`.
Point freePlaceNear(Point pin, const std::vector<Point>& taken, Point size, double radius) {
    constexpr int placesOnCircle = 12;
    for (int step = 0; step < 6 * placesOnCircle; ++step) {
        const int circle = step / placesOnCircle;
        const double angle = 2 * pi * (step - 2) / placesOnCircle;
        const Point place = pin + (2.6 + circle) * radius * Point{std::cos(angle), std::sin(angle)};
        const bool inside =
            std::min({place.x, place.y, size.x - place.x, size.y - place.y}) > radius;
        if (inside && std::ranges::none_of(
                          taken, [&](Point other) { return norm(other - place) < 2.2 * radius; })) {
            return place;
        }
    }
    return pin;
}

std::string drawPinNumbers(const BoardCanvas& canvas, const BoardResult& result) {
    constexpr double radius = 13;
    const std::vector<const RankedPin*> pins = leadingPins(result);
    std::vector<Point> taken;
    taken.reserve(2 * pins.size());
    for (const RankedPin* pin : pins) {
        taken.push_back(canvas.at(pin->place));
    }
    std::string leaders;
    std::string numbers;
    for (std::size_t i = 0; i < pins.size(); ++i) {
        const Point pin = taken[i];
        const Point label = freePlaceNear(pin, taken, canvas.size(), radius);
        taken.push_back(label);
        leaders += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", pin.x, pin.y, label.x, label.y);
        numbers +=
            fmt::format(R"svg(<g transform="translate({:.1f} {:.1f})"><title>{}</title>)svg"
                        R"(<circle r="{}" fill="#fff" stroke="#000"/><text y="5.5">{}</text></g>)",
                        label.x, label.y, escaped(pinName(*pins[i])), radius, i + 1);
    }
    return fmt::format(R"(<g id="numbers" font-size="16" font-weight="bold" text-anchor="middle">)"
                       R"(<path stroke="#000" stroke-width="4" d="{0}"/>)"
                       R"(<path stroke="#fff" stroke-width="2" d="{0}"/>{1}</g>)",
                       leaders, numbers);
}

std::string drawLegend(double top, const PickupScale& scale) {
    std::string svg = fmt::format(
        R"svg(<g transform="translate(20 {:.0f})" fill="#eee" font-size="16">)svg", top + 10);
    for (int step = 0; step < 60 && scale.greatest > 0; ++step) {
        svg += fmt::format(R"(<rect x="{}" width="6.5" height="14" fill="{}"/>)", 30 + 6 * step,
                           colourAt(pickupColours, step / 59.0));
    }
    for (int tick = 0; tick <= 3 && scale.greatest > 0; ++tick) {
        const double volts = scale.greatest * std::pow(10, scale.decades * (tick / 3.0 - 1));
        svg += fmt::format(R"(<text x="{}" y="36" text-anchor="middle">{}</text>)", 30 + 120 * tick,
                           showWithUnit(volts, "V"));
    }
    return svg + fmt::format(R"(<rect x="460" y="5" width="24" height="4" fill="{0}"/>)"
                             R"(<text x="492" y="13">no figure: not known to be safe</text>)"
                             R"(<circle cx="472" cy="31" r="5" fill="none" stroke="{0}"/>)"
                             R"(<text x="492" y="36">flag</text>)"
                             R"(<rect x="560" y="29" width="24" height="4" fill="{1}"/>)"
                             R"(<text x="592" y="36">ground, supply or not ranked</text></g>)",
                             unknownColour, unrankedColour);
}

} // namespace

std::string drawBoard(const BoardResult& result) {
    const BoardCanvas canvas = BoardCanvas::whole(result.board);
    const PickupScale scale(result);
    const Point size = canvas.size();
    const std::string view = drawPlanes(canvas, result.board) + drawNets(canvas, result, scale) +
                             drawFlags(canvas, result) + drawPinNumbers(canvas, result);
    // The inner viewBox is what a search zooms.
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {2}" font-family="sans-serif">)"
        R"(<rect width="{0}" height="{2}" fill="{3}"/>)"
        R"(<svg id="view" width="{0}" height="{1}" viewBox="0 0 {0} {1}">{4}</svg>{5}</svg>)",
        size.x, size.y, size.y + legendHeight, boardBackground, view, drawLegend(size.y, scale));
}

} // namespace fieldline
