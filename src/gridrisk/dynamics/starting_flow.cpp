#include "gridrisk/dynamics/starting_flow.hpp"

#include "gridrisk/flow/ac_power_flow.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

constexpr double tie_stand_in_pu = 1e-5;
/// A reference unit may end this far outside its limits.
constexpr double overshoot_mw = 1;
/// Stands in for a range that has no end.
constexpr double widest_room_mw = 1e4;

double added_mw(const Network& network, const AcFlow& flow) {
    double sum = 0;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index];
            unit.in_service && flow.role[unit.bus] != BusRole::de_energised) {
            sum += flow.generation_mva[index].real() - unit.output_mw;
        }
    }
    return sum;
}

double shortfall_mw(const Network& network) {
    double sum = 0;
    for (const Bus& bus : network.buses) {
        sum += bus.in_service() ? bus.load_mw + bus.shunt_mw : 0;
    }
    for (const Generator& unit : network.generators) {
        sum -= unit.in_service ? unit.output_mw : 0;
    }
    return sum;
}

bool pushes_a_unit_past_its_limits(const Network& network, const AcFlow& flow) {
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        const double output_mw = flow.generation_mva[index].real();
        if (unit.in_service && flow.role[unit.bus] != BusRole::de_energised &&
            (output_mw > std::max(unit.max_mw, unit.output_mw) + overshoot_mw ||
             output_mw < std::min(unit.min_mw, unit.output_mw) - overshoot_mw)) {
            return true;
        }
    }
    return false;
}

PerGenerator<double> room_mw(const Network& network, bool upwards) {
    PerGenerator<double> room;
    for (const Generator& unit : network.generators) {
        const double left_mw = upwards ? unit.max_mw - unit.output_mw : unit.output_mw - unit.min_mw;
        room.push_back(unit.in_service ? std::clamp(left_mw, 0.0, widest_room_mw) : 0);
    }
    return room;
}

} // namespace

StartingFlow solve_starting_flow(Network& network, bool reactive_limits) {
    for (Branch& branch : network.branches) {
        branch.reactance_pu = is_tie(branch) ? tie_stand_in_pu : branch.reactance_pu;
    }
    AcFlowOptions options;
    options.reactive_limits = reactive_limits;
    AcFlow flow = AcPowerFlow(network, options).solve();
    bool shared = false;
    if (!flow.converged || pushes_a_unit_past_its_limits(network, flow)) {
        options.slack_weights =
            room_mw(network, (flow.converged ? added_mw(network, flow) : shortfall_mw(network)) > 0);
        if (AcFlow second = AcPowerFlow(network, options).solve(); second.converged) {
            flow = std::move(second);
            shared = true;
        }
    }
    if (!flow.converged) {
        return {};
    }
    const StartingFlow result{true, shared, added_mw(network, flow), flow.dark_load_mw};
    store_solution(flow, network);
    for (const BusIndex bus : network.buses.indices()) {
        network.buses[bus].voltage_pu = flow.voltage_pu[bus];
    }
    return result;
}

} // namespace gridrisk
