#pragma once

#include "analyses/board/pairing.hpp"
#include "models/analysis/band_search.hpp"

#include <set>

namespace fieldline {

/// Letters, digits and underscores, with a letter first.
std::string spiceName(std::string_view text);

/// SPICE ignores case, so names that differ only in case or in punctuation get a number.
std::string unusedName(const std::string& wanted, std::set<std::string>& used);

/// Joins words into a card, with continuation lines.
std::string spiceCard(const std::vector<std::string>& words);

/// A card with pins between two texts.
std::string cardWithPins(const std::string& before, std::vector<std::string> pins,
                         const std::string& after);

std::string partCard(const LumpedPart& part, const std::string& name, const std::string& from,
                     const std::string& to);

std::string spiceComment(const std::string& remark);

/// Writes the body of a subcircuit from a board's copper and parts.
class SpiceWriter {
public:
    /// Lines that are lit take their field from the nodes `front` and `back`, and their direction
    /// from the parameters theta, phi and psi.
    explicit SpiceWriter(const Board& board, bool isLit = true) : board_(board), isLit_(isLit) {}

    std::string text;
    std::vector<std::string> pins;

    std::string newNode(const std::string& wanted) { return unusedName(wanted, used_); }

    /// Adds a pin for each port, and returns the names of all nodes. Pads on one node are separate
    /// pins, joined in the body. `order` lists the ports as the pins shall come; empty for theirs.
    std::vector<std::string> nameNodes(const NetModel& model, char prefix,
                                       std::vector<std::size_t> order = {});

    void addNet(const NetModel& model, const std::vector<std::string>& nodes);
    void addParts(const std::vector<LumpedPart>& parts, const std::vector<std::string>& nodes,
                  const char* inductorStem);
    void addPair(const CoupledTube& pair, const std::vector<std::string>& first,
                 const std::vector<std::string>& second);

private:
    void addLine(const TrackTube& tube, const Strip& strip, const std::string& ports,
                 const std::string& model, const std::vector<std::string>& widths);

    const Board& board_;
    bool isLit_;
    std::set<std::string> used_{"field", "front", "back", "gnd", "theta", "phi", "psi"};
    int lines_ = 0;
    int parts_ = 0;
};

/// The subcircuit `name`, whose pin "field" exposes the side of `peak`, and `name`_sides, which has
/// the lit body. The angles of `peak` are the defaults of both.
std::string withFreeAngles(const std::string& name, const SpiceWriter& body, const BandPeak& peak);

} // namespace fieldline
