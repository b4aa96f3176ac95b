#include "models/sheet/face_samples.hpp"

#include <algorithm>
#include <utility>

namespace fieldline {
namespace {

/// A cell whose share is less than this counts as if it had the field of the sample's own place.
constexpr double leastShare = 1.5e-3;

/// The potential of a cell at the plane less that at the conductor, scaled so that an endless
/// plane sums to one.
class HeightKernel {
public:
    HeightKernel(const Substrate& substrate, double conductorDepth, double planeDepth)
        : images_(imagesIn(substrate, planeDepth, planeDepth)) {
        for (const ImageCharge& image : imagesIn(substrate, planeDepth, conductorDepth)) {
            images_.push_back({-image.share, image.apart});
        }
        for (const ImageCharge& image : images_) {
            endless_ -= 2 * pi * image.share * image.apart;
        }
    }

    [[nodiscard]] double shareOf(const Patch& cell, double area, Point place) const {
        const double squared = dot(cell.centre - place, cell.centre - place);
        const bool isFar = squared > 50 * cell.spread();
        double sum = 0;
        for (const ImageCharge& image : images_) {
            sum += image.share * (isFar ? 1 / std::sqrt(squared + square(image.apart))
                                        : meanInverseDistance(cell, {place}, image.apart));
        }
        return sum * area / endless_;
    }

private:
    std::vector<ImageCharge> images_;
    double endless_ = 0;
};

/// Linear interpolation between the centres of cells.
double tentWeight(const Patch& cell, Point place) {
    const Point way = place - cell.centre;
    return std::max(1 - std::abs(dot(way, cell.axis)) / cell.length, 0.0) *
           std::max(1 - std::abs(dot(way, leftOf(cell.axis))) / cell.width, 0.0);
}

// A cell's current and charge are even, which a conductor that is low beside the cell's size would
// see as steps. So the cells next to it are interpolated instead, the more so the lower it is.
Vector sharesAt(Point place, double height, const HeightKernel& kernel, const SheetMesh& sheet,
                const Vector& tent) {
    Vector shares(sheet.cells());
    double near = 0;
    double outer = 0;
    double faint = 0;
    double size = 0;
    bool isRegular = true;
    for (Index i = 0; i < shares.size(); ++i) {
        const Patch& cell = sheet.moments().charges[i];
        shares(i) = kernel.shareOf(cell, sheet.area(i), place);
        if (tent(i) > 0) {
            near += shares(i);
            size += tent(i) * std::min(cell.length, cell.width);
            isRegular = isRegular && sheet.isRectangle(i);
        } else if (std::abs(shares(i)) < leastShare) {
            faint += std::exchange(shares(i), 0);
        } else {
            outer += shares(i);
        }
    }
    const double resolved = square(height) / (square(height) + square(size / 4));
    if (!isRegular) {
        near = std::lerp(std::max(1 - outer - faint, 0.0), near, resolved);
    }
    const double kept = isRegular ? resolved : 0;
    return (tent.array() > 0).select(kept * shares + ((1 - kept) * near + faint) * tent, shares);
}

std::vector<FaceSample::Share> sharesOf(Point place, double height, double cover,
                                        const SheetMesh& sheet, const Substrate& board) {
    Vector tent(sheet.cells());
    for (Index i = 0; i < tent.size(); ++i) {
        tent(i) = tentWeight(sheet.moments().charges[i], place);
    }
    if (tent.sum() <= 0) {
        tent(sheet.nearestCell(place).first) = 1;
    }
    tent /= tent.sum();
    Substrate substrate{std::max(board.thickness, cover + height), board.permittivity};
    const Vector ofCharge =
        sharesAt(place, height, {substrate, cover, cover + height}, sheet, tent);
    substrate.permittivity = 1;
    const Vector ofCurrent =
        sharesAt(place, height, {substrate, cover, cover + height}, sheet, tent);
    std::vector<FaceSample::Share> shares;
    for (Index i = 0; i < tent.size(); ++i) {
        if (ofCurrent(i) != 0 || ofCharge(i) != 0) {
            shares.push_back(
                {i, static_cast<float>(ofCurrent(i)), static_cast<float>(ofCharge(i))});
        }
    }
    return shares;
}

Point besideRoute(const Route& route, double position, double offset) {
    const auto after = std::ranges::upper_bound(route.segments(), position, {}, &Segment::position);
    const Segment& segment = *std::prev(std::max(after, std::next(route.segments().begin())));
    return segment.at(position - segment.position) + offset * leftOf(segment.direction);
}

// Two Gauss points on each stretch. A piece's moment is its chord, which takes care of bends.
void sampleConductor(const Tube& tube, FaceSample sample, double spacing,
                     std::vector<FaceSample>& samples) {
    const Layout& layout = tube.layout.value();
    const Conductor& conductor = layout.conductors[sample.conductor];
    const double length = layout.route.length();
    const int count =
        length < spacing / 2 ? 1 : 2 * static_cast<int>(std::ceil(length / (2 * spacing)));
    const auto placeAt = [&](double position) {
        const Point seen = besideRoute(layout.route, position, conductor.offset);
        return Point{seen.x, sample.side * seen.y};
    };
    sample.length = length / count;
    sample.magneticHeight = conductor.magneticHeight;
    sample.electricHeight = conductor.electricHeight;
    for (int i = 0; i < count; ++i) {
        const double outwards = count == 1 ? 0 : 1 / std::sqrt(3.0) - 0.5;
        const double position = (i + 0.5 + (i % 2 == 0 ? -outwards : outwards)) * sample.length;
        sample.position = layout.riser + position;
        sample.place = placeAt(position);
        sample.from = placeAt(i * sample.length);
        sample.to = placeAt((i + 1) * sample.length);
        samples.push_back(sample);
    }
}

void addLoops(const std::vector<SmallLoop>& loops, std::span<FaceSample> samples) {
    for (const SmallLoop& loop : loops) {
        SmallLoop& sum = std::ranges::min_element(samples, {}, [&](const FaceSample& sample) {
                             return norm(sample.place - loop.place);
                         })->loops;
        sum.ofCurrent = sum.ofCurrent + loop.ofCurrent;
        sum.ofWave = sum.ofWave + loop.ofWave;
    }
}

} // namespace

// In real numbers, which the compiler takes several at a time.
void FaceSample::takeFields(const SingleComplexMatrix& cellFields,
                            Eigen::Ref<SingleComplexMatrix> sources) const {
    using Parts = Eigen::Map<const Eigen::VectorXf>;
    const Index size = 2 * cellFields.rows();
    const auto field = [&](Index column) {
        return Parts(reinterpret_cast<const float*>(cellFields.col(column).data()), size);
    };
    Eigen::Map<Eigen::VectorXf> flux(reinterpret_cast<float*>(sources.col(0).data()), size);
    Eigen::Map<Eigen::VectorXf> potential(reinterpret_cast<float*>(sources.col(1).data()), size);
    const Point linked = magneticHeight * (to - from) + 2 * loops.ofCurrent;
    sources.setZero();
    for (const Share& share : shares) {
        flux += static_cast<float>(share.ofCurrent * linked.x) * field(3 * share.cell) +
                static_cast<float>(share.ofCurrent * linked.y) * field(3 * share.cell + 1);
        potential += static_cast<float>(share.ofCharge * electricHeight * length) *
                     field(3 * share.cell + 2);
    }
}

// Eight to a wavelength in FR-4, and no coarser than the field changes beside a slot.
double sampleSpacing(double frequency) {
    return std::min(2.8e-3, lightSpeed / frequency / 17);
}

std::vector<FaceSample> sampleLines(const SheetCircuit& circuit, const SheetMesh& sheet,
                                    const Substrate& substrate, double spacing) {
    std::vector<FaceSample> samples;
    for (std::size_t index = 0; index < circuit.lines.tubes.size(); ++index) {
        const Tube& tube = circuit.lines.tubes[index];
        for (Index i = 0; tube.layout && i < tube.line->size(); ++i) {
            const std::size_t first = samples.size();
            sampleConductor(tube,
                            {.tube = index, .conductor = i, .side = tube.face == 0 ? 1.0 : -1.0},
                            spacing, samples);
            const std::span own = std::span(samples).subspan(first);
            for (FaceSample& sample : own) {
                sample.shares = sharesOf(sample.place, tube.layout->conductors[i].height,
                                         tube.layout->cover, sheet, substrate);
            }
            if (index < circuit.loops.size()) {
                addLoops(circuit.loops[index], own);
            }
        }
    }
    return samples;
}

} // namespace fieldline
