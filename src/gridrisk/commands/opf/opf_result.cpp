#include "gridrisk/commands/opf/opf_result.hpp"

#include "gridrisk/study/run/table_columns.hpp"

#include <numbers>
#include <numeric>

namespace gridrisk {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;

std::vector<int> rows_up_to(std::size_t count) {
    std::vector<int> rows(count);
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
}

void write_buses(ResultWriter& file, const Network& network, const OpfSetup& setup,
                 const OpfSolution& solution) {
    const PerBus<OpfPoint::BusValues>& values = solution.point.buses;
    TableColumns buses(file, "/opf/buses", {"bus", "1"}, all_indices(network.buses),
                       [&](BusIndex bus) { return network.buses[bus].number; });
    buses.add("voltage_pu", "p.u.", [&](BusIndex bus) { return values[bus].voltage_pu; });
    buses.add("angle_degrees", "degrees",
              [&](BusIndex bus) { return values[bus].angle_rad * degrees_per_radian; });
    buses.add("shunt_mvar", "Mvar", [&](BusIndex bus) { return values[bus].shunt_mvar; });
    const auto price_or_nan = [&](double OpfPoint::BusValues::*price) {
        return [&, price](BusIndex bus) {
            return solution.converged() && values[bus].voltage_pu > 0 ? values[bus].*price : std::nan("");
        };
    };
    const bool cost = setup.objective == OpfObjective::cost;
    buses.add("price", cost ? "$/MWh" : "MW/MW", price_or_nan(&OpfPoint::BusValues::price));
    buses.add("reactive_price", cost ? "$/Mvarh" : "MW/Mvar",
              price_or_nan(&OpfPoint::BusValues::reactive_price));
}

void write_branches(ResultWriter& file, const Network& network, const StateRules& rules,
                    const OpfPoint& point) {
    TableColumns branches = element_columns(file, "/opf/branches", network.branches);
    branches.add_power("from", [&](BranchIndex branch) { return point.branches[branch].mva.from; });
    branches.add_power("to", [&](BranchIndex branch) { return point.branches[branch].mva.to; });
    branches.add("loading", "1", [&](BranchIndex index) {
        const Branch& branch = network.branches[index];
        const bool of_current = rules.flow_limit == FlowLimit::current || branch.rating_is_current;
        const auto carried = [&](Complex mva, BusIndex bus) {
            const double voltage = point.buses[bus].voltage_pu;
            return std::abs(mva) / (of_current && voltage > 0 ? voltage : 1);
        };
        const auto [from, to] = point.branches[index].mva;
        const double rating = rating_mva(branch, rules.rating);
        return rating == 0 ? 0 : std::max(carried(from, branch.from), carried(to, branch.to)) / rating;
    });
    branches.add("tap", "p.u.", [&](BranchIndex branch) { return point.branches[branch].tap; });
    branches.add("shift_degrees", "degrees",
                 [&](BranchIndex branch) { return point.branches[branch].shift_rad * degrees_per_radian; });
}

void write_sources(ResultWriter& file, const Network& network, const StateRules& rules,
                   const OpfPoint& point) {
    element_columns(file, "/opf/generators", network.generators)
        .add_power("output", [&](GeneratorIndex unit) { return point.generation_mva[unit]; });
    if (!network.links.empty()) {
        TableColumns links = element_columns(file, "/opf/links", network.links);
        links.add("flow_mw", "MW", [&](LinkIndex link) { return point.links[link].flow_mw; });
        links.add("from_output_mvar", "Mvar", [&](LinkIndex link) { return point.links[link].from_mvar; });
        links.add("to_output_mvar", "Mvar", [&](LinkIndex link) { return point.links[link].to_mvar; });
    }
    if (!rules.interchanges.empty()) {
        TableColumns(file, "/opf/interchanges", {"name", "text"}, rows_up_to(point.import_mw.size()),
                     [&](int k) { return rules.interchanges[k].name; })
            .add("import_mw", "MW", [&](int k) { return point.import_mw[k]; });
    }
}

void write_limits(ResultWriter& file, const Network& network, const OpfSetup& setup,
                  const OpfSolution& solution) {
    const std::vector<BindingLimit>& limits = solution.limits;
    const std::vector<LimitName> names = name_limits(network, setup, limits);
    const bool conflict = solution.status == InteriorStatus::infeasible;
    TableColumns table(file, conflict ? "/opf/conflicts" : "/opf/limits", {"element", "text"},
                       rows_up_to(limits.size()), [&](int k) { return names[k].element; });
    table.add("label", "text", [&](int k) { return names[k].label; });
    table.add("kind", "text", [&](int k) { return std::string(describe(limits[k].kind).name); });
    table.add("side", "text", [&](int k) { return std::string(limits[k].upper ? "max" : "min"); });
    table.add("unit", "text", [&](int k) { return std::string(unit_name(describe(limits[k].kind).unit)); });
    table.add("value", "the row's unit", [&](int k) { return limits[k].value; });
    table.add("limit", "the row's unit", [&](int k) { return limits[k].limit; });
    table.add("multiplier",
              std::string(conflict ? "p.u." : objective_units(setup.objective)) + " per the row's unit",
              [&](int k) { return limits[k].multiplier; });
}

void write_log(ResultWriter& file, const OpfSetup& setup, const std::vector<InteriorIteration>& log) {
    using Line = InteriorIteration;
    TableColumns table(file, "/opf/log", {"iteration", "1"}, log, &Line::iteration);
    table.add("objective", std::string(objective_units(setup.objective)), &Line::objective);
    table.add("violation_pu", "p.u.", &Line::violation);
    table.add("dual_error", "1", &Line::dual_error);
    table.add("complementarity", "1", &Line::complementarity);
    table.add("barrier", "1", &Line::barrier);
    table.add("primal_step", "1", &Line::primal_step);
    table.add("dual_step", "1", &Line::dual_step);
    table.add("regularisation", "1", &Line::regularisation);
    table.add("restoring", "1", [](const Line& line) { return line.restoring ? 1 : 0; });
}

} // namespace

void write_opf(ResultWriter& file, const Network& network, const OpfSetup& setup,
               const OpfSolution& solution) {
    file.write_single({"/opf/status", "text"}, std::vector{std::string(status_name(solution.status))});
    for (const Outcome& outcome : opf_outcomes(network, setup, solution).numbers) {
        file.write_single({"/opf/" + outcome.name, outcome.units}, std::vector{outcome.value});
    }
    write_buses(file, network, setup, solution);
    write_branches(file, network, setup.rules, solution.point);
    write_sources(file, network, setup.rules, solution.point);
    write_limits(file, network, setup, solution);
    write_log(file, setup, solution.log);
    if (!solution.converged()) {
        TableColumns(file, "/opf/mismatches", {"bus", "1"}, solution.imbalances, [&](const Imbalance& each) {
            return network.buses[each.bus].number;
        }).add_power("shortfall", [](const Imbalance& each) { return each.shortfall_mva; });
    }
}

} // namespace gridrisk
