// At rest, the q axis lies along V + j Xq I. The rest follows from setting each derivative in
// machine_equations.hpp to 0.

#include "gridrisk/dynamics/dynamic_grid.hpp"

#include "gridrisk/flow/ac_violations.hpp"

namespace gridrisk {
namespace {

constexpr double infinite_inertia_s = 1e9;
constexpr double field_corner_pu = 0.1;
constexpr double turbine_corner_pu = 0.01;

double inverse_or_zero(double value) {
    return value > 0 ? 1 / value : 0;
}

Machine make_machine(const MachineData& data, double system_base_mva, double frequency_hz) {
    const bool has_field = data.model == MachineModel::flux_decay;
    const bool has_exciter = has_field && data.exciter_gain > 0;
    return {.size = data.base_mva / system_base_mva,
            .acceleration = frequency_hz / (2 * (data.inertia_s > 0 ? data.inertia_s : infinite_inertia_s)),
            .damping_per_hz = data.damping_pu / frequency_hz,
            .damper_per_hz = data.damper_pu / frequency_hz,
            .governor_per_hz = inverse_or_zero(data.droop_pu * frequency_hz),
            .d_admittance = 1 / data.xd_transient_pu,
            .q_admittance = 1 / (has_field ? data.xq_pu : data.xd_transient_pu),
            .reaction_pu = has_field ? data.xd_pu - data.xd_transient_pu : 0,
            .field_rate = has_field ? 1 / data.field_time_s : 0,
            .exciter_gain = has_exciter ? data.exciter_gain : 0,
            .exciter_rate = has_exciter ? 1 / data.exciter_time_s : 0,
            .turbine_rate = 1 / data.turbine_time_s,
            .field_limit = {data.min_field_pu, data.max_field_pu, field_corner_pu},
            .turbine_limit = {data.min_turbine_mw / data.base_mva, data.max_turbine_mw / data.base_mva,
                              turbine_corner_pu}};
}

/// The power is on the machine's base.
MachineState state_at_rest(const Machine& machine, Complex voltage, Complex power) {
    const Complex current = std::conj(power / voltage);
    const double turn = std::arg(1.0 + Complex(0, 1 / machine.q_admittance) * current / voltage);
    const Complex to_axes = std::polar(1.0, std::numbers::pi / 2 - std::arg(voltage) - turn);
    const double id = (current * to_axes).real();
    const double flux = (voltage * to_axes).imag() + id / machine.d_admittance;
    return {turn, 0, flux, flux + machine.reaction_pu * id, power.real()};
}

void widen(SoftLimit& limit, double value) {
    limit.least = std::min(limit.least, value);
    limit.most = std::max(limit.most, value);
}

void add_machine(DynamicGrid& grid, GeneratorIndex generator, const MachineData& data) {
    const Generator& unit = grid.network.generators[generator];
    Machine machine = make_machine(data, grid.network.base_mva, grid.settings.frequency_hz);
    machine.generator = generator;
    machine.bus = unit.bus;
    const Complex voltage = grid.initial.voltage[unit.bus];
    MachineState state =
        state_at_rest(machine, voltage, Complex(unit.output_mw, unit.output_mvar) / data.base_mva);
    state.angle_rad += grid.network.buses[unit.bus].angle_rad; // Unlike arg(V), this does not wrap.
    widen(machine.field_limit, state.field_pu);
    widen(machine.turbine_limit, state.torque_pu);

    grid.machine_of[generator] = grid.machine_count();
    grid.machines.push_back(machine);
    grid.initial.machines.push_back(state);
    grid.initial.online.push_back(1);
    grid.initial.controls.push_back(std::abs(voltage) +
                                    state.field_pu * inverse_or_zero(machine.exciter_gain));
    grid.initial.controls.push_back(state.torque_pu);
}

void add_load(DynamicGrid& grid, BusIndex index) {
    const Bus& bus = grid.network.buses[index];
    grid.load_of[index] = grid.load_count();
    grid.loads.push_back({index,
                          {bus.load_mw / grid.network.base_mva, bus.load_mvar / grid.network.base_mva},
                          load_voltage(bus.voltage_pu).value});
    grid.total_load_pu += std::max(0.0, grid.loads.back().nominal_pu[0]);
    grid.initial.loads.push_back({});
    grid.initial.controls.push_back(1);
}

/// Each bus's shunt is whatever balances it exactly.
PerBus<Complex> balancing_shunts(const DynamicGrid& grid) {
    const GridState& state = grid.initial;
    PerBus<Complex> surplus(state.voltage.size());
    for (int index = 0; const Machine& machine : grid.machines) {
        surplus[machine.bus] +=
            MachinePoint(machine, state.machines[index++], {state.voltage[machine.bus]}).injection();
    }
    for (int index = 0; const Load& load : grid.loads) {
        surplus[load.bus] -=
            LoadPoint(load, grid.settings.recovery, state.loads[index++].data(), state.voltage[load.bus])
                .current();
    }
    for (const BranchIndex index : grid.network.branches.indices()) {
        if (const Branch& branch = grid.network.branches[index]; state.closed[index] != 0) {
            const BranchAdmittance y = branch_admittance(branch);
            const Complex from = state.voltage[branch.from];
            const Complex to = state.voltage[branch.to];
            surplus[branch.from] -= y.from_from * from + y.from_to * to;
            surplus[branch.to] -= y.to_from * from + y.to_to * to;
        }
    }
    for (const BusIndex bus : surplus.indices()) {
        surplus[bus] = state.is_live(bus) ? surplus[bus] / state.voltage[bus] : 0;
    }
    return surplus;
}

} // namespace

double DynamicGrid::rating_pu(BranchIndex branch) const {
    return limit_mva(network.branches[branch], settings.rating) / network.base_mva;
}

DynamicGrid make_dynamic_grid(Network network, const PerGenerator<MachineData>& data,
                              const DynamicsSettings& settings) {
    DynamicGrid grid;
    grid.network = std::move(network);
    grid.settings = settings;
    GridState& state = grid.initial;
    for (const Bus& bus : grid.network.buses) {
        state.voltage.push_back(bus.in_service() ? std::polar(bus.voltage_pu, bus.angle_rad) : 0);
    }
    state.fault_susceptance.resize(state.voltage.size());
    for (const Branch& branch : grid.network.branches) {
        state.closed.push_back(branch.in_service && state.is_live(branch.from) ? 1 : 0);
    }
    grid.machine_of.assign(grid.network.generators.size(), DynamicGrid::none);
    for (const GeneratorIndex generator : grid.network.generators.indices()) {
        if (const Generator& unit = grid.network.generators[generator];
            unit.in_service && state.is_live(unit.bus)) {
            add_machine(grid, generator, data[generator]);
        }
    }
    grid.load_of.assign(state.voltage.size(), DynamicGrid::none);
    for (const BusIndex index : grid.network.buses.indices()) {
        if (const Bus& bus = grid.network.buses[index];
            state.is_live(index) && (bus.load_mw != 0 || bus.load_mvar != 0)) {
            add_load(grid, index);
        }
    }
    grid.shunt = balancing_shunts(grid);
    return grid;
}

} // namespace gridrisk
