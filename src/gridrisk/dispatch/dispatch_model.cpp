#include "gridrisk/dispatch/dispatch_model.hpp"

#include <algorithm>
#include <limits>

namespace gridrisk {
namespace {

AlignedVector<double> row_flows(const DispatchModel& model, const DcEquations& equations,
                                const PerBus<double>& injection_mw) {
    AlignedVector<double> flows(padded(model.ptdf.rows()), 0.0);
    std::ranges::copy(equations.flows_from(injection_mw), flows.begin());
    for (const BusIndex bus : injection_mw.indices()) {
        if (const int island = model.islands.of_bus[bus]; island != Islands::none) {
            flows[model.ptdf.lines() + island] += injection_mw[bus];
        }
    }
    return flows;
}

PerBus<double> load_injections(const PowerSystem& system, int profile) {
    PerBus<double> injection_mw;
    for (const BusIndex index : system.network.buses.indices()) {
        const Bus& bus = system.network.buses[index];
        const double scaled_mw = system.profiles.of_bus[index] == profile ? bus.scalable_load_mw() : 0;
        injection_mw.push_back(-scaled_mw - (profile == Profiles::none ? bus.constant_mw() : 0));
    }
    return injection_mw;
}

// Rows have symmetric limits, so an interface's flow is measured from the middle of its range.
void add_interface(DispatchModel& model, const Interface& interface) {
    constexpr double beyond_any_flow_mw = 1e6;
    const double least_mw = std::max(interface.min_mw, -beyond_any_flow_mw);
    const double most_mw = std::min(interface.max_mw, beyond_any_flow_mw);
    RowSet::Sum sum{{}, -(least_mw + most_mw) / 2};
    for (const Interface::Term& term : interface.terms) {
        sum.terms.push_back({model.ptdf.line_of(term.branch), term.weight});
    }
    model.rows.add(std::move(sum));
    model.normal_limit_mw.push_back((most_mw - least_mw) / 2);
    model.emergency_limit_mw.push_back((most_mw - least_mw) / 2);
}

bool same_equations(const Network& first, const Network& second) {
    const auto bus_terms = [](const Bus& bus) { return bus.in_service(); };
    const auto branch_terms = [](const Branch& branch) {
        return std::tuple(branch.from, branch.to, branch.reactance_pu, branch.tap, branch.in_service);
    };
    const auto link_terms = [](const Link& link) { return std::pair(link.from, link.to); };
    return std::ranges::equal(first.buses, second.buses, {}, bus_terms, bus_terms) &&
           std::ranges::equal(first.branches, second.branches, {}, branch_terms, branch_terms) &&
           std::ranges::equal(first.links, second.links, {}, link_terms, link_terms);
}

} // namespace

DispatchModel::DispatchModel(const PowerSystem& power_system, const DispatchModel* sibling)
    : DispatchModel(power_system, sibling,
                    DcEquations(power_system.network, find_islands(power_system.network))) {}

DispatchModel::DispatchModel(const PowerSystem& power_system, const DispatchModel* sibling,
                             const DcEquations& equations)
    : system(power_system), islands(find_islands(system.network)),
      has_zero_impedance_loops(std::ranges::any_of(equations.lines(), &DcLine::closes_zero_impedance_loop)),
      offers(system, equations),
      shared_ptdf(sibling != nullptr && sibling->offers.sites() == offers.sites() &&
                          same_equations(sibling->system.network, system.network)
                      ? sibling->shared_ptdf
                      : std::make_shared<const Ptdf>(system.network, islands, equations, offers.sites())),
      ptdf(*shared_ptdf), rows(ptdf), normal_limit_mw(ptdf.rows(), 0.0),
      emergency_limit_mw(ptdf.rows(), 0.0) {
    for (int profile = 0; profile < std::ssize(system.profiles.names); ++profile) {
        const bool scales_load = std::ranges::count(system.profiles.of_bus, profile) > 0;
        load_flow_mw.push_back(scales_load ? row_flows(*this, equations, load_injections(system, profile))
                                           : AlignedVector<double>());
    }
    load_flow_mw.push_back(row_flows(*this, equations, load_injections(system, Profiles::none)));

    const std::vector<double> shifter_flow_mw = equations.shifter_flows();
    for (int line = 0; line < ptdf.lines(); ++line) {
        const Branch& branch = system.network.branches[ptdf.branch_of(line)];
        normal_limit_mw[line] = limit_mva(branch, Rating::a);
        emergency_limit_mw[line] = limit_mva(branch, system.rules.rating_after_outage);
        load_flow_mw.back()[line] += shifter_flow_mw[line];
    }
    for (const Interface& interface : system.network.interfaces) {
        add_interface(*this, interface);
    }
}

} // namespace gridrisk
