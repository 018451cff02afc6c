#include "gridrisk/flow/dc_power_flow.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/flow/dc_equations.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Taken for a reactance of 0, so that a loop of such branches divides its flow as equal ones would.
constexpr double least_reactance_pu = 1e-10;

struct DcSolution {
    bool is_solved = false;
    PerBus<double> angle_rad;
    PerBranch<double> flow_mw;
    PerBranch<std::uint8_t> closed;
};

DcEquations equations_of(const Network& network, const FlowLayout& layout, const Outage& outage) {
    std::vector<DcLine> lines;
    lines.reserve(network.branches.size());
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        if (branch.in_service && layout.buses[branch.from].is_live() && !contains(outage.branches, index)) {
            lines.push_back(
                {index, branch.reactance_pu == 0 ? least_reactance_pu : branch.reactance_pu * branch.tap});
        }
    }
    PerBus<std::uint8_t> has_angle;
    for (const BusIndex bus : network.buses.indices()) {
        has_angle.push_back(layout.buses[bus].is_live() &&
                            layout.references[layout.buses[bus].island] != bus);
    }
    return {network, std::move(lines), has_angle};
}

/// Each reference bus keeps the angle that the case stores.
DcSolution solve_dc(const Network& network, const FlowLayout& layout, const Outage& outage,
                    PerBus<double> injection) {
    DcSolution solution{false, PerBus<double>(network.buses.size()),
                        PerBranch<double>(network.branches.size()),
                        PerBranch<std::uint8_t>(network.branches.size())};
    const DcEquations equations = equations_of(network, layout, outage);
    if (equations.singular()) {
        return solution;
    }
    for (double& power : injection) {
        power *= network.base_mva;
    }
    const auto [angle_rad, flow_mw] = equations.power_flow(injection);
    solution.is_solved = std::ranges::all_of(flow_mw, [](double mw) { return std::isfinite(mw); });
    for (const BusIndex bus : network.buses.indices()) {
        if (const BusSchedule& schedule = layout.buses[bus]; schedule.is_live()) {
            solution.angle_rad[bus] =
                angle_rad[bus] + network.buses[layout.references[schedule.island]].angle_rad;
        }
    }
    for (std::size_t line = 0; const DcLine& each : equations.lines()) {
        solution.closed[each.branch] = 1;
        solution.flow_mw[each.branch] = flow_mw[line++];
    }
    return solution;
}

/// Per unit, with shunts as loads and links without losses.
PerBus<double> lossless_injections(const Network& network, const FlowLayout& layout) {
    PerBus<double> injection(network.buses.size());
    for (const BusIndex bus : network.buses.indices()) {
        injection[bus] = layout.buses[bus].injection.real() - network.buses[bus].shunt_mw / network.base_mva;
    }
    for (const LinkIndex index : network.links.indices()) {
        if (const Link& link = network.links[index]; layout.carries[index] != 0) {
            injection[link.to] += (link.flow_mw - delivered_mw(link, link.flow_mw)) / network.base_mva;
        }
    }
    return injection;
}

/// Balances each island in proportion to the weights, and returns what it lacked.
template <class Weight>
std::vector<double> balance(const FlowLayout& layout, PerBus<double>& injection, Weight weight) {
    std::vector<double> lack(layout.references.size());
    std::vector<double> total(layout.references.size());
    for (const BusIndex bus : layout.buses.indices()) {
        if (layout.buses[bus].is_live()) {
            lack[layout.buses[bus].island] -= injection[bus];
            total[layout.buses[bus].island] += weight(bus);
        }
    }
    for (const BusIndex bus : layout.buses.indices()) {
        if (const int island = layout.buses[bus].island; island != Islands::none && total[island] > 0) {
            injection[bus] += lack[island] * weight(bus) / total[island];
        }
    }
    return lack;
}

/// It shows equations that are singular but for rounding.
BusMismatch worst_mismatch(const Network& network, const FlowLayout& layout, const DcSolution& solution,
                           PerBus<double> injection) {
    for (const BranchIndex index : network.branches.indices()) {
        injection[network.branches[index].from] -= solution.flow_mw[index] / network.base_mva;
        injection[network.branches[index].to] += solution.flow_mw[index] / network.base_mva;
    }
    BusMismatch worst;
    for (const BusIndex bus : network.buses.indices()) {
        const double excess_mw = -injection[bus] * network.base_mva;
        if (layout.buses[bus].is_live() && std::abs(excess_mw) > std::abs(worst.power_mva.real())) {
            worst = {bus, excess_mw};
        }
    }
    return worst;
}

} // namespace

AcFlow dc_power_flow(const Network& network, const Outage& outage, const AcFlowOptions& options) {
    const FlowLayout layout = lay_out(network, outage, options);
    PerBus<double> injection = lossless_injections(network, layout);
    AcFlow flow = scheduled_flow(network, layout, balance(layout, injection, [&](BusIndex bus) {
                                     return layout.buses[bus].slack_share;
                                 }));
    const DcSolution solution = solve_dc(network, layout, outage, injection);
    flow.iterations = 1;
    const BusMismatch worst = worst_mismatch(network, layout, solution, injection);
    flow.mismatch_pu = std::abs(worst.power_mva) / network.base_mva;
    flow.converged = solution.is_solved && flow.mismatch_pu <= options.tolerance_pu;
    if (!flow.converged) {
        flow.worst_buses = {worst};
    }
    flow.angle_rad = solution.angle_rad;
    flow.closed = solution.closed;
    for (const BusIndex bus : network.buses.indices()) {
        flow.voltage_pu[bus] = layout.buses[bus].is_live() ? 1 : 0;
    }
    for (const BranchIndex index : network.branches.indices()) {
        flow.branch_mva[index] = {solution.flow_mw[index], -solution.flow_mw[index]};
    }
    for (Complex& output : flow.generation_mva) {
        output.imag(0);
    }
    for (LinkPower& link : flow.link_mva) {
        link = {link.from_mva.real(), -link.from_mva.real()};
    }
    return flow;
}

PerBus<double> starting_angles(const Network& network, const FlowLayout& layout, const Outage& outage) {
    PerBus<double> injection = lossless_injections(network, layout);
    balance(layout, injection, [&](BusIndex bus) { return std::max(0.0, network.buses[bus].load_mw); });
    DcSolution solution = solve_dc(network, layout, outage, injection);
    return solution.is_solved ? std::move(solution.angle_rad) : PerBus<double>(network.buses.size());
}

} // namespace gridrisk
