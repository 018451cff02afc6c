// A bus whose regulators pass their joint limit is held at it, and regulates again if its voltage ends
// on the side of the set point that they could correct.

#include "gridrisk/flow/ac_bus_roles.hpp"

namespace gridrisk {
namespace {

/// A bus that has left its limit this often stays at it the next time, so that the rounds cannot cycle.
constexpr int most_releases = 3;
constexpr double setpoint_tolerance_pu = 1e-7;

bool is_at_limit(BusRole role) {
    return role == BusRole::at_least_mvar || role == BusRole::at_most_mvar;
}

double held_q(const BusSchedule& schedule, BusRole role) {
    return role == BusRole::at_least_mvar  ? schedule.min_q
           : role == BusRole::at_most_mvar ? schedule.max_q
                                           : 0;
}

void set_role(const FlowLayout& layout, BusIndex bus, BusRole role, NewtonState& state) {
    const BusSchedule& schedule = layout.buses[bus];
    state.given[bus] += Complex(0, held_q(schedule, role) - held_q(schedule, state.role[bus]));
    state.role[bus] = role;
    if (role == BusRole::regulated) {
        state.magnitude[bus] = schedule.setpoint_pu;
    }
}

/// Gives buses these roles, but leaves each island a bus that regulates: its reference, if no other.
bool change_roles(const FlowLayout& layout, PerBus<BusRole> wanted, NewtonState& state) {
    std::vector<std::uint8_t> is_regulated(layout.references.size());
    for (const Regulator& source : layout.regulators) {
        if (wanted[source.bus] == BusRole::regulated) {
            is_regulated[layout.buses[source.bus].island] = 1;
        }
    }
    for (const BusIndex bus : layout.references) {
        if (is_regulated[layout.buses[bus].island] == 0) {
            wanted[bus] = BusRole::regulated;
        }
    }
    bool has_changed = false;
    for (const Regulator& source : layout.regulators) {
        if (wanted[source.bus] != state.role[source.bus]) {
            set_role(layout, source.bus, wanted[source.bus], state);
            has_changed = true;
        }
    }
    return has_changed;
}

} // namespace

NewtonState starting_state(const FlowLayout& layout, PerBus<double> magnitude, PerBus<double> angle) {
    NewtonState state{PerBus<BusRole>(layout.buses.size(), BusRole::load),
                      PerBus<Complex>(layout.buses.size()), std::move(magnitude), std::move(angle),
                      std::vector<double>(layout.references.size())};
    for (const BusIndex bus : layout.buses.indices()) {
        const BusSchedule& schedule = layout.buses[bus];
        state.given[bus] = schedule.injection;
        if (!schedule.is_live()) {
            state.role[bus] = BusRole::dark;
            state.magnitude[bus] = state.angle[bus] = 0;
        } else if (schedule.regulates) {
            set_role(layout, bus, BusRole::regulated, state);
        } else if (!(state.magnitude[bus] > 0)) {
            state.magnitude[bus] = 1;
        }
    }
    return state;
}

void keep_limits(const FlowLayout& layout, const AcFlow& start, NewtonState& state) {
    PerBus<BusRole> wanted = state.role;
    for (const Regulator& source : layout.regulators) {
        if (is_at_limit(start.role[source.bus])) {
            wanted[source.bus] = start.role[source.bus];
            state.magnitude[source.bus] = start.voltage_pu[source.bus];
        }
    }
    change_roles(layout, std::move(wanted), state);
    for (const BusIndex bus : layout.references) {
        set_role(layout, bus, state.role[bus], state);
    }
}

bool apply_reactive_limits(const FlowLayout& layout, double tolerance, PerBus<int>& releases,
                           NewtonState& state) {
    PerBus<BusRole> wanted = state.role;
    for (const BusIndex bus : layout.buses.indices()) {
        const BusSchedule& schedule = layout.buses[bus];
        if (state.role[bus] == BusRole::regulated) {
            const double supplied = (state.power[bus] - state.given[bus]).imag();
            wanted[bus] = supplied > schedule.max_q + tolerance   ? BusRole::at_most_mvar
                          : supplied < schedule.min_q - tolerance ? BusRole::at_least_mvar
                                                                  : BusRole::regulated;
        } else if (is_at_limit(state.role[bus]) && schedule.min_q < schedule.max_q) {
            const double above = state.magnitude[bus] - schedule.setpoint_pu;
            if ((state.role[bus] == BusRole::at_most_mvar ? above : -above) > setpoint_tolerance_pu &&
                ++releases[bus] <= most_releases) {
                wanted[bus] = BusRole::regulated;
            }
        }
    }
    return change_roles(layout, std::move(wanted), state);
}

} // namespace gridrisk
