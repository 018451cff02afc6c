#include "gridrisk/commands/flow/flow_results.hpp"
#include "gridrisk/commands/flow/state_columns.hpp"

#include <algorithm>
#include <array>

namespace gridrisk {
namespace {

using use::drawn;
using use::if_any;
using use::json_only;
using use::swept;

struct Totals : FlowSummary {
    const PowerFlows& flows;
    std::int64_t with_violations = 0;
    std::int64_t unsolved = 0;
};

const ResultTable<Totals> totals{
    {"/flow", Shape::single,
     "The intact power flow, and the counts of the contingencies. What is measured is NaN without "
     "convergence.",
     "/"},
    {{"model", "text", "`ac` or `dc`.", [](const Totals& row) { return row.flows.setup.is_dc ? "dc" : "ac"; },
      json_only},
     {"converged", "1", "Whether it converged.", [](const Totals& row) { return row.converged != 0; },
      swept | drawn},
     {"iterations", "1", "Its Newton iterations.", &Totals::iterations, swept | json_only},
     {"losses_mw", "MW", "The losses in the branches.", &Totals::losses_mw, swept | drawn},
     {"min_voltage_pu", "p.u.", "The lowest voltage of an energised bus.", &Totals::min_voltage_pu,
      swept | json_only},
     {"max_voltage_pu", "p.u.", "The highest voltage.", &Totals::max_voltage_pu, swept | json_only},
     {"max_loading", "1", "The highest loading of a branch, as a share of rate A.", &Totals::max_loading,
      swept | json_only},
     {"dark_load_mw", "MW", "The load of the de-energised buses.", &Totals::dark_load_mw, swept | json_only},
     {"violations", "1", "The limits that it breaks.",
      [](const Totals& row) { return row.flows.violations.size(); }, swept | json_only},
     {"outages", "1", "The contingencies after which a power flow was solved.",
      [](const Totals& row) { return row.flows.screened.size(); }, swept | json_only},
     {"outages_with_violations", "1", "Those that break a limit, or break it further.",
      &Totals::with_violations, swept | json_only},
     {"outages_unsolved", "1", "Those whose power flow did not converge.", &Totals::unsolved,
      swept | json_only},
     {"mismatch_pu", "p.u.", "The largest mismatch that is left in the intact power flow.",
      [](const Totals& row) { return row.flows.intact.mismatch_pu; }, json_only}}};

const ResultTable<std::int64_t> references{
    {"", Shape::list, "The reference bus of each energised island.", "/reference_buses"},
    {{"reference_buses", "1", "Its number in the case.", std::identity()}}};

struct BusRow : BusVoltage {
    BusRole role;
    bool is_reference;
};

constexpr std::array role_names{"dark", "load", "regulated", "at_min_mvar", "at_max_mvar"};

const ResultTable<BusRow> buses{
    {"/flow/buses", Shape::rows, "Every bus, in the intact power flow."},
    after_voltage<BusRow>(
        {{"role", "text",
          "`load`, `regulated`, `at_min_mvar`, `at_max_mvar`, or `dark` if it is de-energised.",
          [](const BusRow& row) { return role_names.at(position(row.role)); }},
         {"is_reference", "1", "Whether it is its island's reference bus.", &BusRow::is_reference}})};

const auto generators = output_table("/flow/generators");

struct BranchRow : EndFlows {
    double loading;
};

const ResultTable<BranchRow> branches{
    {"/flow/branches", Shape::rows, "Every branch, in the intact power flow."},
    after_end_flows<BranchRow>(
        {{"loading", "1",
          "What its fuller end carries, as a share of rate A; 0 if it is unrated or not monitored.",
          &BranchRow::loading, drawn}},
        drawn)};

const ResultTable<EndFlows> links{{"/flow/links", Shape::rows, "Every HVDC link.", {}, if_any},
                                  after_end_flows<EndFlows>({})};

const auto mismatches = shortfall_table(
    {"/flow/mismatches", Shape::rows,
     "If the intact power flow does not converge, the buses with the largest mismatches, the worst first.",
     "/worst_buses", drawn});

struct ViolationRow : NamedViolation {
    std::string contingency;
};

const ResultTable<ViolationRow> violations{
    {"/flow/violations",
     Shape::rows,
     "The limits that the intact network breaks, and the worst of those that each contingency breaks or "
     "breaks further.",
     {},
     drawn},
    with_violation<ViolationRow>(
        {{"contingency", "text", "The contingency's name, or `intact`.", &ViolationRow::contingency}})};

struct ContingencyRow : FlowSummary {
    const PowerFlows& flows;
    std::size_t place;

    std::int64_t number_of(BusIndex bus) const { return converged != 0 ? flows.number_of(bus) : 0; }
};

const ResultTable<ContingencyRow> contingencies{
    {"/flow/outages",
     Shape::rows,
     "With `flow.outages`, the power flow after each contingency. What is measured is NaN without "
     "convergence.",
     {},
     if_any},
    {{"contingency", "text", "Its name, such as `branch:3`.",
      [](const ContingencyRow& row) { return row.flows.contingencies.names[row.place]; }, drawn},
     {"label", "text", "What people call it.",
      [](const ContingencyRow& row) { return row.flows.contingencies.labels[row.place]; }, drawn},
     {"converged", "1", "Whether its power flow converged.", &FlowSummary::converged, drawn},
     {"iterations", "1", "Its Newton iterations.", &FlowSummary::iterations},
     {"losses_mw", "MW", "The losses in the branches.", &FlowSummary::losses_mw},
     {"dark_load_mw", "MW", "The load of the de-energised buses.", &FlowSummary::dark_load_mw, drawn},
     {"min_voltage_pu", "p.u.", "The lowest voltage of an energised bus.", &FlowSummary::min_voltage_pu,
      drawn},
     {"min_voltage_bus", "1", "That bus; 0 without convergence.",
      [](const ContingencyRow& row) { return row.number_of(row.min_voltage_bus); }},
     {"max_voltage_pu", "p.u.", "The highest voltage.", &FlowSummary::max_voltage_pu},
     {"max_voltage_bus", "1", "That bus; 0 without convergence.",
      [](const ContingencyRow& row) { return row.number_of(row.max_voltage_bus); }},
     {"max_loading", "1", "The highest loading of a branch, as a share of its post-contingency rating.",
      &FlowSummary::max_loading, drawn},
     {"max_loading_branch", "1", "That branch's row in the case; 0 if there is none.",
      [](const ContingencyRow& row) { return position(row.max_loading_branch) + 1; }},
     {"violations", "1", "The limits that it breaks, or breaks further than the intact network does.",
      &FlowSummary::violations, drawn}}};

std::vector<ViolationRow> violation_rows(const PowerFlows& flows) {
    std::vector<ViolationRow> rows;
    const auto add = [&](const std::string& name, const std::vector<Violation>& found) {
        for (const Violation& each : found) {
            rows.push_back({{flows.network, each}, name});
        }
    };
    add("intact", flows.violations);
    for (std::size_t place = 0; place < flows.screened.size(); ++place) {
        add(flows.contingencies.names[place], flows.screened[place].violations);
    }
    return rows;
}

void add_details(std::vector<Sheet>& sheets, const PowerFlows& flows) {
    const Network& network = flows.network;
    const AcFlow& flow = flows.intact;
    sheets.push_back(references.of(flow.references, [&](BusIndex bus) { return flows.number_of(bus); }));
    sheets.push_back(buses.of(network.buses.indices(), [&](BusIndex bus) {
        return BusRow{{flows.number_of(bus), flow.voltage_pu[bus], in_degrees(flow.angle_rad[bus])},
                      flow.role[bus],
                      std::ranges::count(flow.references, bus) > 0};
    }));
    sheets.push_back(generators.of(network.generators.indices(), [&](GeneratorIndex unit) {
        return UnitOutput{unit, flow.generation_mva[unit]};
    }));
    sheets.push_back(branches.of(network.branches.indices(), [&](BranchIndex branch) {
        return BranchRow{{element_name(branch), flow.branch_mva[branch].from, flow.branch_mva[branch].to},
                         carried_mva(network, flow, branch) / limit_mva(network.branches[branch], Rating::a)};
    }));
    sheets.push_back(links.of(network.links.indices(), [&](LinkIndex link) {
        return EndFlows{element_name(link), flow.link_mva[link].from_mva, flow.link_mva[link].to_mva};
    }));
    sheets.push_back(mismatches.of(flow.worst_buses, [&](const BusMismatch& each) {
        return Shortfall{flows.number_of(each.bus), each.power_mva};
    }));
    sheets.push_back(violations.of(violation_rows(flows)));
    sheets.push_back(contingencies.of(flows.screened,
                                      [&, place = std::size_t{0}](const ScreenedContingency& each) mutable {
                                          return ContingencyRow{each.summary, flows, place++};
                                      }));
}

} // namespace

std::vector<const TableSchema*> flow_tables() {
    return {&totals, &references, &buses,      &generators,   &branches,
            &links,  &mismatches, &violations, &contingencies};
}

Output flow_output(const std::string& study, const PowerFlows& flows, bool is_whole) {
    Totals total{flows.summary, flows};
    for (const ScreenedContingency& each : flows.screened) {
        total.with_violations += each.summary.violations > 0 ? 1 : 0;
        total.unsolved += each.summary.converged == 0 ? 1 : 0;
    }
    Output output{{totals.of_one(total)}};
    if (!flows.intact.converged) {
        output.failure = "the power flow did not converge";
    } else if (total.unsolved > 0) {
        output.failure = "the power flow did not converge after " + counted_contingencies(total.unsolved);
    }
    if (is_whole) {
        add_details(output.sheets, flows);
        output.text = flow_text(study, flows);
    }
    return output;
}

} // namespace gridrisk
