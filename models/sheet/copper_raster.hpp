#pragma once

#include "models/algebra.hpp"
#include "models/sheet/return_copper.hpp"

#include <cstdint>

namespace fieldline {

/// The return copper in square pixels, whose rows follow most of its edges. A board that is turned
/// therefore has the same pixels.
class CopperRaster {
public:
    /// Throws InputError if there is no copper.
    explicit CopperRaster(const ReturnCopper& copper);

    [[nodiscard]] int columns() const { return static_cast<int>(pixels_.rows()); }

    [[nodiscard]] int rows() const { return static_cast<int>(pixels_.cols()); }

    [[nodiscard]] double pitch() const { return pitch_; }

    /// The direction of a row.
    [[nodiscard]] Point axis() const { return axis_; }

    /// False outside the raster.
    [[nodiscard]] bool isCopper(int column, int row) const {
        return column >= 0 && row >= 0 && column < columns() && row < rows() &&
               pixels_(column, row) != 0;
    }

    /// Between the board's coordinates and the raster's, in which pixel (0, 0) spans 0 to 1.
    [[nodiscard]] Point toRaster(Point point) const;
    [[nodiscard]] Point toBoard(Point point) const;

private:
    void fill(const ReturnCopper::Area& area);
    void draw(const ReturnCopper::Trace& trace);

    Point axis_;
    Point origin_;
    double pitch_ = 1;
    Eigen::Matrix<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic> pixels_;
};

} // namespace fieldline
