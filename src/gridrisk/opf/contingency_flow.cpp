#include "gridrisk/opf/contingency_flow.hpp"

#include "gridrisk/flow/dc_power_flow.hpp"

#include <algorithm>

namespace gridrisk {

bool holds_voltage(const Generator& unit) {
    return unit.in_service && unit.min_mvar < unit.max_mvar && !is_dispatchable_load(unit);
}

void net_out_loads(const OpfPoint& point, std::span<const Interchange> interchanges, Network& network) {
    for (const BusIndex index : network.buses.indices()) {
        if (Bus& bus = network.buses[index]; bus.load_mw != 0) {
            const double served = 1 - point.buses[index].shed_mw / bus.load_mw;
            bus.load_mw *= served;
            bus.load_mvar *= served;
        }
    }
    for (std::size_t at = 0; at < interchanges.size(); ++at) {
        network.buses[interchanges[at].bus].load_mw -= point.import_mw[at];
    }
}

Network as_set_points(Network network) {
    PerBus<std::uint8_t> is_held(network.buses.size());
    for (Generator& unit : network.generators) {
        unit.voltage_setpoint_pu = network.buses[unit.bus].voltage_pu;
        if (holds_voltage(unit)) {
            is_held[unit.bus] = 1;
        } else {
            unit.min_mvar = unit.max_mvar = unit.output_mvar;
            unit.capability.reset();
        }
    }
    for (Link& link : network.links) {
        link.from_terminal.voltage_setpoint_pu = network.buses[link.from].voltage_pu;
        link.to_terminal.voltage_setpoint_pu = network.buses[link.to].voltage_pu;
    }
    for (const BusIndex index : network.buses.indices()) {
        Bus& bus = network.buses[index];
        if (bus.in_service() && (is_held[index] == 0 || bus.type != BusType::reference)) {
            bus.type = is_held[index] == 0 ? BusType::load : BusType::generator;
        }
    }
    return network;
}

double deenergised_load_mw(const Network& before, const Network& after) {
    double load_mw = 0;
    for (const BusIndex bus : before.buses.indices()) {
        if (before.buses[bus].in_service() && !after.buses[bus].in_service()) {
            load_mw += std::max(0.0, before.buses[bus].load_mw);
        }
    }
    return load_mw;
}

Violation worst_violation(const Network& network, const AcFlow& flow, const LimitRules& rules) {
    const std::vector<Violation> violations = find_violations(network, flow, rules);
    return violations.empty() ? Violation{} : violations.front();
}

ContingencyFlows::ContingencyFlows(const Network& network, NetworkModel model, AcFlowOptions options)
    : network_(network), options_(std::move(options)) {
    intact_ = model == NetworkModel::dc ? dc_power_flow(network, {}, options_)
                                        : solver_.emplace(network, options_).solve();
}

AcFlow ContingencyFlows::after(const AcOutage& contingency) {
    return solver_ ? solver_->solve(contingency, intact_) : dc_power_flow(network_, contingency, options_);
}

} // namespace gridrisk
