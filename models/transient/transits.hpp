#pragma once

#include "models/transient/history.hpp"
#include "models/transient/transit.hpp"

namespace fieldline {

/// Runs each mode's Transit in time, on two waveforms. Arrays hold all modes of the first, then
/// all modes of the second.
class Transits {
public:
    Transits(const std::vector<Transit>& transits, std::span<const double> resting,
             Timeline& timeline);

    /// After this, output = known + gain * input, with one gain for each mode.
    void open(const Timeline& timeline, double* known, double* gain);
    void accept(const Step& step, const double* inputs);

private:
    /// An AllPass as input - depth v, with x' = w v and v' = w (input - x - 2 damping v).
    class Filter {
    public:
        using Pair = std::array<double, 2>;

        Filter(AllPass shape, Pair resting)
            : shape_(shape), depth_(4 * shape.damping * shape.share), x_(resting) {}

        /// Turns `known` and `gain` of the input into those of the output.
        void open(const Step& step, Pair& known, double& gain);

        /// Turns the input into the output.
        void accept(const Step& step, Pair& values);

    private:
        AllPass shape_;
        double depth_;
        double lead_ = 0;
        double turn_ = 0; ///< w over the step's rate
        double scale_ = 0;
        Pair x_;
        Pair v_{};
        Pair slopeX_{};
        Pair slopeV_{};
        Pair knownX_{};
        Pair knownV_{};
    };

    struct Mode {
        double delay = 0;
        Stencil stencil;
        Filter::Pair delayed{};
        std::vector<Filter> filters;
    };

    std::pmr::vector<Mode> modes_;
    History history_;
};

} // namespace fieldline
