#pragma once

#include "analyses/board/copper_map.hpp"

#include <map>

namespace fieldline {

/// Finds where one net's tracks, vias, pads and pours touch. A vertex is a place on a layer; a node
/// is the vertices that are one point of the circuit; an island is all that is joined in any way.
class Junctions {
public:
    /// A track, and its vertices by their share of its length.
    struct Strand {
        Track track;
        std::map<double, int> vertices;
    };

    Junctions(const Board& board, std::size_t net, const CopperMap& copper);

    [[nodiscard]] const std::vector<Strand>& strands() const { return strands_; }

    /// A land's vertex on each layer that uses it.
    [[nodiscard]] const std::map<int, int>& verticesOf(std::size_t land) const {
        return landVertices_[land];
    }

    [[nodiscard]] const std::map<const Pour*, int>& pourVertices() const { return pourVertices_; }

    [[nodiscard]] int node(int vertex) { return rootOf(nodes_, vertex); }

    [[nodiscard]] int island(int vertex) { return rootOf(islands_, vertex); }

    /// The net's filled pours that are on an island with a pad.
    [[nodiscard]] std::vector<const Pour*> poursWithPads();

private:
    static int rootOf(std::vector<int>& parents, int vertex);

    int newVertex();
    int vertexOn(Strand& strand, double share);
    int vertexOf(std::size_t land, int layer);
    void link(int first, int second);
    void merge(int first, int second);

    void addTracks();
    void joinCentreLines();
    void joinLandToTracks(std::size_t index);
    void joinLands();
    void joinLooseEnds();
    void joinJumpers(const Board& board, std::size_t net);
    void joinPours(const Board& board, std::size_t net, const CopperMap& copper);

    const Net& net_;
    std::vector<Strand> strands_;
    std::vector<std::map<int, int>> landVertices_;
    std::map<const Pour*, int> pourVertices_;
    std::vector<int> nodes_;
    std::vector<int> islands_;
};

/// Junctions takes a time that grows with the square of a net's tracks and lands.
bool isTooLargeToJoin(const Net& net);

bool isOnPour(const Land& land, const Pour& pour, const CopperMap& copper);

/// A net's filled pours that reach a pad. Of a net that is too large to join, those that touch a
/// pad or a via.
std::vector<const Pour*> connectedPours(const Board& board, std::size_t net,
                                        const CopperMap& copper);

} // namespace fieldline
