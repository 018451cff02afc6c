#include "gridrisk/dynamics/relays.hpp"

namespace gridrisk {
namespace {

using enum EventCause;

/// Relays that are due within this of one another act together.
constexpr double together_s = 1e-6;

bool acts_below(EventCause cause) {
    return cause == under_voltage || cause == under_frequency;
}

} // namespace

Relays::Relays(const DynamicGrid& grid, const RelaySettings& settings) {
    for (const Machine& machine : grid.machines) {
        relays_.push_back({{out_of_step, GridElement::generator(machine.generator)}, std::numbers::pi, 0});
    }
    if (!settings.enabled) {
        return;
    }
    for (const Machine& machine : grid.machines) {
        const auto add = [&](EventCause cause, double threshold) {
            relays_.push_back(
                {{cause, GridElement::generator(machine.generator)}, threshold, settings.generator_delay_s});
        };
        add(under_frequency, -settings.generator_drop_hz);
        add(over_frequency, settings.generator_rise_hz);
        add(under_voltage, settings.generator_min_voltage_pu);
        add(over_voltage, settings.generator_max_voltage_pu);
    }
    for (const BranchIndex branch : grid.network.branches.indices()) {
        if (grid.rating_pu(branch) < no_limit) {
            relays_.push_back({{overload, GridElement::branch(branch)},
                               settings.overload_pickup,
                               settings.overload_delay_s});
        }
    }
    for (const Load& load : grid.loads) {
        const auto add = [&](EventCause cause, double share, double threshold, double delay_s) {
            if (load.can_be_shed() && share > 0) {
                relays_.push_back({{cause, GridElement::load(load.bus), share}, threshold, delay_s});
            }
        };
        add(under_voltage, settings.under_voltage_share, settings.under_voltage_pu,
            settings.under_voltage_delay_s);
        for (const double drop_hz : settings.under_frequency_drops_hz) {
            add(under_frequency, settings.under_frequency_share, -drop_hz, settings.under_frequency_delay_s);
        }
    }

    // A setting that the grid passes at rest cannot be the real one, so that relay is blocked.
    const Dae at_rest(grid, grid.initial);
    connect(at_rest, grid.initial.controls);
    observe(0, at_rest.pack(grid.initial));
    std::erase_if(relays_, [](const Relay& relay) { return relay.due_s < no_limit; });
    connected_.clear();
    dae_ = nullptr;
}

std::optional<Relays::Connection> Relays::connection(int relay, ConstSpan controls,
                                                     const PerBranch<int>& branch_place,
                                                     const std::vector<int>& machine_at) const {
    const DynamicGrid& grid = dae_->grid();
    const auto [cause, element, share] = relays_[relay].action;
    if (element.kind == GridElement::Kind::branch) {
        const int place = branch_place[BranchIndex{element.index}];
        return place == Dae::none ? std::nullopt : std::optional(Connection{relay, Input::loading, place});
    }
    if (element.kind == GridElement::Kind::load) {
        const Dae::LiveBus* bus = dae_->find(BusIndex{element.index});
        if (bus == nullptr || relays_[relay].spent ||
            controls[grid.load_control(grid.load_of[bus->bus])] <= 0) {
            return std::nullopt;
        }
        return cause == under_voltage ? Connection{relay, Input::voltage, bus->at}
                                      : Connection{relay, Input::value, bus->centre_at};
    }
    const int machine = grid.machine_of[GeneratorIndex{element.index}];
    if (machine_at[machine] == Dae::none) {
        return std::nullopt;
    }
    if (cause == under_voltage || cause == over_voltage) {
        return Connection{relay, Input::voltage, dae_->find(grid.machines[machine].bus)->at};
    }
    return cause == out_of_step
               ? Connection{relay, Input::magnitude, machine_at[machine] + MachineState::angle_slot}
               : Connection{relay, Input::value, machine_at[machine] + MachineState::slip_slot};
}

void Relays::connect(const Dae& dae, ConstSpan controls) {
    dae_ = &dae;
    PerBranch<int> branch_place(dae.grid().network.branches.size(), Dae::none);
    for (int place = 0; const Dae::LiveBranch& live : dae.branches()) {
        branch_place[live.branch] = place++;
    }
    std::vector<int> machine_at(dae.grid().machines.size(), Dae::none);
    for (const Dae::LiveMachine& live : dae.machines()) {
        machine_at[live.machine] = live.at;
    }
    connected_.clear();
    for (int relay = 0; relay < std::ssize(relays_); ++relay) {
        if (const auto found = connection(relay, controls, branch_place, machine_at)) {
            connected_.push_back(*found);
        }
    }
}

double Relays::measure(const Connection& connection, ConstSpan y) const {
    switch (connection.input) {
    case Input::loading:
        return Dae::loading(y, dae_->branches()[connection.at]);
    case Input::voltage:
        return Dae::voltage_pu(y, connection.at);
    case Input::magnitude:
        return std::abs(y[connection.at]);
    case Input::value:
        break;
    }
    return y[connection.at];
}

void Relays::excesses(ConstSpan y, std::span<double> values) const {
    for (std::size_t index = 0; const Connection& each : connected_) {
        const Relay& relay = relays_[each.relay];
        const double above = measure(each, y) - relay.threshold;
        const double excess = acts_below(relay.action.cause) ? -above : above;
        // An exact 0 would not tell which way the threshold was crossed.
        values[index++] = excess == 0 ? -std::numeric_limits<double>::epsilon() : excess;
    }
}

void Relays::observe(double time_s, ConstSpan y) {
    Vector values(connected_.size());
    excesses(y, values);
    for (std::size_t index = 0; const Connection& each : connected_) {
        Relay& relay = relays_[each.relay];
        if (values[index++] > 0) {
            relay.due_s = std::min(relay.due_s, time_s + relay.delay_s);
        } else {
            relay.due_s = no_limit;
        }
    }
}

double Relays::next_action_s() const {
    double first = no_limit;
    for (const Connection& each : connected_) {
        first = std::min(first, relays_[each.relay].due_s);
    }
    return first;
}

std::vector<RelayAction> Relays::act(double time_s) {
    std::vector<RelayAction> actions;
    for (const Connection& each : connected_) {
        if (Relay& relay = relays_[each.relay]; relay.due_s <= time_s + together_s) {
            actions.push_back(relay.action);
            relay.due_s = no_limit;
            relay.spent = relay.action.cause == under_frequency;
        }
    }
    return actions;
}

} // namespace gridrisk
