#include "analyses/board/load_cases.hpp"

#include <algorithm>

namespace fieldline {
namespace {

/// Pads that drive together.
using Driver = std::vector<std::size_t>;

std::vector<Driver> driversOf(const NetCircuit& circuit) {
    std::vector<Driver> drivers;
    std::vector<bool> isTaken(circuit.pads.size());
    for (std::size_t port = circuit.ports(); port-- > 0;) {
        Driver driver = circuit.padsOf(port);
        std::erase_if(driver, [&](std::size_t pad) {
            return circuit.pads[pad].loads.size() < 2 || isTaken[pad];
        });
        for (const std::size_t pad : driver) {
            isTaken[pad] = true;
        }
        if (!driver.empty()) {
            drivers.push_back(driver);
        }
    }
    return drivers;
}

/// Each is the farthest from the middle of all, and from those before it.
std::vector<Driver> farthestApart(const Board& board, const NetCircuit& circuit,
                                  std::vector<Driver> drivers, std::size_t count) {
    const auto placeOf = [&](std::size_t pad) {
        return board.land(circuit.pads[pad].pad).centre;
    };
    Point middle;
    for (std::size_t pad = 0; pad < circuit.pads.size(); ++pad) {
        middle = middle + 1.0 / double(circuit.pads.size()) * placeOf(pad);
    }
    std::vector<Driver> chosen;
    const auto clearance = [&](const Driver& driver) {
        double least = chosen.empty() ? norm(placeOf(driver.front()) - middle) : HUGE_VAL;
        for (const Driver& other : chosen) {
            least = std::min(least, norm(placeOf(driver.front()) - placeOf(other.front())));
        }
        return least;
    };
    while (chosen.size() < count && !drivers.empty()) {
        const auto next = std::ranges::max_element(drivers, {}, clearance);
        chosen.push_back(*next);
        drivers.erase(next);
    }
    return chosen;
}

void appendCopper(NetModel& whole, NetModel model) {
    const auto shift = [&](Index& node) {
        node += node == groundNode ? 0 : whole.nodes;
    };
    for (TrackTube& tube : model.tubes) {
        shift(tube.from);
        shift(tube.to);
        whole.tubes.push_back(std::move(tube));
    }
    for (LumpedPart& part : model.parts) {
        shift(part.nodes.positive);
        shift(part.nodes.negative);
        whole.parts.push_back(part);
    }
    whole.nodes += model.nodes;
}

double lengthOfTubes(const NetModel& model) {
    double length = 0;
    for (const TrackTube& tube : model.tubes) {
        length += tube.route().length();
    }
    return length;
}

} // namespace

std::vector<LoadChoice> likelyWorstCases(const Board& board, const NetCircuit& circuit) {
    constexpr std::size_t mostLoneDrivers = 6;
    const std::vector<Driver> drivers = driversOf(circuit);
    const LoadChoice listening(circuit.pads.size(), 0);
    const auto withDriving = [&](const std::vector<Driver>& driving) {
        LoadChoice choice = listening;
        for (const Driver& driver : driving) {
            for (const std::size_t pad : driver) {
                choice[pad] = 1;
            }
        }
        return choice;
    };
    std::vector<LoadChoice> cases{listening};
    for (const Driver& driver : farthestApart(board, circuit, drivers, mostLoneDrivers)) {
        cases.push_back(withDriving({driver}));
    }
    if (drivers.size() > 1) {
        cases.push_back(withDriving(drivers));
    }
    return cases;
}

NetModel joinedCopper(const Board& board, const NetCircuit& circuit, std::vector<NetModel> models) {
    NetModel whole;
    whole.net = circuit.nets.front();
    whole.ports.resize(circuit.pads.size());
    double deservingExcess = 0; // m
    for (NetModel& model : models) {
        // A net that is no tree of lines, such as a pour, is one node.
        model.nodes = std::max<Index>(model.nodes, 1);
        for (std::size_t i = 0; i < circuit.pads.size(); ++i) {
            const CircuitPad& pad = circuit.pads[i];
            if (pad.pad.net == model.net) {
                const auto own = std::ranges::find(model.ports, pad.name, &Port::pad);
                Port& port = whole.ports[i];
                port = own != model.ports.end() ? *own : Port{pad.name};
                port.node += static_cast<int>(whole.nodes);
                port.place = board.land(pad.pad).centre;
                port.footprint = pad.footprint;
            }
        }
        deservingExcess += (model.deservesFigure ? 1 : -1) * lengthOfTubes(model);
        appendCopper(whole, std::move(model));
    }
    whole.deservesFigure = deservingExcess > 0;
    return whole;
}

LoadCase loadCaseOf(const NetCircuit& circuit, const NetModel& copper, const LoadChoice& choice) {
    LoadCase loads{copper.nodes};
    for (std::size_t i = 0; i < circuit.pads.size(); ++i) {
        const CircuitPad& pad = circuit.pads[i];
        Index pin = copper.ports[i].node;
        if (!pad.inSeries.isOpen()) {
            pin = loads.nodes++;
            pad.inSeries.addTo(loads, {copper.ports[i].node, pin});
        }
        pad.loads[choice[i]].impedance.addTo(loads, {pin});
        loads.ports.push_back({pin});
    }
    for (const auto& [positive, negative] : circuit.pairs) {
        loads.ports.push_back({loads.ports[positive].positive, loads.ports[negative].positive});
    }
    for (const CircuitElement& element : circuit.elements) {
        element.impedance.addTo(loads,
                                {copper.ports[element.first].node,
                                 element.second ? copper.ports[*element.second].node : groundNode});
    }
    return loads;
}

Victim victimOf(const Board& board, const NetCircuit& circuit, std::vector<NetModel> models) {
    Victim victim{joinedCopper(board, circuit, std::move(models))};
    for (const LoadChoice& choice : circuit.cases) {
        victim.cases.push_back(loadCaseOf(circuit, victim.copper, choice));
    }
    return victim;
}

} // namespace fieldline
