#include "analyses/immunity/detail/model_range.hpp"

#include "analyses/immunity/detail/pulse_shape.hpp"
#include "models/input_error.hpp"
#include "plugin/cards/device.hpp"

#include <fmt/core.h>

namespace fieldline {

double frequencyOfPulse(const CircuitUnderTest& circuit) {
    return std::max(timesOf(circuit.pulse()).frequency, 1 / circuit.pulse().times.back());
}

std::vector<std::string> doubtsOfModelRange(const CircuitUnderTest& circuit,
                                            const ImmunityOptions& options) {
    const double frequency = options.pulse ? frequencyOfPulse(circuit) : options.to;
    std::vector<std::string> doubts;
    DeviceReader reader;
    for (const PlacedLine& line : circuit.lines()) {
        if (!circuit.netlist().isConnected("@" + line.instance)) {
            continue;
        }
        const Device device = reader.read(line.card, line.conductors);
        if (const double limit = frequencyLimitOf(device); frequency > limit) {
            doubts.push_back(fmt::format(
                "the model {} holds up to {}, and {} {}; {}", line.model, showWithUnit(limit, "Hz"),
                options.pulse ? "the pulse's edge is that of" : "the sweep goes to",
                showWithUnit(frequency, "Hz"),
                options.pulse
                    ? "this needs a full-wave solver"
                    : "end it there with --to, and check the rest in a full-wave solver"));
        }
    }
    return doubts;
}

} // namespace fieldline
