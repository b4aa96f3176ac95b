#include "models/sheet/moment_matrix.hpp"

#include <map>

namespace fieldline {
namespace {

constexpr double sheetConductivity = 5.8e7; // S/m
/// About this share of the field between near conductors lies in the substrate.
constexpr double substrateFilling = 0.5;

template <typename Kernel>
SingleMatrix staticKernel(const std::vector<Patch>& rows, const std::vector<Patch>& columns,
                          const Kernel& kernel) {
    const bool isSymmetric = &rows == &columns;
    SingleMatrix values(std::ssize(rows), std::ssize(columns));
    for (Index j = 0; j < values.cols(); ++j) {
        for (Index i = 0; i < values.rows(); ++i) {
            values(i, j) = isSymmetric && i < j ? values(j, i)
                                                : static_cast<float>(kernel(rows[i], columns[j]));
        }
    }
    return values;
}

double inFreeSpace(const Patch& first, const Patch& second) {
    return meanInverseDistance(first, second, std::abs(first.height - second.height));
}

SingleMatrix chargeKernel(const std::vector<Patch>& rows, const std::vector<Patch>& columns,
                          const Substrate& substrate) {
    std::map<std::pair<double, double>, std::vector<ImageCharge>> imagesByHeights;
    const auto depthOf = [&](double height) {
        return std::clamp(substrate.sheetDepth - height, 0.0, substrate.thickness);
    };
    return staticKernel(rows, columns, [&](const Patch& first, const Patch& second) {
        std::vector<ImageCharge>& images = imagesByHeights[{first.height, second.height}];
        if (images.empty()) {
            images = imagesIn(substrate, depthOf(first.height), depthOf(second.height));
        }
        const double direct = inFreeSpace(first, second);
        const double apart = std::abs(first.height - second.height);
        double inSlab = 0;
        for (const ImageCharge& image : images) {
            const bool isDirect = std::abs(image.apart - apart) < 1e-9;
            inSlab +=
                image.share * (isDirect ? direct : meanInverseDistance(first, second, image.apart));
        }
        return std::lerp(direct, inSlab, first.substrateShare * second.substrateShare);
    });
}

/// What retardation adds between many patches and one: (exp(-jkR) - 1) / R.
class Retardation {
public:
    Retardation(const std::vector<Patch>& patches, double wavenumber)
        : wavenumber_(static_cast<float>(wavenumber)), origin_(patches.front().centre),
          values_(std::ssize(patches), 6) {
        for (Index i = 0; i < values_.rows(); ++i) {
            values_.row(i) = valuesOf(patches[i]);
        }
    }

    // The imaginary part is that of points, and so radiates the power of the far field. The real
    // part takes the patches' mean distance, and a form that keeps its digits at a low frequency.
    void evaluate(const Patch& other) {
        const Eigen::Array<float, 1, 6> own = valuesOf(other);
        squared_ = (values_.leftCols(3).rowwise() - own.head(3)).square().rowwise().sum() + 1e-20F;
        distance_ = squared_.sqrt();
        imaginary = -(wavenumber_ * distance_).sin() / distance_;
        distance_ = (squared_ + values_.col(3) + own(3)).sqrt();
        real = -2 * (wavenumber_ / 2 * distance_).sin().square() / distance_;
        alignment = values_.col(4) * own(4) + values_.col(5) * own(5);
    }

    Eigen::ArrayXf real;
    Eigen::ArrayXf imaginary;
    Eigen::ArrayXf alignment; ///< m . m

private:
    [[nodiscard]] Eigen::Array<float, 1, 6> valuesOf(const Patch& patch) const {
        const Point place = patch.centre - origin_;
        const Point moment = patch.moment();
        return Eigen::Array<double, 1, 6>(place.x, place.y, patch.height, patch.spread(), moment.x,
                                          moment.y)
            .cast<float>();
    }

    float wavenumber_;
    Point origin_;
    Eigen::Array<float, Eigen::Dynamic, 6> values_;
    Eigen::ArrayXf squared_;
    Eigen::ArrayXf distance_;
};

} // namespace

BasisFunction::Leg MomentMesh::addCurrent(const Patch& patch) {
    currents.push_back(patch);
    return {std::ssize(currents) - 1};
}

MomentMatrix::MomentMatrix(const MomentMesh& rows, const MomentMesh& columns,
                           const Substrate& substrate)
    : rows_(rows), columns_(columns),
      betweenCharges_(chargeKernel(rows.charges, columns.charges, substrate)),
      betweenCurrents_(staticKernel(rows.currents, columns.currents, inFreeSpace)),
      lossAngle_(static_cast<float>(substrateFilling * substrate.lossTangent)) {}

// The charges' terms cancel round a loop, and must do so in double precision: at a low frequency
// the currents' terms are smaller by (k cell)^2.
ComplexMatrix MomentMatrix::at(double omega) const {
    const double wavenumber = omega / lightSpeed;
    Retardation charges(rows_.charges, wavenumber);
    Retardation currents(rows_.currents, wavenumber);
    ComplexVector potential(betweenCharges_.rows());
    ComplexVector flux(betweenCurrents_.rows());
    ComplexMatrix matrix(rows_.size(), columns_.size());
    for (Index j = 0; j < matrix.cols(); ++j) {
        const BasisFunction& source = columns_.basis[j];
        potential.setZero();
        for (const auto& [charge, sign] : {std::pair{source.to, 1.0}, {source.from, -1.0}}) {
            charges.evaluate(columns_.charges[charge]);
            const auto steady = betweenCharges_.col(charge).array().cast<double>();
            potential.real().array() += sign * (steady + charges.real.cast<double>());
            potential.imag().array() +=
                sign * (lossAngle_ * steady + charges.imaginary.cast<double>());
        }
        flux.setZero();
        for (const BasisFunction::Leg& leg : source.legs) {
            currents.evaluate(columns_.currents[leg.current]);
            currents.alignment *= static_cast<float>(leg.sense * square(wavenumber));
            currents.real += betweenCurrents_.col(leg.current).array();
            flux.real().array() += (currents.alignment * currents.real).cast<double>();
            flux.imag().array() += (currents.alignment * currents.imaginary).cast<double>();
        }
        for (Index i = 0; i < matrix.rows(); ++i) {
            const BasisFunction& test = rows_.basis[i];
            Complex entry = potential(test.to) - potential(test.from);
            for (const BasisFunction::Leg& leg : test.legs) {
                entry -= leg.sense * flux(leg.current);
            }
            matrix(i, j) = entry;
        }
    }
    if (&rows_ == &columns_) {
        addImpedances(matrix, omega);
    }
    return matrix;
}

// The skin's resistance, with the current on both faces.
void MomentMatrix::addImpedances(ComplexMatrix& matrix, double omega) const {
    const double perSquare = std::sqrt(omega * mu0 / (2 * sheetConductivity)) / 2;
    for (Index i = 0; i < matrix.rows(); ++i) {
        Complex impedance = rows_.basis[i].part.at(omega);
        for (const BasisFunction::Leg& leg : rows_.basis[i].legs) {
            const Patch& patch = rows_.currents[leg.current];
            impedance += perSquare * patch.length / patch.width;
        }
        matrix(i, i) += currentPerUnknown(omega) * impedance;
    }
}

} // namespace fieldline
