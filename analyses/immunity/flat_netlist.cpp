#include "analyses/immunity/flat_netlist.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <algorithm>

namespace fieldline {
namespace {

std::vector<std::string> wordsBetween(std::string text, std::string_view separators) {
    std::ranges::replace_if(
        text, [&](char c) { return separators.find(c) != std::string_view::npos; }, ' ');
    const std::vector<std::string_view> found = words(text);
    return {found.begin(), found.end()};
}

/// How many words after an element's name are nodes; all may be, for a kind that is not listed.
std::size_t nodeCount(char kind) {
    if (contains("rclvidbfhw", {&kind, 1})) {
        return 2;
    }
    return contains("egsto", {&kind, 1}) ? 4 : std::string::npos;
}

/// The nodes in v(a,b), and the sources in i(v1), of an expression.
std::vector<std::string> citedIn(std::string_view text) {
    std::vector<std::string> cited;
    for (std::size_t at = text.find('(', 1); at != std::string_view::npos;
         at = text.find('(', at + 1)) {
        const std::string inside(text.substr(at + 1, text.find(')', at) - at - 1));
        if (text[at - 1] == 'v' || text[at - 1] == 'i') {
            for (const std::string& name : wordsBetween(inside, ",")) {
                cited.push_back(text[at - 1] == 'i' ? "@" + name : name);
            }
        }
    }
    return cited;
}

std::string vertexOf(std::string_view vector) {
    const std::string name = lowered(vector);
    if (name.starts_with('@')) {
        return name.substr(0, name.rfind('['));
    }
    if (const std::size_t mark = name.find("#branch"); mark != std::string::npos) {
        return "@" + name.substr(0, mark);
    }
    return name.starts_with("v(") && name.ends_with(')') ? name.substr(2, name.size() - 3) : name;
}

/// The waveform of an independent source and its arguments; empty for a constant one.
std::vector<std::string> waveformOf(const std::string& arguments) {
    constexpr std::array shapes{"pulse", "sin", "sine",    "exp",     "pwl",
                                "sffm",  "am",  "trnoise", "trrandom"};
    const std::vector<std::string> parts = wordsBetween(arguments, "(),=");
    const auto afterNodes = parts.begin() + std::min<std::ptrdiff_t>(2, std::ssize(parts));
    return {std::find_first_of(afterNodes, parts.end(), shapes.begin(), shapes.end()), parts.end()};
}

bool readsTime(const std::string& arguments) {
    return std::ranges::count(wordsBetween(arguments, "(),=+-*/<>?:^{}&|!"), "time") > 0;
}

/// Of a capacitor or an inductor whose card states it as a number.
std::optional<double> statedSize(const FlatNetlist::Element& element) {
    const std::vector<std::string> parts = wordsBetween(element.arguments, "=");
    const bool isCapacitor = element.name.starts_with('c');
    if ((!isCapacitor && !element.name.starts_with('l')) || parts.size() < 3) {
        return std::nullopt;
    }
    const auto named = [&](const std::string& key) -> std::optional<std::string> {
        const auto word = std::find(parts.begin() + 2, parts.end() - 1, key);
        return word == parts.end() - 1 ? std::nullopt : std::optional(word[1]);
    };
    std::string text = named(element.name.substr(0, 1)).value_or(parts[2]);
    // As in SPICE, letters after a suffix mean nothing, and a lone f is femto.
    std::optional<double> size = quantity(text, "");
    while (!size && text.size() > 1 && std::isalpha(static_cast<unsigned char>(text.back())) != 0) {
        text.pop_back();
        size = quantity(text, "");
    }
    const double copies = quantity(named("m").value_or("1"), "").value_or(1);
    if (!(size.value_or(0) * copies > 0)) {
        return std::nullopt;
    }
    return isCapacitor ? *size * copies : *size / copies;
}

} // namespace

std::vector<std::string> FlatNetlist::Element::nodes() const {
    std::vector<std::string> parts = wordsBetween(arguments, name.starts_with('a') ? "[]()~," : "");
    parts.resize(std::min(parts.size(), nodeCount(name.front())));
    return parts;
}

bool FlatNetlist::Element::varies() const {
    return isIndependentSource() ? !waveformOf(arguments).empty() : readsTime(arguments);
}

FlatNetlist::FlatNetlist(const std::vector<std::string>& listing,
                         const std::vector<PlacedLine>& lines, std::string source)
    : source_(std::move(source)) {
    for (const std::string& entry : listing) {
        const std::size_t mark = entry.find(" : ");
        const std::string card = mark == std::string::npos ? "" : lowered(entry.substr(mark + 3));
        const std::size_t blank = card.find(' ');
        if (card.starts_with(".tran ")) {
            addTransient(card);
        } else if (blank != std::string::npos && !card.starts_with('.') && !card.starts_with('*')) {
            elements_.push_back({card.substr(0, blank), card.substr(blank)});
            addElement(elements_.back(), lines);
        }
    }
    std::vector<std::string> exposed{"@" + source_};
    for (const PlacedLine& line : lines) {
        if (line.isExposed() && source_.empty()) {
            exposed.push_back("@" + line.instance);
        }
    }
    connected_ = spread(exposed, true);
    reachable_ = spread(exposed, false);
}

void FlatNetlist::addElement(const Element& element, const std::vector<PlacedLine>& lines) {
    const std::string self = "@" + element.name;
    if (const auto line = std::ranges::find(lines, element.name, &PlacedLine::instance);
        line != lines.end()) {
        for (const std::string& terminal : line->terminals) {
            for (const std::string& node : wordsBetween(terminal, ",")) {
                join(self, node);
            }
        }
        if (!source_.empty()) {
            join(self, line->field.positive);
            join(self, line->field.negative);
        }
        return;
    }
    const char kind = element.name.front();
    const std::vector<std::string> parts =
        wordsBetween(element.arguments, kind == 'a' ? "[]()~," : "");
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (i < nodeCount(kind)) {
            join(self, parts[i]);
        }
        if (contains("afhkw", {&kind, 1})) {
            join(self, "@" + parts[i]);
        }
    }
    for (const std::string& cited : citedIn(element.arguments)) {
        join(self, cited);
    }
    if (kind == 'v' && element.name != source_ && parts.size() >= 2 &&
        (parts[0] == "0" || parts[1] == "0")) {
        heldBy_[parts[parts[0] == "0" ? 1 : 0]] = self;
    }
}

void FlatNetlist::addTransient(std::string_view card) {
    std::vector<double> times;
    TransientCard transient;
    for (const std::string& word : wordsBetween(std::string(card.substr(6)), "")) {
        if (word == "uic") {
            transient.initialConditions = true;
        } else if (const auto time = quantity(word.substr(0, word.rfind("ec")), "s")) {
            times.push_back(*time);
        } else {
            throw InputError(std::string(card) + ": " + word + " is not a time");
        }
    }
    times.resize(4);
    transient = {times[0], times[1], times[2], times[3], transient.initialConditions};
    if (transient.printStep <= 0 || transient.stop <= transient.start) {
        throw InputError(std::string(card) + " needs a step, and an end after its start");
    }
    if (transient.longestStep <= 0) {
        transient.longestStep =
            std::min(transient.printStep, (transient.stop - transient.start) / 50);
    }
    if (!transient_ || transient.stop > transient_->stop) {
        transient_ = transient;
    }
}

void FlatNetlist::join(const std::string& one, const std::string& other) {
    if (other != "0" && other != "@0" && !other.starts_with("@%") && !other.starts_with('%')) {
        neighbours_.emplace(one, other);
        neighbours_.emplace(other, one);
    }
}

std::set<std::string> FlatNetlist::spread(std::vector<std::string> from, bool pastSources) const {
    std::set<std::string> found;
    while (!from.empty()) {
        std::string vertex = std::move(from.back());
        from.pop_back();
        // The source's current still follows what is drawn from its node.
        if (const auto held = heldBy_.find(vertex); !pastSources && held != heldBy_.end()) {
            vertex = held->second;
        }
        if (found.insert(vertex).second) {
            const auto [first, last] = neighbours_.equal_range(vertex);
            std::transform(first, last, std::back_inserter(from),
                           [](const auto& edge) { return edge.second; });
        }
    }
    return found;
}

bool FlatNetlist::isConnected(std::string_view vector) const {
    return connected_.contains(vertexOf(vector));
}

bool FlatNetlist::isReachable(std::string_view vector) const {
    return reachable_.contains(vertexOf(vector));
}

std::vector<FlatNetlist::Element> FlatNetlist::connectedElements() const {
    std::vector<Element> found;
    std::ranges::copy_if(elements_, std::back_inserter(found), [&](const Element& element) {
        return connected_.contains("@" + element.name);
    });
    return found;
}

std::string FlatNetlist::varyingSource() const {
    const std::vector<Element> connected = connectedElements();
    const auto found = std::ranges::find_if(connected, &Element::varies);
    return found == connected.end() ? "" : found->name;
}

std::string FlatNetlist::timedExpression() const {
    for (const Element& element : connectedElements()) {
        if (!element.isIndependentSource() && element.varies()) {
            return element.name;
        }
    }
    return {};
}

double FlatNetlist::stockLineDelay() const {
    double sum = 0;
    for (const auto& [name, arguments] : connectedElements()) {
        const std::vector<std::string> parts = wordsBetween(arguments, "=");
        const auto delay = std::ranges::find(parts, "td");
        if (name.starts_with('t') && parts.end() - delay > 1) {
            sum += quantity(delay[1], "s").value_or(0);
        }
    }
    return sum;
}

bool FlatNetlist::hasClock(double duration) const {
    constexpr std::size_t pulsePeriod = 7;
    constexpr std::size_t longestSingleEvent = 13; // words of a pwl with six corners
    return std::ranges::any_of(connectedElements(), [&](const Element& element) {
        if (!element.isIndependentSource()) {
            return readsTime(element.arguments);
        }
        const std::vector<std::string> wave = waveformOf(element.arguments);
        if (wave.empty() || wave.front() == "exp") {
            return false;
        }
        if (wave.front() == "pulse") {
            return wave.size() > pulsePeriod &&
                   quantity(wave[pulsePeriod], "s").value_or(0) < duration;
        }
        return wave.front() != "pwl" || wave.size() > longestSingleEvent ||
               std::ranges::count(wave, "r") > 0;
    });
}

std::vector<FlatNetlist::Store> FlatNetlist::stores(const Result& vectors) const {
    constexpr double typicalPin = 1e-12; // F
    std::set<std::string> cited;
    for (const Element& element : elements_) {
        const std::vector<std::string> names = citedIn(element.arguments);
        cited.insert(names.begin(), names.end());
    }
    std::vector<Store> found;
    std::set<std::string> bareNodes;
    for (const Element& element : elements_) {
        const std::vector<std::string> nodes = element.nodes();
        if (!reachable_.contains("@" + element.name) || element.name == "afl_idle") {
            continue;
        }
        // A kick on an inductor flows beside it, where an expression would not see it.
        const std::optional<double> size = statedSize(element);
        if (size && nodes[0] != nodes[1] && !cited.contains("@" + element.name)) {
            found.push_back({element.name.front(), element.name, nodes[0], nodes[1], *size});
        } else if (!contains("refghiklsvw", element.name.substr(0, 1)) &&
                   (!element.name.starts_with('b') || contains(element.arguments, "ddt"))) {
            bareNodes.insert(nodes.begin(), nodes.end());
        }
    }
    for (const std::string& node : bareNodes) {
        if (node != "0" && reachable_.contains(node) && vectors.find(node) != nullptr) {
            found.push_back({'n', node, node, "0", typicalPin});
        }
    }
    return found;
}

// ngspice calls E1 of the instance X2 "e.x2.e1", and "a$poly$e.x2.e1" if it is a polynomial.
std::set<std::string> FlatNetlist::macromodels() const {
    std::set<std::string> instances;
    for (const Element& element : connectedElements()) {
        const std::vector<std::string_view> path = split(element.name, '.');
        const bool isOurs = path.back().substr(1).starts_with("fl_");
        if (path.size() > 2 && !isOurs &&
            (contains("befgh", path[0]) || path[0].starts_with("a$poly$"))) {
            instances.emplace(path[1]);
        }
    }
    return instances;
}

} // namespace fieldline
