#pragma once

#include "gridrisk/dynamics/emergency.hpp"
#include "gridrisk/dynamics/starting_flow.hpp"

#include <catch2/catch.hpp>

namespace gridrisk::testing {

/// A synthetic grid under construction. Buses, branches and units count from 0, on a base of 100 MVA.
struct GridSketch {
    Network network;
    PerGenerator<MachineData> machines;
    DynamicsSettings settings;

    void bus(double load_mw = 0, double load_mvar = 0) {
        Bus& added = network.buses.emplace_back();
        added.number = network.buses.count();
        added.load_mw = load_mw;
        added.load_mvar = load_mvar;
    }

    Branch& line(int from, int to, double reactance_pu, double rating_mva = 0) {
        Branch& added = network.branches.emplace_back();
        added.from = BusIndex{from};
        added.to = BusIndex{to};
        added.reactance_pu = reactance_pu;
        added.rate_a_mw = rating_mva;
        return added;
    }

    /// The first unit's bus is the reference.
    MachineData& unit(int at, double output_mw, double max_mw, double voltage_pu = 1) {
        Bus& home = network.buses[BusIndex{at}];
        if (home.type == BusType::load) {
            home.type = network.generators.empty() ? BusType::reference : BusType::generator;
        }
        Generator& added = network.generators.emplace_back();
        added.bus = BusIndex{at};
        added.output_mw = output_mw;
        added.max_mw = max_mw;
        added.voltage_setpoint_pu = voltage_pu;
        return machines.emplace_back(typical_machine(added, network.base_mva, {}));
    }

    /// A bus that holds its voltage and its angle, whatever flows.
    void infinite_bus(int at) {
        MachineData& machine = unit(at, 0, 1000);
        network.generators.back().min_mw = -1000;
        machine.model = MachineModel::classical;
        machine.base_mva = 100;
        machine.inertia_s = 0;
        machine.xd_transient_pu = 1e-6;
    }

    DynamicGrid build() const {
        Network solved = network;
        REQUIRE(solve_starting_flow(solved, false).converged);
        return make_dynamic_grid(solved, machines, settings);
    }
};

/// A ring of six buses with a chord, a phase shifter, three flux-decay machines and a classical one.
inline GridSketch ring() {
    GridSketch sketch;
    sketch.bus();
    sketch.bus(120, 40);
    sketch.bus(20, 5);
    sketch.bus(140, 45);
    sketch.bus();
    sketch.bus(90, 30);
    for (int from = 0; from < 6; ++from) {
        Branch& line = sketch.line(from, (from + 1) % 6, 0.08 + 0.01 * from, 130);
        line.resistance_pu = 0.01;
        line.charging_pu = 0.04;
    }
    Branch& shifter = sketch.line(0, 3, 0.2, 130);
    shifter.tap = 0.98;
    shifter.shift_rad = 0.03;
    sketch.unit(0, 130, 260, 1.03);
    sketch.unit(2, 80, 140, 1.02);
    sketch.unit(2, 40, 70, 1.02).model = MachineModel::classical;
    sketch.unit(4, 120, 220, 1.02);
    sketch.settings.recovery = {Recovery{4, 0.3, 1.7}, Recovery{3, 1, 2.4}};
    return sketch;
}

inline Disturbance trip(double time_s, GridElement element) {
    return {time_s, EventKind::trip, element};
}

inline std::vector<Disturbance> fault(int bus, double time_s, double duration_s, double reactance_pu) {
    const GridElement element = GridElement::bus(BusIndex{bus});
    return {{time_s, EventKind::fault, element, reactance_pu},
            {time_s + duration_s, EventKind::clear, element, reactance_pu}};
}

inline GridElement branch_at(int index) {
    return GridElement::branch(BranchIndex{index});
}

inline GridElement unit_at(int index) {
    return GridElement::generator(GeneratorIndex{index});
}

} // namespace gridrisk::testing
