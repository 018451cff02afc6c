#include "gridrisk/dynamics/dae.hpp"

#include "gridrisk/grid/topology.hpp"

#include <numeric>
#include <utility>

namespace gridrisk {

Dae::Dae(const DynamicGrid& grid, const GridState& state) : grid_(&grid) {
    place_variables(state, find_live_buses(state));
    connect_branches(state);
    analyse_pattern(state);
}

std::vector<int> Dae::find_live_buses(const GridState& state) {
    const Network& network = grid_->network;
    DisjointSets parts(network.buses.count());
    for (const BranchIndex index : network.branches.indices()) {
        if (state.closed[index] != 0) {
            parts.join(position(network.branches[index].from), position(network.branches[index].to));
        }
    }
    std::vector<int> island_of_part(network.buses.size(), none);
    for (int index = 0; index < grid_->machine_count(); ++index) {
        int& island = island_of_part[parts.find(position(grid_->machines[index].bus))];
        if (state.online[index] != 0 && island == none) {
            island = island_count_++;
        }
    }
    std::vector<int> island_of_live_bus;
    place_.assign(network.buses.size(), none);
    for (const BusIndex bus : network.buses.indices()) {
        if (const int island = island_of_part[parts.find(position(bus))]; island != none) {
            place_[bus] = static_cast<int>(buses_.size());
            buses_.push_back(
                {.bus = bus, .own_admittance = grid_->shunt[bus] + Complex(0, state.fault_susceptance[bus])});
            island_of_live_bus.push_back(island);
        }
    }
    return island_of_live_bus;
}

void Dae::place_variables(const GridState& state, const std::vector<int>& island_of_live_bus) {
    const auto take = [&](int count) { return std::exchange(size_, size_ + count); };
    for (int index = 0; index < grid_->machine_count(); ++index) {
        if (state.online[index] != 0) {
            machines_.push_back({index, take(MachineState::slots)});
        }
    }
    for (int index = 0; index < grid_->load_count(); ++index) {
        if (find(grid_->loads[index].bus) != nullptr) {
            loads_.push_back({index, take(load_parts)});
        }
    }
    differential_size_ = size_;
    for (LiveBus& bus : buses_) {
        bus.at = take(2);
    }
    const int first_centre = take(island_count_);
    for (int index = 0; LiveBus & bus : buses_) {
        bus.centre_at = first_centre + island_of_live_bus[index++];
    }

    const auto attach = [&](auto& element, BusIndex bus) {
        element.bus_at = find(bus)->at;
        element.centre_at = find(bus)->centre_at;
    };
    Vector inertia(island_count_);
    for (LiveMachine& live : machines_) {
        attach(live, grid_->machines[live.machine].bus);
        inertia[live.centre_at - first_centre] += grid_->machines[live.machine].inertia();
    }
    for (LiveMachine& live : machines_) {
        live.weight = grid_->machines[live.machine].inertia() / inertia[live.centre_at - first_centre];
    }
    for (LiveLoad& live : loads_) {
        attach(live, grid_->loads[live.load].bus);
    }
}

void Dae::connect_branches(const GridState& state) {
    for (const BranchIndex index : grid_->network.branches.indices()) {
        const Branch& branch = grid_->network.branches[index];
        if (state.closed[index] == 0 || find(branch.from) == nullptr) {
            continue;
        }
        LiveBus& from = buses_[place_[branch.from]];
        LiveBus& to = buses_[place_[branch.to]];
        const BranchAdmittance admittance = branch_admittance(branch);
        from.own_admittance += admittance.from_from;
        to.own_admittance += admittance.to_to;
        branches_.push_back({index, from.at, to.at, admittance, grid_->rating_pu(index)});
    }
}

Vector Dae::pack(const GridState& state) const {
    Vector y(size_);
    Vector centre_angle(size_);
    for (const LiveMachine& live : machines_) {
        const MachineState& machine = state.machines[live.machine];
        machine.put(&y[live.at]);
        centre_angle[live.centre_at] += live.weight * machine.angle_rad;
        y[live.centre_at] += live.weight * machine.slip_hz;
    }
    for (const LiveMachine& live : machines_) {
        y[live.at + MachineState::angle_slot] -= centre_angle[live.centre_at];
    }
    for (const LiveLoad& live : loads_) {
        std::ranges::copy(state.loads[live.load], &y[live.at]);
    }
    for (const LiveBus& live : buses_) {
        const Complex turned = state.voltage[live.bus] * std::polar(1.0, -centre_angle[live.centre_at]);
        y[live.at] = turned.real();
        y[live.at + 1] = turned.imag();
    }
    return y;
}

void Dae::unpack(ConstSpan y, GridState& state) const {
    for (const LiveMachine& live : machines_) {
        state.machines[live.machine] = MachineState::from(&y[live.at]);
    }
    for (const LiveLoad& live : loads_) {
        std::copy_n(&y[live.at], load_parts, state.loads[live.load].begin());
    }
    std::ranges::fill(state.voltage, Complex());
    for (const LiveBus& live : buses_) {
        state.voltage[live.bus] = voltage(y, live.at);
    }
    std::ranges::fill(state.closed, 0);
    for (const LiveBranch& live : branches_) {
        state.closed[live.branch] = 1;
    }
}

double Dae::loading(ConstSpan y, const LiveBranch& branch) {
    const auto [from, to] =
        branch_power(branch.admittance, voltage(y, branch.from_at), voltage(y, branch.to_at));
    return std::sqrt(std::max(std::norm(from), std::norm(to))) / branch.rating_pu;
}

void Dae::evaluate(ConstSpan y, ConstSpan controls, std::span<double> rates) const {
    std::ranges::fill(rates.subspan(differential_size_), 0.0);
    for (const LiveBus& live : buses_) {
        add_current(rates, live.at, -live.own_admittance * voltage(y, live.at));
    }
    for (const LiveBranch& live : branches_) {
        add_current(rates, live.from_at, -live.admittance.from_to * voltage(y, live.to_at));
        add_current(rates, live.to_at, -live.admittance.to_from * voltage(y, live.from_at));
    }
    for (const LiveMachine& live : machines_) {
        const MachinePoint machine = point(live, y, controls);
        machine.rates().put(&rates[live.at]);
        add_current(rates, live.bus_at, machine.injection());
        rates[live.centre_at] += live.weight * y[live.at + MachineState::slip_slot];
    }
    for (const LiveLoad& live : loads_) {
        const LoadPoint load = point(live, y);
        for (int part = 0; part < load_parts; ++part) {
            rates[live.at + part] = load.rate(part).value;
        }
        add_current(rates, live.bus_at, -controls[grid_->load_control(live.load)] * load.current());
    }
    for (int at = size_ - island_count_; at < size_; ++at) {
        rates[at] -= y[at];
    }
}

// The derivatives of F. Each is given to a function add(row, column, value), always in the same order, so
// that one pass finds the pattern and later ones fill it without searching.

namespace {

using enum MachineState::Slot;

template <class Add>
void add_current_slope(Add& add, int bus_at, int column, Complex slope) {
    add(bus_at, column, slope.imag());
    add(bus_at + 1, column, slope.real());
}

/// For a current out of the bus, of `admittance` times the voltage at `voltage_at`.
template <class Add>
void add_admittance(Add& add, int bus_at, int voltage_at, Complex admittance) {
    add_current_slope(add, bus_at, voltage_at, -admittance);
    add_current_slope(add, bus_at, voltage_at + 1, Complex(admittance.imag(), -admittance.real()));
}

/// The derivatives of the voltage's magnitude by its two parts.
Complex direction(Complex voltage, double magnitude) {
    return magnitude > 0 ? voltage / magnitude : 0;
}

template <class Add>
void add_machine_slopes(Add& add, const Dae::LiveMachine& live, const Machine& machine,
                        const MachinePoint& point, Complex voltage) {
    const auto add_stator = [&](int column, const MachinePoint::StatorSlopes& slopes) {
        add(live.at + slip_slot, column, -machine.acceleration * slopes.power);
        add(live.at + flux_slot, column, -machine.field_rate * machine.reaction_pu * slopes.d_current);
        add_current_slope(add, live.bus_at, column, slopes.injection);
    };
    add_stator(live.at + angle_slot, point.by_angle());
    add_stator(live.at + flux_slot, point.by_flux());
    add_stator(live.bus_at, point.by_real_voltage());
    add_stator(live.bus_at + 1, point.by_imaginary_voltage());

    const Complex field = -point.field_rate_by_setpoint() * direction(voltage, point.voltage_pu());
    add(live.at + field_slot, live.bus_at, field.real());
    add(live.at + field_slot, live.bus_at + 1, field.imag());
    add(live.at + torque_slot, live.at + slip_slot,
        -point.torque_rate_by_setpoint() * machine.governor_per_hz);
}

template <class Add>
void add_load_slopes(Add& add, const Dae::LiveLoad& live, const Load& load, const LoadPoint& point,
                     Complex voltage, double factor) {
    const Complex along = direction(voltage, point.voltage_pu());
    for (int part = 0; part < load_parts; ++part) {
        add(live.at + part, live.bus_at, point.rate(part).slope * along.real());
        add(live.at + part, live.bus_at + 1, point.rate(part).slope * along.imag());
        add_current_slope(add, live.bus_at, live.at + part,
                          -factor * load.nominal_pu[part] * point.current_by_demand(part));
    }
    add_admittance(add, live.bus_at, live.bus_at, factor * point.admittance());
    const Complex by_magnitude = -factor * point.admittance_slope() * voltage;
    add_current_slope(add, live.bus_at, live.bus_at, by_magnitude * along.real());
    add_current_slope(add, live.bus_at, live.bus_at + 1, by_magnitude * along.imag());
}

} // namespace

template <class Add>
void Dae::add_varying_slopes(ConstSpan y, ConstSpan controls, Add add) const {
    for (const LiveMachine& live : machines_) {
        add_machine_slopes(add, live, grid_->machines[live.machine], point(live, y, controls),
                           voltage(y, live.bus_at));
    }
    for (const LiveLoad& live : loads_) {
        add_load_slopes(add, live, grid_->loads[live.load], point(live, y), voltage(y, live.bus_at),
                        controls[grid_->load_control(live.load)]);
    }
}

template <class Add>
void Dae::add_constant_slopes(Add add) const {
    for (const LiveBus& live : buses_) {
        add_admittance(add, live.at, live.at, live.own_admittance);
    }
    for (const LiveBranch& live : branches_) {
        add_admittance(add, live.from_at, live.to_at, live.admittance.from_to);
        add_admittance(add, live.to_at, live.from_at, live.admittance.to_from);
    }
    for (const LiveMachine& live : machines_) {
        const Machine& machine = grid_->machines[live.machine];
        const auto add_own = [&](int row, int column, double value) {
            add(live.at + row, live.at + column, value);
        };
        add_own(angle_slot, angle_slot, 0);
        add_own(angle_slot, slip_slot, 2 * std::numbers::pi);
        add(live.at + angle_slot, live.centre_at, -2 * std::numbers::pi);
        add_own(slip_slot, slip_slot,
                -machine.acceleration * (machine.damping_per_hz + machine.damper_per_hz));
        add_own(slip_slot, torque_slot, machine.acceleration);
        add(live.at + slip_slot, live.centre_at, machine.acceleration * machine.damper_per_hz);
        add_own(flux_slot, flux_slot, -machine.field_rate);
        add_own(flux_slot, field_slot, machine.field_rate);
        add_own(field_slot, field_slot, -machine.exciter_rate);
        add_own(torque_slot, torque_slot, -machine.turbine_rate);
        add(live.centre_at, live.at + slip_slot, live.weight);
    }
    for (const LiveLoad& live : loads_) {
        for (int part = 0; part < load_parts; ++part) {
            add(live.at + part, live.at + part, -1 / grid_->settings.recovery[part].time_s);
        }
    }
    for (int at = size_ - island_count_; at < size_; ++at) {
        add(at, at, -1);
    }
}

void Dae::analyse_pattern(const GridState& state) {
    const Vector y = pack(state);
    std::vector<std::pair<int, int>> places;
    const auto note = [&](int row, int column, double) { places.emplace_back(column, row); };
    add_constant_slopes(note);
    add_varying_slopes(y, state.controls, note);
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());

    pattern_.start.assign(size_ + 1, 0);
    for (const auto& [column, row] : places) {
        ++pattern_.start[column + 1];
        pattern_.row.push_back(row);
    }
    std::partial_sum(pattern_.start.begin(), pattern_.start.end(), pattern_.start.begin());

    const auto entry = [&](int row, int column) {
        const auto rows = pattern_.row.begin();
        return static_cast<int>(
            std::lower_bound(rows + pattern_.start[column], rows + pattern_.start[column + 1], row) - rows);
    };
    constant_values_.resize(places.size());
    add_constant_slopes(
        [&](int row, int column, double value) { constant_values_[entry(row, column)] -= value; });
    add_varying_slopes(y, state.controls,
                       [&](int row, int column, double) { varying_entries_.push_back(entry(row, column)); });
    for (int at = 0; at < differential_size_; ++at) {
        diagonal_entries_.push_back(entry(at, at));
    }
}

void Dae::iteration_matrix(ConstSpan y, ConstSpan controls, double c, std::span<double> values) const {
    std::ranges::copy(constant_values_, values.begin());
    const int* entry = varying_entries_.data();
    add_varying_slopes(y, controls, [&](int, int, double value) { values[*entry++] -= value; });
    for (const int diagonal : diagonal_entries_) {
        values[diagonal] += c;
    }
}

void Dae::add_control_slopes(ConstSpan y, ConstSpan controls, ConstSpan weights, double scale,
                             std::span<double> sums) const {
    for (const LiveMachine& live : machines_) {
        const MachinePoint machine = point(live, y, controls);
        sums[DynamicGrid::voltage_control(live.machine)] +=
            scale * weights[live.at + field_slot] * machine.field_rate_by_setpoint();
        sums[DynamicGrid::power_control(live.machine)] +=
            scale * weights[live.at + torque_slot] * machine.torque_rate_by_setpoint();
    }
    for (const LiveLoad& live : loads_) {
        auto add = [&](int row, int column, double value) { sums[column] += scale * weights[row] * value; };
        add_current_slope(add, live.bus_at, grid_->load_control(live.load), -point(live, y).current());
    }
}

} // namespace gridrisk
