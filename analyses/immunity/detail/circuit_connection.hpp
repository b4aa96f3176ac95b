#pragma once

#include "analyses/immunity/circuit_under_test.hpp"
#include "models/envelope/modulation.hpp"

#include <fmt/core.h>

#include <charconv>

namespace fieldline {

/// The sources that kick the stores have this name, and then the store's number.
inline constexpr std::string_view kickPrefix = "ifl_kick";

inline std::string commandFor(const TransientCard& card) {
    return fmt::format("tran {} {} {} {} {}", card.printStep, card.stop, card.start,
                       card.longestStep, card.initialConditions ? "uic" : "");
}

/// A of a kick from time zero on. A capacitor takes a pulse of charge. An inductor keeps its flux,
/// and the source beside it carries the change of its current from then on.
inline double kickCurrent(const FlatNetlist::Store& store, double change, double time,
                          double duration) {
    return store.kind == 'l' ? change * smoothStep(time / duration)
                             : change * store.size * slotWindow(time / duration) / duration;
}

/// Feeds a drive to the plugin or to the source, for as long as it lives.
class CircuitUnderTest::Connection {
public:
    Connection(CircuitUnderTest& circuit, Drive drive, Controls controls = {})
        : circuit_(circuit), drive_(std::move(drive)), controls_(std::move(controls)) {
        Overrides& overrides = circuit.session_.overrides();
        overrides.stop = false;
        overrides.user = this;
        circuit.session_.supplySources(
            [this](std::string_view name, double time) { return sourceValue(name, time); });
        if (controls_.longestStep) {
            overrides.longestStep = [](void* self, double time) {
                return static_cast<Connection*>(self)->controls_.longestStep(time);
            };
        }
        if (circuit.injection_) {
            return;
        }
        if (circuit.isPulse_ && !controls_.replay) {
            overrides.fieldScale = valueAt(0, 0);
            return;
        }
        drive_ = controls_.replay ? controls_.replay : drive_;
        overrides.waveform = [](void* self, int line, double time) {
            return static_cast<Connection*>(self)->valueAt(line, time);
        };
    }

    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    ~Connection() {
        Session& session = circuit_.session_;
        session.overrides().waveform = nullptr;
        session.overrides().longestStep = nullptr;
        session.overrides().fieldScale = 1;
        session.overrides().stop = false;
        session.supplySources(nullptr);
        session.onPoint = nullptr;
    }

private:
    [[nodiscard]] double valueAt(int line, double time) const {
        return drive_ ? drive_(line, time) : 0;
    }

    [[nodiscard]] double chargingCurrent(std::size_t store, double time) const {
        return circuit_.startCharges_.empty()
                   ? 0
                   : kickCurrent(circuit_.stores_[store], circuit_.startCharges_[store], time,
                                 circuit_.chargingTime_);
    }

    [[nodiscard]] double sourceValue(std::string_view name, double time) const {
        if (name.starts_with(kickPrefix)) {
            std::size_t store = 0;
            std::from_chars(name.data() + kickPrefix.size(), name.data() + name.size(), store);
            circuit_.iterations_ += store == 0 ? 1 : 0;
            return chargingCurrent(store, time) +
                   (controls_.kick ? controls_.kick(store, time) : 0);
        }
        const std::optional<SourceInjection>& injection = circuit_.injection_;
        if (!injection || name.ends_with("fl_replay")) {
            const bool replays = injection && controls_.replay && name == injection->replay();
            return replays ? controls_.replay(0, time) : 0;
        }
        return name == injection->control() ? valueAt(0, time) : injection->neutralValue();
    }

    CircuitUnderTest& circuit_;
    Drive drive_;
    Controls controls_;
};

} // namespace fieldline
