#include "analyses/immunity/source_injection.hpp"

#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fieldline {
namespace {

/// ngspice calls V2 of the instance X1 "v.x1.v2".
std::string pathOf(const std::string& element) {
    return element.size() > 2 && element[1] == '.' ? element.substr(2) : element;
}

FlatNetlist::Element findSource(const std::string& name, const FlatNetlist& netlist,
                                bool scalesWaveform) {
    const std::string wanted = lowered(name);
    std::vector<std::string> paths;
    std::vector<FlatNetlist::Element> inside;
    for (const FlatNetlist::Element& element : netlist.elements()) {
        const std::string path = pathOf(element.name);
        if (!element.isIndependentSource() && !(scalesWaveform && element.name.starts_with('b'))) {
            continue;
        }
        if (path == wanted || element.name == wanted) {
            return element;
        }
        paths.push_back(path);
        if (path.starts_with(wanted + ".") && (!scalesWaveform || element.varies())) {
            inside.push_back(element);
        }
    }
    if (inside.size() == 1) {
        return inside.front();
    }
    throw InputError(fmt::format("--source {} names {}{}", name,
                                 inside.empty() ? "no independent source of the deck"
                                                : "a subcircuit with several sources",
                                 suggestion(name, paths)));
}

} // namespace

SourceInjection::SourceInjection(const std::string& name, const FlatNetlist& netlist,
                                 bool scalesWaveform)
    : scalesWaveform_(scalesWaveform) {
    const FlatNetlist::Element source = findSource(name, netlist, scalesWaveform);
    const std::string path = pathOf(source.name);
    instance_ = path.substr(0, path == source.name ? 0 : path.rfind('.') + 1);
    element_ = path.substr(instance_.size());
    const std::vector<std::string_view> parts = words(source.arguments);
    const char kind = element_.starts_with('b') ? parts.at(2).front() : element_.front();
    unit_ = kind == 'i' ? "A" : "V";
    const std::string letter(1, scalesWaveform ? 'v' : kind);
    control_ = (instance_.empty() ? "" : letter + "." + instance_) + letter + "fl_control";
    replay_ = control_.substr(0, control_.rfind('_')) + "_replay";
}

// The source keeps its name and its place, so that whatever reads its current still can.
std::vector<std::string> SourceInjection::cardsFor(const std::string& card, double resting) const {
    const std::vector<std::string_view> parts = words(card);
    const std::string_view from = parts.at(1);
    const std::string_view to = parts.at(2);
    const std::string value = card.substr(to.end() - std::string_view(card).begin());
    const bool isCurrent =
        lowered(element_.starts_with('b') ? trimmed(value) : element_).starts_with('i');
    if (!scalesWaveform_ && isCurrent) {
        return {card, fmt::format("ifl_control {} {} external", from, to)};
    }
    if (!scalesWaveform_) {
        return {fmt::format("{} fl_inner {}{}", element_, to, keepsOwnValue_ ? value : " 0"),
                fmt::format("vfl_control {} fl_inner external", from)};
    }
    const std::string scaled =
        fmt::format("({0})+v(fl_scale)*(v(fl_waveform)-({0}))+v(fl_replay)", resting);
    const std::string control = "vfl_control fl_scale 0 external";
    const std::string replay = "vfl_replay fl_replay 0 external";
    if (element_.starts_with('b')) {
        return {control, replay, "bfl_waveform fl_waveform 0 v" + value.substr(value.find('=')),
                fmt::format("{} {} {} {}={}", element_, from, to, isCurrent ? 'i' : 'v', scaled)};
    }
    const std::string waveform = "vfl_waveform fl_waveform 0" + value;
    if (isCurrent) {
        return {control, replay, waveform, fmt::format("bfl_scaled {} {} i={}", from, to, scaled)};
    }
    return {control, replay, waveform, fmt::format("{} fl_inner {} 0", element_, to),
            fmt::format("bfl_scaled {} fl_inner v={}", from, scaled)};
}

Deck SourceInjection::appliedTo(const Deck& deck, double resting) const {
    std::vector<DeckCard> cards;
    int depth = 0;
    for (const DeckCard& card : deck.cards()) {
        depth += (card.keyword() == ".subckt" ? 1 : 0) - (card.keyword() == ".ends" ? 1 : 0);
        if (card.keyword() != element_ || (depth == 0) != instance_.empty()) {
            cards.push_back(card);
            continue;
        }
        for (std::string& text : cardsFor(card.text, resting)) {
            cards.emplace_back(card).text = std::move(text);
        }
    }
    // Only the plugin can end a transient early, so the deck needs a line, if only a shorted one.
    return deck.withCards(std::move(cards))
        .with("afl_idle 0 0 0 fl_idle\n.model fl_idle fl_taylor(len=1u h=1u z0=50 ereff=1)");
}

} // namespace fieldline
