#pragma once

#include "models/transient/step.hpp"

#include <cstddef>
#include <memory>
#include <memory_resource>
#include <vector>

namespace fieldline {

/// How to read a waveform at some delay: weights for four successive samples, the oldest first.
struct Stencil {
    std::array<double, 4> weights{};
    std::size_t age = 0; ///< of the newest of them; 0 is the open step's own, unknown sample

    [[nodiscard]] double presentWeight() const { return age == 0 ? weights[3] : 0; }
};

/// The recent time points of one transient, which starts from rest at time zero. All of a circuit's
/// lines share one. A delay shorter than the step reaches into the open step, so needs no shorter
/// one.
class Timeline {
public:
    explicit Timeline(double longestStep);

    /// Keeps enough of the past for this delay.
    void cover(double delay);

    /// Opens a step, in place of the open one if that was not accepted.
    void open(double time);

    /// `corner` marks a point where a source's slope may jump.
    void accept(bool corner);

    [[nodiscard]] const Step& step() const { return steps_.back(); }

    /// True if steps have long been even, so that last step's stencils up to `delay` still hold.
    [[nodiscard]] bool isSteadyOver(double delay) const { return evenFor_ > delay; }

    /// Degree 2 never gains energy on even steps, so it suits waves that circulate. The search
    /// starts where `stencil` was.
    void locate(double delay, int degree, Stencil& stencil) const;

    /// For the small, fixed state of its lines. Kept together, a thousand lines' state streams
    /// through the processor's cache. Nothing is freed before the timeline.
    [[nodiscard]] std::pmr::memory_resource* memory() const { return memory_.get(); }

private:
    std::shared_ptr<std::pmr::memory_resource> memory_ =
        std::make_shared<std::pmr::monotonic_buffer_resource>();
    std::vector<Step> steps_;
    double span_ = 0;
    double evenSince_ = 0;
    double evenFor_ = 0;
    int smoothPoints_ = 1;
    bool isOpen_ = false;
};

} // namespace fieldline
