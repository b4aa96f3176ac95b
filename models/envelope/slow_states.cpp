#include "models/envelope/slow_states.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace fieldline {
namespace {

/// A kick on an inductor, in A, for each volt of one on a capacitor.
constexpr double amperesPerVolt = 1e-2;
/// V. No node moves further under a nudge, so that junctions stay linear.
constexpr double linearSwing = 1e-3;
/// What a slow state keeps of its value from one slot to the next, at least.
constexpr double leastRetention = 0.1;
/// Less than this share of a response is put down to the states that are known already.
constexpr double leastNewShare = 3e-3;
/// Over its mean, as a resonance at a third of the carrier's frequency has it.
constexpr double mostRinging = 0.3;

bool isBareNode(const EnergyStore& store) {
    return store.kind == EnergyStore::Kind::node;
}

/// Gaussian elimination, with one kick for each column that it needs.
class StateSelection {
public:
    StateSelection(const std::vector<EnergyStore>& stores, const KickTest& test, double nudge)
        : stores_(stores), test_(test), units_(std::ssize(stores)), tried_(stores.size()) {
        Vector all(units_.size());
        for (Index i = 0; i < units_.size(); ++i) {
            const bool isInductor = at(i).kind == EnergyStore::Kind::inductor;
            units_(i) = nudge * (isInductor ? amperesPerVolt : 1);
            // Uneven, so that neighbours do not cancel.
            all(i) = units_(i) * (0.5 + std::fmod(std::numbers::phi * static_cast<double>(i), 1));
        }
        whole_ = test(all);
        unexplained_ = whole_;
        while (const std::optional<Index> store = nextSuspect()) {
            tryStore(*store);
        }
    }

    [[nodiscard]] const std::vector<Index>& chosen() const { return chosen_; }

    /// The kick that moves the k-th chosen store, and with it those that follow it.
    [[nodiscard]] Vector direction(std::size_t k) const {
        const Index own = chosen_[k];
        Vector kick = Vector::Zero(units_.size());
        for (Index i = 0; i < kick.size() && !isBareNode(at(own)); ++i) {
            const bool follows = !isBareNode(at(i)) && std::ranges::count(chosen_, i) == 0;
            kick(i) = follows ? followers(k)(i) : 0;
        }
        kick(own) = 1;
        return kick * units_(own);
    }

private:
    [[nodiscard]] const EnergyStore& at(Index i) const {
        return stores_[static_cast<std::size_t>(i)];
    }

    /// All stores where the k-th chosen one is 1, and the other chosen ones are 0.
    [[nodiscard]] const Vector& followers(std::size_t k) const { return basis_[k].first; }

    /// A node's capacitance may be a million times its guess.
    [[nodiscard]] double leastResponse(Index i) const {
        return units_(i) * (isBareNode(at(i)) ? 1e-6 : square(leastRetention));
    }

    [[nodiscard]] bool remembers(Index i, const KickResponse& response,
                                 const KickResponse& rest) const {
        const double left = std::abs(rest.first(i));
        return left > std::max(leastResponse(i), leastNewShare * std::abs(response.first(i))) &&
               std::abs(rest.second(i)) > leastRetention * left;
    }

    /// The one with the most energy that is not explained yet; bare nodes come last.
    [[nodiscard]] std::optional<Index> nextSuspect() const {
        std::optional<Index> suspect;
        std::pair<bool, double> most{false, 0};
        for (Index i = 0; i < units_.size(); ++i) {
            const std::pair rank{!isBareNode(at(i)), at(i).size * square(unexplained_.first(i))};
            if (!tried_[static_cast<std::size_t>(i)] && rank > most &&
                remembers(i, whole_, unexplained_)) {
                suspect = i;
                most = rank;
            }
        }
        return suspect;
    }

    static void eliminate(KickResponse& response, const KickResponse& pivot, Index store) {
        const double share = response.first(store);
        response.first -= share * pivot.first;
        response.second -= share * pivot.second;
    }

    void tryStore(Index store) {
        tried_[static_cast<std::size_t>(store)] = true;
        const KickResponse response = test_(units_(store) * Vector::Unit(units_.size(), store));
        KickResponse rest = response;
        for (std::size_t k = 0; k < chosen_.size(); ++k) {
            eliminate(rest, basis_[k], chosen_[k]);
        }
        // A resonance near the carrier leaks into the means too, but is no slow state.
        const bool rings = response.ringing.size() > 0 &&
                           response.ringing(store) > mostRinging * std::abs(rest.first(store));
        if (rings || !remembers(store, response, rest)) {
            return;
        }
        const double own = rest.first(store);
        rest.first /= own;
        rest.second /= own;
        for (KickResponse& earlier : basis_) {
            eliminate(earlier, rest, store);
        }
        eliminate(unexplained_, rest, store);
        chosen_.push_back(store);
        basis_.push_back(std::move(rest));
    }

    const std::vector<EnergyStore>& stores_;
    const KickTest& test_;
    Vector units_;
    std::vector<bool> tried_;
    KickResponse whole_; ///< to a kick on all stores at once
    KickResponse unexplained_;
    std::vector<Index> chosen_;
    std::vector<KickResponse> basis_;
};

/// Scales the kick until it moves the nodes by about the linear swing: the more, the less
/// round-off there is in the rates of the slowest states.
KickResponse respondLinearly(const KickTest& test, Vector& kick, double leastNudge) {
    const double boost = linearSwing / leastNudge;
    kick *= std::max(boost / 2, 1.0);
    KickResponse response = test(kick);
    const double swing = response.outputs.cwiseAbs().maxCoeff();
    if (swing > 4 * linearSwing && boost > 2) {
        kick *= std::max(linearSwing / swing, 1 / boost);
        response = test(kick);
    }
    return response;
}

} // namespace

// With the kicks D, their responses Z1, Z2 and Y give A = (Z2 - Z1) Z1^-1 and C = Y Z1^-1. At the
// instant of the kick, two slots before Z1, the states were (I + A)^-2 Z1.
SlowStates findSlowStates(const std::vector<EnergyStore>& stores, const KickTest& test,
                          double leastNudge) {
    const StateSelection selection(stores, test, leastNudge);
    SlowStates slow{selection.chosen()};
    const auto size = std::ssize(slow.stores);
    Matrix kicks(std::ssize(stores), size);
    Matrix first(size, size);
    Matrix second(size, size);
    Matrix outputs;
    for (Index j = 0; j < size; ++j) {
        Vector kick = selection.direction(static_cast<std::size_t>(j));
        const KickResponse response = respondLinearly(test, kick, leastNudge);
        outputs.conservativeResize(response.outputs.size(), size);
        kicks.col(j) = kick;
        first.col(j) = response.first(slow.stores);
        second.col(j) = response.second(slow.stores);
        outputs.col(j) = response.outputs;
    }
    slow.model = {Matrix::Zero(size + 1, size + 1), Matrix::Zero(outputs.rows(), size + 1),
                  Vector::Ones(size + 1)};
    slow.kicks = kicks;
    if (size > 0) {
        const Matrix perState = inverse(first);
        const Matrix jacobian = (second - first) * perState;
        const Matrix retention = Matrix::Identity(size, size) + jacobian;
        slow.kicks = kicks * perState * retention * retention;
        slow.model.jacobian.topLeftCorner(size, size) = jacobian;
        slow.model.outputs.leftCols(size) = outputs * perState;
        for (Index j = 0; j < size; ++j) {
            const Index store = slow.stores[static_cast<std::size_t>(j)];
            const bool isBare = isBareNode(stores[static_cast<std::size_t>(store)]);
            slow.model.nudges(j) = std::abs(isBare ? first(j, j) : kicks(store, j));
        }
    }
    return slow;
}

} // namespace fieldline
