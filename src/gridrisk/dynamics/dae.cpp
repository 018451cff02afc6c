#include "gridrisk/dynamics/dae.hpp"

#include "gridrisk/grid/topology.hpp"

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

} // namespace gridrisk
