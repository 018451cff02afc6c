#include "gridrisk/flow/contingency_screen.hpp"

#include "gridrisk/flow/dc_power_flow.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace gridrisk {
namespace {

/// A limit that is broken already counts again once a contingency adds this much.
constexpr double worth_listing_pu = 0.01;

using KnownExcess = std::map<std::tuple<ViolationKind, int, double>, double>;

std::vector<Violation> new_or_worse(std::vector<Violation> violations, const KnownExcess& known) {
    std::erase_if(violations, [&](const Violation& each) {
        if (each.kind == ViolationKind::active_output) {
            return true; // Those are the slack rule's doing, and would follow nearly every contingency.
        }
        const auto before = known.find({each.kind, each.element, each.limit});
        return before != known.end() && each.excess_pu < before->second + worth_listing_pu;
    });
    return violations;
}

} // namespace

FlowSummary summarise(const Network& network, const AcFlow& flow, Rating rating) {
    FlowSummary summary{flow.converged ? 1 : 0, flow.iterations, flow.losses_mw, flow.dark_load_mw, no_limit};
    for (const BusIndex bus : network.buses.indices()) {
        if (flow.role[bus] != BusRole::de_energised && flow.voltage_pu[bus] < summary.min_voltage_pu) {
            summary.min_voltage_pu = flow.voltage_pu[summary.min_voltage_bus = bus];
        }
        if (flow.voltage_pu[bus] > summary.max_voltage_pu) {
            summary.max_voltage_pu = flow.voltage_pu[summary.max_voltage_bus = bus];
        }
    }
    summary.min_voltage_pu = std::min(summary.min_voltage_pu, summary.max_voltage_pu);
    for (const BranchIndex branch : network.branches.indices()) {
        const double loading =
            carried_mva(network, flow, branch) / limit_mva(network.branches[branch], rating);
        if (loading > summary.max_loading) {
            summary.max_loading = loading;
            summary.max_loading_branch = branch;
        }
    }
    // Only rounding tells the ends of an ideal switch apart, and its far end may be a bus that was added.
    for (const BranchIndex index : network.branches.indices()) {
        if (const Branch& branch = network.branches[index];
            branch.kind == BranchKind::switching_device && is_tie(branch) && flow.closed[index] != 0) {
            for (BusIndex* bus : {&summary.min_voltage_bus, &summary.max_voltage_bus}) {
                *bus = *bus == branch.to ? branch.from : *bus;
            }
        }
    }
    if (!flow.converged) {
        summary.losses_mw = summary.min_voltage_pu = summary.max_voltage_pu = summary.max_loading =
            std::nan("");
        summary.max_loading_branch = BranchIndex{-1};
    }
    return summary;
}

AcFlow solve_intact(const Network& network, const FlowSetup& setup) {
    return setup.is_dc ? dc_power_flow(network, {}, setup.options)
                       : AcPowerFlow(network, setup.options).solve();
}

std::vector<ScreenedContingency> screen_contingencies(const Network& network, const FlowSetup& setup,
                                                      const AcFlow& intact,
                                                      std::span<const AcOutage> outages) {
    const LimitRules limits = setup.limits(setup.rating_after_outage);
    KnownExcess known;
    for (const Violation& each : find_violations(network, intact, limits)) {
        known[{each.kind, each.element, each.limit}] = each.excess_pu;
    }
    std::optional<AcPowerFlow> solver;
    if (!setup.is_dc) {
        solver.emplace(network, setup.options);
    }
    std::vector<ScreenedContingency> screened;
    for (const AcOutage& outage : outages) {
        const AcFlow flow =
            solver ? solver->solve(outage, intact) : dc_power_flow(network, outage, setup.options);
        ScreenedContingency& result = screened.emplace_back(
            ScreenedContingency{summarise(network, flow, limits.rating),
                                new_or_worse(find_violations(network, flow, limits), known)});
        result.summary.violations = flow.converged ? static_cast<std::int32_t>(result.violations.size()) : 0;
        result.violations.resize(std::min(result.violations.size(), ScreenedContingency::most_listed));
    }
    return screened;
}

} // namespace gridrisk
