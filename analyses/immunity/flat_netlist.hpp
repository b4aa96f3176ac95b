#pragma once

#include "analyses/ngspice/session.hpp"

#include <map>
#include <set>

namespace fieldline {

/// The arguments of a .tran card, in seconds.
struct TransientCard {
    double printStep = 0;
    double stop = 0;
    double start = 0;
    double longestStep = 0;
    bool initialConditions = false; ///< uic
};

/// What is wired to the place where the disturbance enters, from ngspice's listing of the expanded
/// deck. In doubt, two parts count as joined.
class FlatNetlist {
public:
    struct Element {
        std::string name;
        std::string arguments; ///< all after the name

        [[nodiscard]] bool isIndependentSource() const {
            return name.starts_with('v') || name.starts_with('i');
        }

        /// True if its value depends on time.
        [[nodiscard]] bool varies() const;

        /// The words that may be its nodes.
        [[nodiscard]] std::vector<std::string> nodes() const;
    };

    /// A place that may hold energy.
    struct Store {
        char kind = 'c';  ///< 'c' or 'l'; or 'n' for a node whose capacitance no card states
        std::string name; ///< of the element or the node
        std::string positive;
        std::string negative;
        double size = 0; ///< F or H
    };

    /// The disturbance enters at the element `source`. Without one it enters at the exposed lines,
    /// and the network that only makes their field's waveform is left out.
    FlatNetlist(const std::vector<std::string>& listing, const std::vector<PlacedLine>& lines,
                std::string source = {});

    [[nodiscard]] const std::vector<Element>& elements() const { return elements_; }

    /// The sum of the delays of ngspice's own ideal lines, in seconds.
    [[nodiscard]] double stockLineDelay() const;

    /// The longest of the deck's transients.
    [[nodiscard]] const std::optional<TransientCard>& transient() const { return transient_; }

    /// These take a node, or a vector such as v(1), v1#branch or @r1[i].
    [[nodiscard]] bool isConnected(std::string_view vector) const;
    /// False too where an ideal source holds the node, or all paths to it, against ground.
    [[nodiscard]] bool isReachable(std::string_view vector) const;

    /// The first source whose value depends on time; empty if there is none.
    [[nodiscard]] std::string varyingSource() const;
    /// The same among expressions alone. Such a one can gate a signal while no node moves.
    [[nodiscard]] std::string timedExpression() const;
    /// True if some source repeats within `duration`.
    [[nodiscard]] bool hasClock(double duration) const;

    /// The subcircuits that are made of controlled sources.
    [[nodiscard]] std::set<std::string> macromodels() const;

    /// Those that the disturbance can reach, among the nodes that `vectors` has.
    [[nodiscard]] std::vector<Store> stores(const Result& vectors) const;

private:
    void addElement(const Element& element, const std::vector<PlacedLine>& lines);
    void addTransient(std::string_view card);
    void join(const std::string& one, const std::string& other);
    [[nodiscard]] std::set<std::string> spread(std::vector<std::string> from,
                                               bool pastSources) const;
    [[nodiscard]] std::vector<Element> connectedElements() const;

    std::string source_;
    std::vector<Element> elements_;
    /// Nodes go by their names, and elements by theirs after "@".
    std::multimap<std::string, std::string> neighbours_;
    /// The nodes that an independent source holds against ground, and that source.
    std::map<std::string, std::string> heldBy_;
    std::set<std::string> connected_;
    std::set<std::string> reachable_;
    std::optional<TransientCard> transient_;
};

} // namespace fieldline
