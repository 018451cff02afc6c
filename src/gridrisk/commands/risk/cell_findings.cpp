#include "gridrisk/commands/risk/cell_findings.hpp"

#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gridrisk {
namespace {

using Entry = Finding::Entry;

constexpr double negligible = 1e-4; // MW, degrees or $/MWh; below this lies the solvers' rounding.

/// Makes the entry of any element.
class Namer {
public:
    explicit Namer(const Network& network) : network_(network), labels_(network) {}

    Entry operator()(BranchIndex branch, std::vector<double> values) const {
        return {element_name(branch), labels_.branches[branch], std::move(values)};
    }
    Entry operator()(GeneratorIndex unit, std::vector<double> values) const {
        return {element_name(unit), labels_.generators[unit], std::move(values)};
    }
    Entry operator()(BusIndex index, std::vector<double> values) const {
        const Bus& bus = network_.buses[index];
        return {fmt::format("bus:{}", bus.number), bus.name, std::move(values)};
    }
    Entry operator()(LinkIndex index, std::vector<double> values) const {
        return {element_name(index), labels_.links[index], std::move(values)};
    }
    Entry interface(std::size_t index, std::vector<double> values) const {
        return {fmt::format("interface:{}", index + 1), network_.interfaces[index].name, std::move(values)};
    }

private:
    const Network& network_;
    ElementLabels labels_;
};

Finding overloads(const Namer& entry_of, const CellDetail& detail) {
    Finding finding{"overloads",
                    "Overloads before redispatch",
                    {{"intact_flow_mw", "intact MW"},
                     {"flow_mw", "flow MW"},
                     {"rating_mw", "rating MW"},
                     {"excess_mw", "over by MW"}}};
    for (const BranchIndex branch : detail.flow_before_redispatch_mw.indices()) {
        const double flow = detail.flow_before_redispatch_mw[branch];
        const double rating = detail.emergency_rating_mw[branch];
        if (const double excess = std::abs(flow) - rating; excess > negligible) {
            finding.entries.push_back(
                entry_of(branch, {detail.intact.flow_mw[branch], flow, rating, excess}));
        }
    }
    return finding;
}

Finding dark_buses(const Namer& entry_of, const CellDetail& detail, const PowerSystem& system, int hour) {
    Finding finding{"dark_buses", "Buses that go dark", {{"load_mw", "load MW"}}};
    const Profiles& profiles = system.profiles;
    for (const BusIndex index : detail.dark_buses) {
        const Bus& bus = system.network.buses[index];
        finding.entries.push_back(
            entry_of(index, {bus.demand_mw(profiles.factor(hour, profiles.of_bus[index]))}));
    }
    return finding;
}

template <class Index>
Finding moves(const char* key, const char* title, const Namer& entry_of,
              const IndexedVector<Index, double>& before_mw, const IndexedVector<Index, double>& after_mw) {
    Finding finding{
        key, title, {{"intact_mw", "intact MW"}, {"after_mw", "after MW"}, {"change_mw", "change MW"}}};
    for (const Index element : after_mw.indices()) {
        if (const double change = after_mw[element] - before_mw[element]; std::abs(change) > negligible) {
            finding.entries.push_back(entry_of(element, {before_mw[element], after_mw[element], change}));
        }
    }
    return finding;
}

Finding shed_load(const Namer& entry_of, const CellDetail& detail) {
    Finding finding{"load_shed", "Load shed", {{"intact_mw", "intact MW"}, {"after_mw", "after MW"}}};
    for (const BusIndex bus : detail.redispatched.load_cut_mw.indices()) {
        const double before = detail.intact.load_cut_mw[bus];
        const double after = detail.redispatched.load_cut_mw[bus];
        if (std::max(std::abs(before), std::abs(after)) > negligible &&
            std::ranges::find(detail.dark_buses, bus) == detail.dark_buses.end()) {
            finding.entries.push_back(entry_of(bus, {before, after}));
        }
    }
    return finding;
}

Finding binding_limits(const Namer& entry_of, const CellDetail& detail) {
    Finding finding{"binding_limits",
                    "Limits that bind after redispatch",
                    {{"flow_mw", "flow MW"}, {"shadow_price", "shadow price $/MWh"}}};
    for (const BranchIndex branch : detail.redispatched.shadow_price.indices()) {
        if (const double price = detail.redispatched.shadow_price[branch]; price > negligible) {
            finding.entries.push_back(entry_of(branch, {detail.redispatched.flow_mw[branch], price}));
        }
    }
    return finding;
}

Finding severity_terms(const Namer& entry_of, const CellDetail& detail, Severity severity) {
    Finding finding{"severity_terms",
                    "Branches that add to the overload severity",
                    {{"flow_mw", "flow MW"}, {"rating_mw", "rating MW"}, {"severity", "severity"}}};
    for (const BranchIndex branch : detail.flow_before_redispatch_mw.indices()) {
        const double flow = detail.flow_before_redispatch_mw[branch];
        const double rating = detail.emergency_rating_mw[branch];
        if (const double term = 10 * std::abs(flow) / rating - 9;
            severity == Severity::overload && term > 0) {
            finding.entries.push_back(entry_of(branch, {flow, rating, term}));
        }
    }
    return finding;
}

double flow_over(const Interface& interface, const PerBranch<double>& flow_mw) {
    double total = 0;
    for (const Interface::Term& term : interface.terms) {
        total += term.weight * flow_mw[term.branch];
    }
    return total;
}

Finding interface_overloads(const Namer& entry_of, const CellDetail& detail, const Network& network) {
    Finding finding{"interface_overloads",
                    "Interfaces over their limit before redispatch",
                    {{"intact_flow_mw", "intact MW"},
                     {"flow_mw", "flow MW"},
                     {"limit_mw", "limit MW"},
                     {"excess_mw", "over by MW"}}};
    for (std::size_t at = 0; at < network.interfaces.size() && !detail.flow_before_redispatch_mw.empty();
         ++at) {
        const Interface& interface = network.interfaces[at];
        const double flow = flow_over(interface, detail.flow_before_redispatch_mw);
        const double limit = std::clamp(flow, interface.min_mw, interface.max_mw);
        if (const double excess = std::abs(flow - limit); excess > negligible) {
            finding.entries.push_back(
                entry_of.interface(at, {flow_over(interface, detail.intact.flow_mw), flow, limit, excess}));
        }
    }
    return finding;
}

Finding full_interfaces(const Namer& entry_of, const CellDetail& detail, const Network& network) {
    Finding finding{
        "interfaces_at_limit", "Interfaces at their limit after redispatch", {{"flow_mw", "flow MW"}}};
    for (std::size_t at = 0; at < network.interfaces.size() && !detail.redispatched.flow_mw.empty(); ++at) {
        const Interface& interface = network.interfaces[at];
        const double flow = flow_over(interface, detail.redispatched.flow_mw);
        if (std::min(interface.max_mw - flow, flow - interface.min_mw) < negligible) {
            finding.entries.push_back(entry_of.interface(at, {flow}));
        }
    }
    return finding;
}

Finding fast_starts(const Namer& entry_of, const CellDetail& detail, const PowerSystem& system, int hour) {
    Finding finding{"fast_starts", "Units that start", {{"after_mw", "after MW"}}};
    for (const GeneratorIndex unit : detail.redispatched.output_mw.indices()) {
        const double output = detail.redispatched.output_mw[unit];
        if (system.rules.commitment == CommitmentMethod::scheduled && !system.commitment.is_on(hour, unit) &&
            output > negligible) {
            finding.entries.push_back(entry_of(unit, {output}));
        }
    }
    return finding;
}

/// Of the units that ran through the outage.
Finding ramp_limits(const Namer& entry_of, const CellDetail& detail, const ExplainedPart& cell) {
    Finding finding{"ramp_limits",
                    "Units at the end of their ramp",
                    {{"run_back_mw", "run back MW"}, {"ramp_mw", "ramp MW"}}};
    const PowerSystem& system = cell.system;
    for (const GeneratorIndex g : detail.redispatched.output_mw.indices()) {
        const Generator& generator = system.network.generators[g];
        const double change = detail.redispatched.output_mw[g] - detail.intact.output_mw[g];
        if (!generator.unit || std::abs(change) <= negligible ||
            (system.rules.commitment == CommitmentMethod::scheduled &&
             !system.commitment.is_on(cell.hour, g)) ||
            std::ranges::count(cell.contingency.outage.generators, g) > 0 ||
            std::ranges::count(detail.dark_buses, generator.bus) > 0) {
            continue;
        }
        const double reach =
            system.rules.redispatch_minutes *
            (change > 0 ? generator.unit->ramp_up_mw_per_minute : generator.unit->ramp_down_mw_per_minute);
        if (std::abs(change) > reach - negligible) {
            finding.entries.push_back(
                entry_of(g, {std::max(0.0, -change - reach), std::copysign(reach, change)}));
        }
    }
    return finding;
}

Finding moved_shifters(const Namer& entry_of, const CellDetail& detail, const ExplainedPart& cell) {
    constexpr double degrees_per_radian = 180 / std::numbers::pi;
    Finding finding{"shifters",
                    "Phase shifters that move",
                    {{"intact_degrees", "intact degrees"},
                     {"after_degrees", "after degrees"},
                     {"change_degrees", "change degrees"}}};
    for (const BranchIndex branch : detail.redispatched.shift_rad.indices()) {
        const double before = degrees_per_radian * detail.intact.shift_rad[branch];
        const double after = degrees_per_radian * detail.redispatched.shift_rad[branch];
        if (std::abs(after - before) > negligible &&
            std::ranges::count(cell.contingency.outage.branches, branch) == 0 &&
            std::ranges::count(detail.dark_buses, cell.system.network.branches[branch].from) == 0) {
            finding.entries.push_back(entry_of(branch, {before, after, after - before}));
        }
    }
    return finding;
}

} // namespace

std::vector<Finding> findings_of(const ExplainedPart& cell) {
    // What a failed solve leaves in its tables means nothing.
    CellDetail detail = cell.detail;
    if (detail.intact.status != DispatchStatus::optimal) {
        detail.flow_before_redispatch_mw.clear();
    }
    if (detail.intact.status != DispatchStatus::optimal ||
        detail.redispatched.status != DispatchStatus::optimal) {
        detail.redispatched = {};
    }
    const PowerSystem& system = cell.system;
    const Namer namer(system.network);
    std::vector findings{
        overloads(namer, detail),
        interface_overloads(namer, detail, system.network),
        severity_terms(namer, detail, system.rules.severity),
        dark_buses(namer, detail, system, cell.hour),
        moves("redispatch", "Units that move", namer, detail.intact.output_mw, detail.redispatched.output_mw),
        fast_starts(namer, detail, system, cell.hour),
        ramp_limits(namer, detail, cell),
        moves("links", "Links that move", namer, detail.intact.link_flow_mw,
              detail.redispatched.link_flow_mw),
        moved_shifters(namer, detail, cell),
        shed_load(namer, detail),
        binding_limits(namer, detail),
        full_interfaces(namer, detail, system.network),
    };
    for (Finding& finding : findings) {
        std::ranges::stable_sort(finding.entries, std::greater(),
                                 [](const Entry& entry) { return std::abs(entry.values.back()); });
    }
    return findings;
}

} // namespace gridrisk
