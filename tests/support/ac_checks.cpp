#include "support/ac_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gridrisk::testing {
namespace {

constexpr double degrees = 180 / std::numbers::pi;

/// By Ohm's law along the series impedance, which holds for an impedance of 0 too.
double branch_error_pu(const Branch& branch, const AcFlow& flow, BranchPower power) {
    const Complex inner = flow.voltage(branch.from) / std::polar(branch.tap, branch.shift_rad);
    const Complex outer = flow.voltage(branch.to);
    const Complex half_charging(0, branch.charging_pu / 2);
    const Complex sent = std::conj(power.from / inner) - (half_charging + branch.from_shunt_pu) * inner;
    const Complex received = (half_charging + branch.to_shunt_pu) * outer - std::conj(power.to / outer);
    const Complex drop = Complex(branch.resistance_pu, branch.reactance_pu) * sent;
    return std::max(std::abs(sent - received), std::abs(inner - outer - drop));
}

std::string bus_rows(const Network& network) {
    std::string text;
    for (const Bus& bus : network.buses) {
        text += fmt::format("{} {} {} {} {} {} {} {} {} 230 1 {} {};\n", bus.number,
                            static_cast<int>(bus.type) + 1, bus.load_mw, bus.load_mvar, bus.shunt_mw,
                            bus.shunt_mvar, bus.area, bus.voltage_pu, bus.angle_rad * degrees,
                            bus.max_voltage_pu, bus.min_voltage_pu);
    }
    return text;
}

} // namespace

double circuit_error_mva(const Network& network, const AcFlow& flow) {
    double worst = 0;
    PerBus<Complex> leaving(network.buses.size());
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        if (const auto [from, to] = flow.branch_mva[index]; from != Complex() || to != Complex()) {
            leaving[branch.from] += from;
            leaving[branch.to] += to;
            const double base = network.base_mva;
            worst = std::max(worst, base * branch_error_pu(branch, flow, {from / base, to / base}));
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        leaving[network.generators[index].bus] -= flow.generation_mva[index];
    }
    for (const LinkIndex index : network.links.indices()) {
        leaving[network.links[index].from] += flow.link_mva[index].from_mva;
        leaving[network.links[index].to] += flow.link_mva[index].to_mva;
    }
    for (const BusIndex index : network.buses.indices()) {
        if (const Bus& bus = network.buses[index]; flow.role[index] != BusRole::de_energised) {
            leaving[index] += Complex(bus.load_mw, bus.load_mvar) +
                              Complex(bus.shunt_mw, -bus.shunt_mvar) * std::pow(flow.voltage_pu[index], 2);
        }
        worst = std::max(worst, std::abs(leaving[index]));
    }
    return worst;
}

SmallSystem six_bus_mesh() {
    SmallSystem system(6);
    for (const auto& [from, to, x] : {std::tuple{1, 2, 0.2},
                                      {1, 4, 0.2},
                                      {1, 5, 0.3},
                                      {2, 3, 0.25},
                                      {2, 4, 0.1},
                                      {2, 5, 0.3},
                                      {3, 5, 0.26},
                                      {3, 6, 0.1},
                                      {4, 5, 0.4},
                                      {5, 6, 0.3}}) {
        Branch& branch = system.add_branch(from, to, x);
        branch.resistance_pu = x / 8;
        branch.charging_pu = 0.03;
    }
    system.branch(9).tap = 0.98;
    system.branch(9).shift_rad = 0.02;
    for (const auto& [bus, price, output] : {std::tuple{1, 10.0, 70.0}, {2, 20.0, 50.0}, {3, 40.0, 60.0}}) {
        Generator& unit = system.add_unit(bus, 200, price);
        unit.output_mw = output;
        unit.voltage_setpoint_pu = 1.04;
        unit.min_mvar = -100;
        unit.max_mvar = 100;
        system.bus(bus).type = bus == 1 ? BusType::reference : BusType::generator;
        system.bus(bus + 3).load_mw = 60;
        system.bus(bus + 3).load_mvar = 20;
    }
    system.bus(5).shunt_mvar = 15;
    system.bus(4).shunt_mw = 1;
    return system;
}

std::string case_text(const Network& network) {
    const auto number = [&](BusIndex bus) { return network.buses[bus].number; };
    std::string units;
    std::string costs;
    for (const Generator& unit : network.generators) {
        units += fmt::format("{} {} {} {} {} {} 100 {:d} {} {} 0 0 0 0 0 0 {} 0 0 0 0;\n", number(unit.bus),
                             unit.output_mw, unit.output_mvar, std::min(unit.max_mvar, 1e4),
                             std::max(unit.min_mvar, -1e4), unit.voltage_setpoint_pu, unit.in_service,
                             unit.max_mw, unit.min_mw, unit.case_ramp_mw_per_minute);
        std::vector<double> cost = unit.cost.polynomial;
        cost.resize(3);
        costs += fmt::format("2 0 0 3 {} {} {};\n", cost[2], cost[1], cost[0]);
    }
    std::string branches;
    for (const Branch& each : network.branches) {
        branches +=
            fmt::format("{} {} {} {} {} {} {} {} {} {} {:d} -360 360;\n", number(each.from), number(each.to),
                        each.resistance_pu, each.reactance_pu, each.charging_pu, each.rate_a_mw,
                        each.rate_b_mw, each.rate_c_mw, each.tap, each.shift_rad * degrees, each.in_service);
    }
    return fmt::format("function mpc = synthetic\nmpc.version = '2';\nmpc.baseMVA = {};\nmpc.bus = [\n{}];\n"
                       "mpc.gen = [\n{}];\nmpc.branch = [\n{}];\nmpc.gencost = [\n{}];\n",
                       network.base_mva, bus_rows(network), units, branches, costs);
}

} // namespace gridrisk::testing
