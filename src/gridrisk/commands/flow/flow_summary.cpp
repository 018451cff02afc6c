#include "gridrisk/commands/flow/flow_results.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 10;

std::string state_section(const PowerFlows& flows) {
    const FlowSummary& summary = flows.summary;
    const AcFlow& flow = flows.intact;
    const auto line = [](std::string_view title, const std::string& value) {
        return fmt::format("  {:<19}{}\n", title, value);
    };
    const auto voltage = [&](double value, BusIndex bus) {
        const std::string& name = flows.network.buses[bus].name;
        return fmt::format("{:.4f} p.u. at bus {}{}", value, flows.number_of(bus),
                           name.empty() ? "" : " (" + printable(name) + ")");
    };
    Complex generation;
    for (const Complex& output : flow.generation_mva) {
        generation += output;
    }
    std::string text = "\n" + line("Generation", with_commas(generation.real(), 2) + " MW");
    if (!flows.setup.is_dc) {
        text += line("Losses", with_commas(summary.losses_mw, 2) + " MW") +
                line("Lowest voltage", voltage(summary.min_voltage_pu, summary.min_voltage_bus)) +
                line("Highest voltage", voltage(summary.max_voltage_pu, summary.max_voltage_bus));
    }
    if (const BranchIndex branch = summary.max_loading_branch; position(branch) >= 0) {
        text += line("Highest loading",
                     fmt::format("{:.1f}% on {} ({})", 100 * summary.max_loading, element_name(branch),
                                 printable(ElementLabels(flows.network).branches[branch])));
    }
    if (flows.setup.options.reactive_limits) {
        const auto held = std::ranges::count(flow.role, BusRole::at_least_mvar) +
                          std::ranges::count(flow.role, BusRole::at_most_mvar);
        text += line("At a Mvar limit", counted(held, "bus", "buses"));
    }
    if (summary.dark_load_mw > 0) {
        text += line("Not served", with_commas(summary.dark_load_mw, 2) + " MW, in islands without a unit");
    }
    const auto numbers =
        column(flow.references, [&](BusIndex bus) { return std::to_string(flows.number_of(bus)); });
    return text + line(numbers.size() == 1 ? "Reference bus" : "Reference buses", listed(numbers));
}

std::string violation_section(const PowerFlows& flows) {
    TextTable table({{"limit"}});
    for (const Violation& each :
         std::span(flows.violations).first(std::min(flows.violations.size(), rows_shown))) {
        table.add_row({violation_text(flows.network, each)});
    }
    return table.section("Limits broken", flows.violations.size());
}

/// The commonest cause of all is a stored dispatch that does not match the load.
std::string balance_hint(const PowerFlows& flows) {
    constexpr double notable_share = 0.05;
    double load_mw = 0;
    double output_mw = 0;
    for (const Bus& bus : flows.network.buses) {
        load_mw += bus.in_service() ? bus.load_mw : 0;
    }
    for (const Generator& unit : flows.network.generators) {
        output_mw += unit.in_service ? unit.output_mw : 0;
    }
    if (std::abs(output_mw - load_mw) <= notable_share * load_mw ||
        !flows.setup.options.slack_weights.empty()) {
        return "";
    }
    return fmt::format(
        "\nThe units are set to {} MW for {} MW of load, and the reference bus takes the difference.\n"
        "With flow.slack = \"capacity\" all units share it.\n",
        with_commas(output_mw), with_commas(load_mw));
}

std::string mismatch_section(const PowerFlows& flows) {
    TextTable table(
        {{"bus", right}, {"name"}, {"MW short", right}, {"Mvar short", right}, {"voltage p.u.", right}});
    for (const auto& [bus, power] : flows.intact.worst_buses) {
        table.add_row({std::to_string(flows.number_of(bus)), flows.network.buses[bus].name,
                       fmt::format("{:.4g}", power.real()), fmt::format("{:.4g}", power.imag()),
                       fmt::format("{:.4f}", flows.intact.voltage_pu[bus])});
    }
    return table.section("Worst buses, at the least mismatch found") + balance_hint(flows);
}

/// Those with or without a solution that break a limit, the worst first.
std::vector<std::size_t> worst_contingencies(const PowerFlows& flows, bool converged) {
    const std::vector<ScreenedContingency>& screened = flows.screened;
    std::vector<std::size_t> order;
    for (std::size_t place = 0; place < screened.size(); ++place) {
        if (!screened[place].violations.empty() && (screened[place].summary.converged != 0) == converged) {
            order.push_back(place);
        }
    }
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t place) { return screened[place].violations.front().excess_pu; });
    return order;
}

std::string contingency_section(const PowerFlows& flows, bool converged, const std::string& title) {
    const std::vector<std::size_t> order = worst_contingencies(flows, converged);
    TextTable table({{"contingency"}, {"label"}, {"worst"}});
    for (const std::size_t place : std::span(order).first(std::min(order.size(), rows_shown))) {
        table.add_row({flows.contingencies.names[place], flows.contingencies.labels[place],
                       violation_text(flows.network, flows.screened[place].violations.front())});
    }
    return table.section(
        fmt::format("{} {} of {}", title, order.size(), counted_contingencies(flows.screened.size())),
        order.size());
}

std::string contingencies_text(const PowerFlows& flows) {
    const std::string text = contingency_section(flows, true, "A limit is broken, or broken further, after") +
                             contingency_section(flows, false, "NOT CONVERGED after");
    return text.empty() && !flows.screened.empty() ? fmt::format("\nNone of {} breaks a further limit.\n",
                                                                 counted_contingencies(flows.screened.size()))
                                                   : text;
}

} // namespace

std::string flow_text(const std::string& study, const PowerFlows& flows) {
    const AcFlow& flow = flows.intact;
    const std::string iterations = counted(flow.iterations, "iteration");
    const std::string verdict = flows.setup.is_dc
                                    ? (flow.converged ? "DC power flow" : "the DC power flow has NO SOLUTION")
                                : flow.converged ? "the AC power flow converged in " + iterations
                                                 : "the AC power flow did NOT CONVERGE in " + iterations;
    return fmt::format("{}: {}\n", printable(study), verdict) +
           (flow.converged ? state_section(flows) + violation_section(flows) : mismatch_section(flows)) +
           contingencies_text(flows);
}

} // namespace gridrisk
