#include "gridrisk/dynamics/switching.hpp"

#include <map>

namespace gridrisk {
namespace {

/// Less than this of a load is what rounding leaves of shedding it all in steps.
constexpr double negligible_factor = 1e-9;

double served_mw(const DynamicGrid& grid, const GridState& state, BusIndex bus) {
    const int load = grid.load_of[bus];
    if (load == DynamicGrid::none || !grid.loads[load].can_be_shed() || !state.is_live(bus)) {
        return 0;
    }
    return state.controls[grid.load_control(load)] * grid.network.buses[bus].load_mw;
}

} // namespace

void Switching::log(EventKind kind, EventCause cause, GridElement element, double mw) {
    log_.push_back({time_s_, kind, cause, element, mw});
}

void Switching::apply(const Disturbance& disturbance) {
    if (disturbance.kind == EventKind::trip) {
        trip(disturbance.element, EventCause::scenario);
        return;
    }
    const BusIndex bus{disturbance.element.index};
    state_.fault_susceptance[bus] +=
        (disturbance.kind == EventKind::fault ? -1 : 1) / disturbance.fault_reactance_pu;
    if (state_.is_live(bus)) {
        log(disturbance.kind, EventCause::scenario, disturbance.element);
    }
}

void Switching::apply(const RelayAction& action) {
    if (action.element.kind == GridElement::Kind::load) {
        shed(BusIndex{action.element.index}, action.share, action.cause);
    } else {
        trip(action.element, action.cause);
    }
}

void Switching::trip(GridElement element, EventCause cause) {
    using enum GridElement::Kind;
    if (element.kind == bus) {
        trip_bus(BusIndex{element.index}, cause);
    } else if (element.kind == branch) {
        trip_branch(BranchIndex{element.index}, cause);
    } else if (element.kind == generator) {
        trip_generator(GeneratorIndex{element.index}, cause);
    } else {
        shed(BusIndex{element.index}, 1, cause);
    }
}

void Switching::trip_bus(BusIndex bus, EventCause cause) {
    for (const BranchIndex index : grid_.network.branches.indices()) {
        if (const Branch& branch = grid_.network.branches[index]; branch.from == bus || branch.to == bus) {
            trip_branch(index, cause);
        }
    }
    for (const Machine& machine : grid_.machines) {
        if (machine.bus == bus) {
            trip_generator(machine.generator, cause);
        }
    }
}

void Switching::trip_branch(BranchIndex index, EventCause cause) {
    if (state_.closed[index] == 0) {
        return;
    }
    state_.closed[index] = 0;
    const Branch& branch = grid_.network.branches[index];
    const BranchPower power =
        branch_power(branch_admittance(branch), state_.voltage[branch.from], state_.voltage[branch.to]);
    log(EventKind::trip, cause, GridElement::branch(index),
        std::abs(power.from.real()) * grid_.network.base_mva);
}

void Switching::trip_generator(GeneratorIndex generator, EventCause cause) {
    const int machine = grid_.machine_of[generator];
    if (machine == DynamicGrid::none || state_.online[machine] == 0) {
        return;
    }
    state_.online[machine] = 0;
    log(EventKind::trip, cause, GridElement::generator(generator),
        state_.machines[machine].torque_pu * grid_.machines[machine].size * grid_.network.base_mva);
}

void Switching::shed(BusIndex bus, double share, EventCause cause) {
    if (grid_.load_of[bus] == DynamicGrid::none || !state_.is_live(bus)) {
        return;
    }
    double& factor = state_.controls[grid_.load_control(grid_.load_of[bus])];
    const double left = factor - share < negligible_factor ? 0 : factor - share;
    if (left < factor) {
        log(left > 0 ? EventKind::shed : EventKind::trip, cause, GridElement::load(bus),
            (factor - left) * grid_.network.buses[bus].load_mw);
    }
    factor = left;
}

void Switching::log_separation(const Dae& before, const Dae& after) {
    struct Part {
        BusIndex first_bus{};
        int buses = 0;
        double load_mw = 0;
    };
    std::map<int, std::map<int, Part>> parts_by_old_island;
    for (const Dae::LiveBus& was : before.buses()) {
        const double load_mw = served_mw(grid_, state_, was.bus);
        if (const Dae::LiveBus* now = after.find(was.bus); now == nullptr) {
            log(EventKind::dark, EventCause::separation, GridElement::bus(was.bus), load_mw);
        } else {
            Part& part =
                parts_by_old_island[was.centre_at].try_emplace(now->centre_at, Part{was.bus}).first->second;
            ++part.buses;
            part.load_mw += load_mw;
        }
    }
    for (auto& [old_island, parts] : parts_by_old_island) {
        parts.erase(std::ranges::max_element(parts, {}, [](const auto& each) { return each.second.buses; }));
        for (const auto& [island, part] : parts) {
            log(EventKind::island, EventCause::separation, GridElement::bus(part.first_bus), part.load_mw);
        }
    }
}

Damage assess_damage(const DynamicGrid& grid, const GridState& state) {
    const auto lost = [](const auto& before, const auto& after) {
        return static_cast<std::int32_t>(std::ranges::count(before, 1) - std::ranges::count(after, 1));
    };
    Damage damage{lost(grid.initial.closed, state.closed), lost(grid.initial.online, state.online)};

    for (const BusIndex bus : grid.network.buses.indices()) {
        const double before_mw = served_mw(grid, grid.initial, bus);
        const double after_mw = served_mw(grid, state, bus);
        damage.buses += grid.initial.is_live(bus) && !state.is_live(bus) ? 1 : 0;
        damage.loads += before_mw > 0 && after_mw == 0 ? 1 : 0;
        damage.load_mw += before_mw - after_mw;
    }
    damage.load_share =
        damage.load_mw > 0 ? damage.load_mw / (grid.total_load_pu * grid.network.base_mva) : 0;
    return damage;
}

} // namespace gridrisk
