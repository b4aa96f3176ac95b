#include "formats/spice/fitted_subcircuit.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

/// Each inner node has 1 ohm to ground, so that its voltage is the sum of the currents into it.
/// Values keep all their digits: a blocking mode is a difference of one part in 10^10.
class SummingNodes {
public:
    void addNode(const std::string& node, double resistance = 1) {
        text_ += fmt::format("R{0} {0} 0 {1}\n", node, resistance);
    }

    void addCapacitor(const std::string& node, double capacitance) {
        text_ += fmt::format("C{0} {0} 0 {1}\n", node, capacitance);
    }

    void feed(const std::string& node, const std::string& control, double gain) {
        if (gain != 0) {
            text_ += fmt::format("Gfl_{0}_{1} 0 {0} {1} 0 {2}\n", node, control, gain);
        }
    }

    [[nodiscard]] const std::string& text() const { return text_; }

private:
    std::string text_;
};

std::string numbered(char letter, Index index) {
    return fmt::format("{}{}", letter, index + 1);
}

/// The states x' = A x + b u that the node `input` drives. Returns their nodes.
std::vector<std::string> addStates(SummingNodes& nodes, const Poles& poles,
                                   const std::string& input, Index group) {
    const Matrix a = poles.stateMatrix();
    const Vector b = poles.input();
    std::vector<std::string> states(a.rows());
    for (Index k = 0; k < a.rows(); ++k) {
        states[k] = fmt::format("x{}_{}", group + 1, k + 1);
    }
    for (Index k = 0; k < a.rows(); ++k) {
        const double time = -1 / a(k, k);
        nodes.addNode(states[k]);
        nodes.addCapacitor(states[k], time);
        nodes.feed(states[k], input, b(k) * time);
        for (Index other = 0; other < a.rows(); ++other) {
            nodes.feed(states[k], states[other], other == k ? 0 : a(k, other) * time);
        }
    }
    return states;
}

/// What one mode's incident wave reflects through the states.
void addReflections(SummingNodes& nodes, const RationalModel& model, Index mode) {
    const std::vector<std::string> states =
        addStates(nodes, model.poles, numbered('a', mode), mode);
    for (std::size_t k = 0; k < states.size(); ++k) {
        for (Index row = 0; row < model.atDc.rows(); ++row) {
            nodes.feed(numbered('b', row), states[k], model.residues[k](row, mode));
        }
    }
}

} // namespace

// With the waves a and b of the modes T in volts:  a = T'v - b,  b = S a,  i = (v - 2 T b) / R.
std::string fittedSubcircuit(const PartFit& fit, const std::string& name) {
    const Matrix& modes = fit.dc.modes;
    const Matrix direct = fit.model.at(HUGE_VAL).real();
    SummingNodes nodes;
    std::string pins;
    for (Index port = 0; port < modes.rows(); ++port) {
        const std::string pin = numbered('p', port);
        pins += " " + pin;
        nodes.addNode(pin, fit.reference);
        for (Index mode = 0; mode < modes.cols(); ++mode) {
            nodes.feed(pin, numbered('b', mode), 2 * modes(port, mode) / fit.reference);
        }
    }
    for (Index mode = 0; mode < modes.cols(); ++mode) {
        const std::string incident = numbered('a', mode);
        const std::string reflected = numbered('b', mode);
        nodes.addNode(incident);
        nodes.addNode(reflected);
        nodes.feed(incident, reflected, -1);
        for (Index other = 0; other < modes.rows(); ++other) {
            nodes.feed(incident, numbered('p', other), modes(other, mode));
            nodes.feed(reflected, numbered('a', other), direct(mode, other));
        }
        if (fit.model.isDynamic(mode)) {
            addReflections(nodes, fit.model, mode);
        }
    }
    return fmt::format("* Each pin is a port, against node 0. The nodes a and b carry the incident "
                       "and reflected\n* waves, and x the states. Do not round the values.\n"
                       ".subckt {0}{1}\n{2}.ends {0}\n",
                       name, pins, nodes.text());
}

std::string fittedSubcircuit(const TransferFit& fit, const std::string& name) {
    SummingNodes nodes;
    const std::vector<std::string> states = addStates(nodes, fit.poles, "in", 0);
    const Vector direct = -fit.residues * fit.poles.statesAtDc();
    std::string pins;
    for (Index row = 0; row < fit.residues.rows(); ++row) {
        const std::string pin = numbered('p', row);
        pins += " " + pin;
        nodes.addNode(pin);
        nodes.feed(pin, "in", direct(row));
        for (Index k = 0; k < fit.residues.cols(); ++k) {
            nodes.feed(pin, states[k], fit.residues(row, k));
        }
    }
    return fmt::format(
        "* The pins p follow the pin \"in\", and must not be loaded. The nodes x are "
        "the states.\n* Do not round the values.\n"
        ".subckt {0} in{1}\n{2}.ends {0}\n",
        name, pins, nodes.text());
}

} // namespace fieldline
