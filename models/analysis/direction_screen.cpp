#include "models/analysis/direction_screen.hpp"

#include "models/bounds.hpp"

// A fast form of ReceivingPattern, for the many ports and frequencies of a board.
//
// A current of 1 A into a port leaves two waves on each tube, a exp(-gamma x) from the near end and
// b exp(-gamma (length - x)) from the far end. By reciprocity, the port's response to a plane wave
// is
//     -2 Y / gamma * (a P+ + b P-),    summed over the tubes,
// where P+ and P- are the patterns of a unit wave in either sense. Only a and b depend on the port,
// so the patterns are evaluated once for all ports.
//
// Over a straight segment, the wave w(x) and the field's phase e(x) = exp(-j k . r) are both
// exponentials, and their product integrates to a difference between its ends:
//     P+- = sum over segments of  +-coupling (w e at the start - w e at the end) / (1 +- n
//     sin(theta) along).
// Here n = k / beta stands for j k / gamma, which neglects the loss in that one factor, and the
// coupling is that of plane_wave.hpp, with the magnetic height times +-n.
//
// Directions are rows of single-precision arrays, real and imaginary parts apart, so that the
// processor takes several at a time.
namespace fieldline {
namespace {

using Values = Eigen::ArrayXf;

/// The directions to look in, as the horizontal part of one's unit vector. The second half is
/// opposite to the first.
struct Fan {
    Values x;
    Values y;
    double spacing = 0;
};

// Rings of directions, a little under a lobe apart. Lobes have one width in this plane; the
// outermost ring is denser, since the denominator above changes most near grazing.
Fan fanFor(double electricalRadius, double fineness) {
    const double spacing = 1.5 / fineness / (electricalRadius + 2.5);
    const int rings = static_cast<int>(std::ceil(1 / spacing));
    std::vector<float> x;
    std::vector<float> y;
    for (int ring = 1; ring <= rings; ++ring) {
        const double sine = (ring - 0.5) / (rings - 0.5);
        const double density = ring == rings ? 1.5 : 1;
        const int count = 4 * static_cast<int>(std::ceil(density * pi / 2 * sine / spacing));
        for (int i = 0; i < count / 2; ++i) {
            x.push_back(static_cast<float>(sine * std::cos(2 * pi * i / count)));
            y.push_back(static_cast<float>(sine * std::sin(2 * pi * i / count)));
        }
    }
    const auto size = static_cast<Index>(x.size());
    const Eigen::Map<Values> halfX(x.data(), size);
    const Eigen::Map<Values> halfY(y.data(), size);
    Fan fan{Values(2 * size), Values(2 * size), spacing};
    fan.x << halfX, -halfX;
    fan.y << halfY, -halfY;
    return fan;
}

/// Columns: the real and imaginary part of tm, then of te.
using Patterns = Eigen::Array<float, Eigen::Dynamic, 4>;

/// P+ and P- of one tube after another, in arrays that are allocated once.
class LinePatterns {
public:
    LinePatterns(const Fan& fan, Point centre, double wavenumber)
        : fan_(fan), centre_(centre), wavenumber_(wavenumber),
          sine_((fan.x.square() + fan.y.square()).sqrt()),
          cosine_((1 - sine_.square()).max(0).sqrt()), headingX_(fan.x / sine_),
          headingY_(fan.y / sine_) {}

    void evaluate(const Layout& layout, Complex gamma) {
        const Conductor& conductor = layout.conductors.front();
        const auto electric = static_cast<float>(conductor.electricHeight);
        const auto ratio = static_cast<float>(wavenumber_ / gamma.imag());
        const auto magnetic = static_cast<float>(conductor.magneticHeight) * ratio;
        for (Patterns& sense : senses) {
            sense.setZero(sine_.size(), 4);
        }
        moveTo(layout.route.segments().front().start);
        for (const Segment& segment : layout.route.segments()) {
            moveTo(segment.end());
            const auto x = static_cast<float>(segment.direction.x);
            const auto y = static_cast<float>(segment.direction.y);
            along_ = headingX_ * x + headingY_ * y;
            across_ = headingY_ * x - headingX_ * y;
            for (const float sign : {1.0F, -1.0F}) {
                const double start =
                    sign > 0 ? segment.position : layout.route.length() - segment.position;
                const std::complex<float> first(std::exp(-gamma * start));
                const std::complex<float> last(std::exp(-gamma * (start + sign * segment.length)));
                scale_ = sign / (1 + sign * ratio * sine_ * along_);
                real_ = scale_ * (first.real() * startReal_ - first.imag() * startImaginary_ -
                                  last.real() * endReal_ + last.imag() * endImaginary_);
                imaginary_ = scale_ * (first.real() * startImaginary_ + first.imag() * startReal_ -
                                       last.real() * endImaginary_ - last.imag() * endReal_);
                scale_ = tmCoupling(sine_, along_, electric, sign * magnetic);
                Patterns& sum = senses[sign > 0 ? 0 : 1];
                sum.col(0) += scale_ * real_;
                sum.col(1) += scale_ * imaginary_;
                scale_ = teCoupling(cosine_, across_, sign * magnetic);
                sum.col(2) += scale_ * real_;
                sum.col(3) += scale_ * imaginary_;
            }
        }
    }

    std::array<Patterns, 2> senses;

private:
    /// The end of the last segment becomes the start, and e at `corner` the end.
    void moveTo(Point corner) {
        startReal_.swap(endReal_);
        startImaginary_.swap(endImaginary_);
        const Point phase = -wavenumber_ * (corner - centre_);
        scale_ = static_cast<float>(phase.x) * fan_.x + static_cast<float>(phase.y) * fan_.y;
        const Index half = scale_.size() / 2;
        endReal_.resize(2 * half);
        endImaginary_.resize(2 * half);
        endReal_.head(half) = scale_.head(half).cos();
        endImaginary_.head(half) = scale_.head(half).sin();
        endReal_.tail(half) = endReal_.head(half);
        endImaginary_.tail(half) = -endImaginary_.head(half);
    }

    const Fan& fan_;
    Point centre_;
    double wavenumber_;
    Values sine_, cosine_, headingX_, headingY_;
    Values startReal_, startImaginary_, endReal_, endImaginary_;
    Values along_, across_, scale_, real_, imaginary_;
};

/// sum += near P+ + far P-
void addWeighted(Patterns& sum, const std::array<Patterns, 2>& senses, std::complex<float> near,
                 std::complex<float> far) {
    const auto& [a, b] = senses;
    for (const int real : {0, 2}) {
        sum.col(real) += near.real() * a.col(real) - near.imag() * a.col(real + 1) +
                         far.real() * b.col(real) - far.imag() * b.col(real + 1);
        sum.col(real + 1) += near.real() * a.col(real + 1) + near.imag() * a.col(real) +
                             far.real() * b.col(real + 1) + far.imag() * b.col(real);
    }
}

/// The square of Polarised::greatest(), in each direction.
Values powerOf(const Patterns& response) {
    const Values tm = response.col(0).square() + response.col(1).square();
    const Values te = response.col(2).square() + response.col(3).square();
    const Values cross = response.col(0) * response.col(2) + response.col(1) * response.col(3);
    return (tm + te) / 2 + (((tm - te) / 2).square() + cross.square()).sqrt();
}

/// The form above needs one conductor on its route, no risers, and a wave slower than the field.
bool suitsScreen(const NetworkSolver& solver, std::size_t tube) {
    const Layout& layout = *solver.network().tubes[tube].layout;
    return solver.scalar(tube) != nullptr && layout.riser == 0 &&
           layout.conductors.front().offset == 0 &&
           solver.omega() / lightSpeed < 0.999 * solver.scalar(tube)->gamma.imag();
}

constexpr double screenGain = 1e4; // keeps fourth powers of microvolts within single precision

/// Each port's response in each of a fan's directions, times screenGain.
struct Screen {
    Fan fan;
    std::vector<Patterns> responses; ///< none if nothing lies on the face
};

/// None if a tube does not suit the screen.
std::optional<Screen> screenOf(std::span<const SolvedPort> ports, int face, double fineness) {
    const NetworkSolver& solver = *ports.front().solver;
    const std::vector<Tube>& tubes = solver.network().tubes;
    Bounds bounds;
    for (std::size_t i = 0; i < tubes.size(); ++i) {
        if (tubes[i].liesOn(face)) {
            if (!suitsScreen(solver, i)) {
                return std::nullopt;
            }
            bounds.include(tubes[i].layout->route.corners());
        }
    }
    if (bounds.isEmpty()) {
        return Screen{};
    }
    const double wavenumber = solver.omega() / lightSpeed;
    Screen screen{fanFor(wavenumber * norm(bounds.size()) / 2, fineness)};
    LinePatterns patterns(screen.fan, bounds.centre(), wavenumber);
    std::vector<std::vector<Complex>> voltages(ports.size());
    std::ranges::transform(ports, voltages.begin(),
                           [](const SolvedPort& one) { return one.solver->voltages(one.port); });
    screen.responses.assign(ports.size(), Patterns::Zero(screen.fan.x.size(), 4));
    for (std::size_t i = 0; i < tubes.size(); ++i) {
        if (tubes[i].liesOn(face)) {
            const NetworkSolver::ScalarTube& solved = *solver.scalar(i);
            patterns.evaluate(*tubes[i].layout, solved.gamma);
            const Complex scale = -2 * screenGain * solved.admittance / solved.gamma;
            for (std::size_t port = 0; port < ports.size(); ++port) {
                const auto [a, b] =
                    solved.waves(voltages[port][tubes[i].near[0]], voltages[port][tubes[i].far[0]]);
                addWeighted(screen.responses[port], patterns.senses, std::complex<float>(scale * a),
                            std::complex<float>(scale * b));
            }
        }
    }
    return screen;
}

} // namespace

std::vector<double> screenPorts(const NetworkSolver& solver, std::span<const NodePair> ports,
                                int face) {
    std::vector<SolvedPort> solved;
    solved.reserve(ports.size());
    for (const NodePair port : ports) {
        solved.push_back({&solver, port});
    }
    return screenPorts(solved, face);
}

std::vector<double> screenPorts(std::span<const SolvedPort> ports, int face) {
    std::vector<double> greatest(ports.size());
    if (ports.empty()) {
        return greatest;
    }
    if (const std::optional<Screen> screen = screenOf(ports, face, 1)) {
        std::ranges::transform(screen->responses, greatest.begin(), [](const Patterns& response) {
            return std::sqrt(double(powerOf(response).maxCoeff())) / screenGain;
        });
    } else {
        std::ranges::transform(ports, greatest.begin(), [&](const SolvedPort& one) {
            return worstCase(one.solver->receivingPattern(one.port, face), Directions::all)
                .greatest;
        });
    }
    return greatest;
}

WorstCase screenedWorstCase(const NetworkSolver& solver, NodePair port, int face) {
    constexpr double fineness = 2;
    constexpr float lowestRival = 0.85F; // of the power; the finer screen falls short by less
    constexpr int mostLobes = 4;
    const ReceivingPattern pattern = solver.receivingPattern(port, face);
    const std::optional<Screen> screen =
        screenOf(std::array{SolvedPort{&solver, port}}, face, fineness);
    if (!screen) {
        return worstCase(pattern, Directions::all);
    }
    WorstCase best;
    if (screen->responses.empty()) {
        return best;
    }
    const Fan& fan = screen->fan;
    const auto lobeWidth = static_cast<float>(1.6 * fan.spacing);
    Values power = powerOf(screen->responses.front());
    const float least = lowestRival * power.maxCoeff();
    Index at = 0;
    for (int lobe = 0; lobe < mostLobes && power.maxCoeff(&at) >= least; ++lobe) {
        const double sine = std::min(std::hypot(fan.x(at), fan.y(at)), 1.0F);
        const WorstCase top = topOfLobe(pattern, std::asin(sine), std::atan2(fan.y(at), fan.x(at)));
        best = top.greatest > best.greatest ? top : best;
        const Values squaredDistance = (fan.x - fan.x(at)).square() + (fan.y - fan.y(at)).square();
        power = (squaredDistance < lobeWidth * lobeWidth).select(-1, power);
    }
    return best;
}

} // namespace fieldline
