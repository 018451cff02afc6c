#pragma once

#include "gridrisk/dynamics/load_equations.hpp"
#include "gridrisk/dynamics/machine_data.hpp"
#include "gridrisk/dynamics/machine_equations.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <tuple>

namespace gridrisk {

struct DynamicsSettings {
    double frequency_hz = 60;
    PerPart<Recovery> recovery{};
    Rating rating = Rating::c;
    double tolerance = 1e-6; ///< Of the integrator, both relative and absolute.
};

/// All that changes in a simulation. What is de-energised or off line keeps its last state, and is not used
/// again.
struct GridState {
    PerBus<Complex> voltage;          ///< 0 at a de-energised bus.
    PerBus<double> fault_susceptance; ///< Of the faults that are on.
    PerBranch<std::uint8_t> closed;   ///< Not if its ends are de-energised.
    std::vector<std::uint8_t> online; ///< By machine.
    std::vector<MachineState> machines;
    std::vector<PerPart<double>> loads;
    std::vector<double> controls; ///< Set-points and load factors, as `DynamicGrid` orders them.

    bool is_live(BusIndex bus) const { return voltage[bus] != Complex(); }

    static auto members(auto& self) {
        return std::tie(self.voltage, self.fault_susceptance, self.closed, self.online, self.machines,
                        self.loads, self.controls);
    }
};

/// All that stays the same in a simulation.
struct DynamicGrid {
    static constexpr int none = -1;

    Network network;
    DynamicsSettings settings;
    std::vector<Machine> machines;
    std::vector<Load> loads;
    double total_load_pu = 0;     ///< Of those that can be shed.
    PerGenerator<int> machine_of; ///< Or `none`.
    PerBus<int> load_of;          ///< Or `none`.
    /// The bus's own, with its HVDC terminals and what is left of the power flow's mismatch.
    PerBus<Complex> shunt;
    GridState initial; ///< At rest.

    int machine_count() const { return static_cast<int>(machines.size()); }
    int load_count() const { return static_cast<int>(loads.size()); }

    static int voltage_control(int machine) { return 2 * machine; }
    static int power_control(int machine) { return 2 * machine + 1; }
    int load_control(int load) const { return 2 * machine_count() + load; }

    /// Infinite if the branch has none, or is not monitored.
    double rating_pu(BranchIndex branch) const;
};

/// The network holds a solved power flow, with a voltage of 0 at each de-energised bus. Limits are widened
/// where that flow lies beyond them.
DynamicGrid make_dynamic_grid(Network network, const PerGenerator<MachineData>& data,
                              const DynamicsSettings& settings);

} // namespace gridrisk
