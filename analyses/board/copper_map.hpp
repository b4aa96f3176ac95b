#pragma once

#include "formats/kicad/board.hpp"

#include <memory>

namespace fieldline {

/// Finds a board's pours by place, and knows which are planes. Holes of up to 3 mm, the clearances
/// of single pins and vias, count as copper unless they merge: a return current flows round them.
class CopperMap {
public:
    /// Keeps a reference to `board`.
    explicit CopperMap(const Board& board);
    CopperMap(const CopperMap&) = delete;
    CopperMap& operator=(const CopperMap&) = delete;
    ~CopperMap();

    /// Filled copper that reaches a pad of its net: itself, or through vias, tracks and other
    /// pours.
    [[nodiscard]] bool isConnected(const Pour& pour) const;

    /// Connected, and no mere sliver.
    [[nodiscard]] bool isPlane(const Pour& pour) const;

    /// Of copper that floats, and of a sketch. That has a pour of ground, but no pour reaches a
    /// pad; then every filled pour with a net counts as connected.
    [[nodiscard]] std::vector<std::string> warnings() const;

    /// The pours that cover a point, planes or not.
    [[nodiscard]] std::vector<const Pour*> at(int layer, Point point) const;

    /// Null if there is none.
    [[nodiscard]] const Pour* planeAt(int layer, Point point) const;

    /// The filled pours of a net whose true copper, without any hole, a shape touches.
    [[nodiscard]] std::vector<const Pour*> touching(const Shape& shape, std::size_t net) const;

    /// The filled pours of its net and layer that it overlaps or abuts. Of two such pours, at least
    /// one names the other.
    [[nodiscard]] std::vector<const Pour*> touching(const Pour& pour) const;

    struct Crossing {
        double share; ///< of the way
        const Pour* pour;
        const std::vector<Point>* ring;
        std::size_t side; ///< from this point of the ring to the next
    };

    /// Where a straight way crosses the border of a pour, in no order.
    [[nodiscard]] std::vector<Crossing> crossings(int layer, Point from, Point to) const;

    /// To the nearest border of a plane; at most `reach`.
    [[nodiscard]] double distanceToPlane(int layer, Point point, double reach) const;

    struct Hole {
        const Pour* pour;
        const std::vector<Point>* ring;
    };

    /// The small holes that may reach into some bounds.
    [[nodiscard]] std::vector<Hole> holesWithin(int layer, const Bounds& bounds) const;

    /// The border of a filled pour as closed rings, without the small holes but with the slots that
    /// they merge into. Outer rings turn left, and openings right.
    [[nodiscard]] static std::vector<std::vector<Point>> rings(const Pour& pour);

private:
    struct Layer;
    struct Piece;

    [[nodiscard]] const Piece& pieceOf(const Pour& pour) const;
    void addLayer(int index);
    void findConnections();

    const Board& board_;
    std::vector<Piece> pieces_; ///< one for each pour
    std::vector<Layer> layers_;
    bool assumesConnections_ = false;
};

} // namespace fieldline
