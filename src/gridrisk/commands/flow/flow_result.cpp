#include "gridrisk/commands/flow/flow_result.hpp"

#include "gridrisk/study/run/table_columns.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace gridrisk {
namespace {

void write_buses(ResultWriter& file, const Network& network, const AcFlow& flow) {
    constexpr std::array roles{"dark", "load", "regulated", "at_min_mvar", "at_max_mvar"};
    TableColumns buses(file, "/flow/buses", {"bus", "1"}, all_indices(network.buses),
                       [&](BusIndex bus) { return network.buses[bus].number; });
    buses.add("voltage_pu", "p.u.", [&](BusIndex bus) { return flow.voltage_pu[bus]; });
    buses.add("angle_degrees", "degrees",
              [&](BusIndex bus) { return flow.angle_rad[bus] * 180 / std::numbers::pi; });
    buses.add("role", "text", [&](BusIndex bus) { return std::string(roles.at(position(flow.role[bus]))); });
    buses.add("is_reference", "1", [&](BusIndex bus) {
        return static_cast<std::int32_t>(std::ranges::count(flow.references, bus));
    });
}

void write_elements(ResultWriter& file, const Network& network, const AcFlow& flow) {
    element_columns(file, "/flow/generators", network.generators)
        .add_power("output", [&](GeneratorIndex unit) { return flow.generation_mva[unit]; });
    TableColumns branches = element_columns(file, "/flow/branches", network.branches);
    branches.add_power("from", [&](BranchIndex branch) { return flow.branch_mva[branch].from; });
    branches.add_power("to", [&](BranchIndex branch) { return flow.branch_mva[branch].to; });
    branches.add("loading", "1", [&](BranchIndex branch) {
        return carried_mva(network, flow, branch) / limit_mva(network.branches[branch], Rating::a);
    });
    if (!network.links.empty()) {
        TableColumns links = element_columns(file, "/flow/links", network.links);
        links.add_power("from", [&](LinkIndex link) { return flow.link_mva[link].from_mva; });
        links.add_power("to", [&](LinkIndex link) { return flow.link_mva[link].to_mva; });
    }
}

void write_mismatches(ResultWriter& file, const Network& network, const AcFlow& flow) {
    TableColumns(file, "/flow/mismatches", {"bus", "1"}, flow.worst_buses, [&](const BusMismatch& each) {
        return network.buses[each.bus].number;
    }).add_power("shortfall", [](const BusMismatch& each) { return each.power_mva; });
}

void write_outages(ResultWriter& file, const FlowStudy& flows) {
    const std::string rows = "/flow/outages/contingency";
    file.write({rows, "text"}, flows.contingencies().names);
    file.write({"/flow/outages/label", "text", rows}, flows.contingencies().labels);
    const std::vector<FlowSummary> summaries = column(flows.screened(), &ScreenedOutage::summary);
    const auto add = [&](const std::string& name, const std::string& units, auto read) {
        file.write({"/flow/outages/" + name, units, rows}, column(summaries, read));
    };
    const auto number_of = [&](BusIndex FlowSummary::*bus) {
        return [&, bus](const FlowSummary& each) {
            return each.converged != 0 ? flows.network().buses[each.*bus].number : 0;
        };
    };
    add("converged", "1", &FlowSummary::converged);
    add("iterations", "1", &FlowSummary::iterations);
    add("losses_mw", "MW", &FlowSummary::losses_mw);
    add("dark_load_mw", "MW", &FlowSummary::dark_load_mw);
    add("min_voltage_pu", "p.u.", &FlowSummary::min_voltage_pu);
    add("min_voltage_bus", "1", number_of(&FlowSummary::min_voltage_bus));
    add("max_voltage_pu", "p.u.", &FlowSummary::max_voltage_pu);
    add("max_voltage_bus", "1", number_of(&FlowSummary::max_voltage_bus));
    add("max_loading", "1", &FlowSummary::max_loading);
    add("max_loading_branch", "1",
        [](const FlowSummary& each) { return position(each.max_loading_branch) + 1; });
    add("violations", "1", &FlowSummary::violations);
}

void write_all_violations(ResultWriter& file, const FlowStudy& flows) {
    std::vector<Violation> violations = flows.violations();
    std::vector<std::string> states(violations.size(), "intact");
    for (std::size_t outage = 0; const ScreenedOutage& each : flows.screened()) {
        violations.insert(violations.end(), each.violations.begin(), each.violations.end());
        states.resize(violations.size(), flows.contingencies().names[outage++]);
    }
    file.write({"/flow/violations/contingency", "text"}, states);
    write_violations(file, "/flow/violations/contingency", flows.network(), violations);
}

} // namespace

void write_flow(ResultWriter& file, const FlowStudy& flows) {
    file.write_single({"/flow/converged", "1"}, std::vector{flows.summary().converged});
    file.write_single({"/flow/losses_mw", "MW"}, std::vector{flows.summary().losses_mw});
    write_buses(file, flows.network(), flows.intact());
    write_elements(file, flows.network(), flows.intact());
    write_mismatches(file, flows.network(), flows.intact());
    write_all_violations(file, flows);
    if (!flows.screened().empty()) {
        write_outages(file, flows);
    }
}

} // namespace gridrisk
