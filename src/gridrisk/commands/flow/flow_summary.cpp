#include "gridrisk/core/column.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/commands/flow/flow_result.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 10;

std::int64_t number_of(const FlowStudy& flows, BusIndex bus) {
    return flows.network().buses[bus].number;
}

std::string state_section(const FlowStudy& flows) {
    const FlowSummary& summary = flows.summary();
    const AcFlow& flow = flows.intact();
    const auto line = [](std::string_view title, const std::string& value) {
        return fmt::format("  {:<19}{}\n", title, value);
    };
    const auto voltage = [&](double value, BusIndex bus) {
        return fmt::format("{:.4f} p.u. at bus {}", value, number_of(flows, bus));
    };
    Complex generation;
    for (const Complex& output : flow.generation_mva) {
        generation += output;
    }
    std::string text = "\n" + line("Generation", with_commas(generation.real(), 2) + " MW");
    if (!flows.setup().is_dc) {
        text += line("Losses", with_commas(summary.losses_mw, 2) + " MW") +
                line("Lowest voltage", voltage(summary.min_voltage_pu, summary.min_voltage_bus)) +
                line("Highest voltage", voltage(summary.max_voltage_pu, summary.max_voltage_bus));
    }
    if (position(summary.max_loading_branch) >= 0) {
        text += line("Highest loading", fmt::format("{:.1f}% on {}", 100 * summary.max_loading,
                                                    element_name(summary.max_loading_branch)));
    }
    if (flows.setup().options.reactive_limits) {
        const auto held = std::ranges::count(flow.role, BusRole::at_least_mvar) +
                          std::ranges::count(flow.role, BusRole::at_most_mvar);
        text += line("At a Mvar limit", counted(held, "bus", "buses"));
    }
    if (summary.dark_load_mw > 0) {
        text += line("Not served", with_commas(summary.dark_load_mw, 2) + " MW, in islands without a unit");
    }
    const auto numbers =
        column(flow.references, [&](BusIndex bus) { return std::to_string(number_of(flows, bus)); });
    return text + line(numbers.size() == 1 ? "Reference bus" : "Reference buses", listed(numbers));
}

std::string violation_section(const FlowStudy& flows) {
    TextTable table({{"limit"}});
    for (const Violation& each :
         std::span(flows.violations()).first(std::min(flows.violations().size(), rows_shown))) {
        table.add_row({violation_text(flows.network(), each)});
    }
    return table.section("Limits broken", flows.violations().size());
}

/// The commonest cause of all is a stored dispatch that does not match the load.
std::string balance_hint(const FlowStudy& flows) {
    constexpr double notable_share = 0.05;
    double load_mw = 0;
    double output_mw = 0;
    for (const Bus& bus : flows.network().buses) {
        load_mw += bus.in_service() ? bus.load_mw : 0;
    }
    for (const Generator& unit : flows.network().generators) {
        output_mw += unit.in_service ? unit.output_mw : 0;
    }
    if (std::abs(output_mw - load_mw) <= notable_share * load_mw ||
        !flows.setup().options.slack_weights.empty()) {
        return "";
    }
    return fmt::format(
        "\nThe units are set to {} MW for {} MW of load, and the reference bus takes the difference.\n"
        "With flow.slack = \"capacity\" all units share it.\n",
        with_commas(output_mw), with_commas(load_mw));
}

std::string mismatch_section(const FlowStudy& flows) {
    TextTable table(
        {{"bus", right}, {"name"}, {"MW short", right}, {"Mvar short", right}, {"voltage p.u.", right}});
    for (const auto& [bus, power] : flows.intact().worst_buses) {
        table.add_row({std::to_string(number_of(flows, bus)), flows.network().buses[bus].name,
                       fmt::format("{:.4g}", power.real()), fmt::format("{:.4g}", power.imag()),
                       fmt::format("{:.4f}", flows.intact().voltage_pu[bus])});
    }
    return table.section("Worst buses, at the least mismatch found") + balance_hint(flows);
}

/// Those with or without a solution that break a limit, the worst first.
std::vector<std::size_t> worst_outages(const FlowStudy& flows, bool converged) {
    const std::vector<ScreenedOutage>& screened = flows.screened();
    std::vector<std::size_t> order;
    for (std::size_t outage = 0; outage < screened.size(); ++outage) {
        if (!screened[outage].violations.empty() && (screened[outage].summary.converged != 0) == converged) {
            order.push_back(outage);
        }
    }
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t outage) {
        return screened[outage].violations.front().excess_pu;
    });
    return order;
}

std::string outage_section(const FlowStudy& flows, bool converged, const std::string& title) {
    const std::vector<std::size_t> order = worst_outages(flows, converged);
    TextTable table({{"outage"}, {"label"}, {"worst"}});
    for (const std::size_t outage : std::span(order).first(std::min(order.size(), rows_shown))) {
        table.add_row({flows.contingencies().names[outage], flows.contingencies().labels[outage],
                       violation_text(flows.network(), flows.screened()[outage].violations.front())});
    }
    return table.section(
        fmt::format("{} {} of {}", title, order.size(), counted(flows.screened().size(), "outage")),
        order.size());
}

std::string outages_text(const FlowStudy& flows) {
    const std::string text = outage_section(flows, true, "A limit is broken, or broken further, after") +
                             outage_section(flows, false, "NOT CONVERGED after");
    return text.empty() && !flows.screened().empty() ? fmt::format("\nNone of {} breaks a further limit.\n",
                                                                   counted(flows.screened().size(), "outage"))
                                                     : text;
}

std::string flow_text(const Study& study, const FlowStudy& flows, const RunRecord& run) {
    const AcFlow& flow = flows.intact();
    const std::string iterations = counted(flow.iterations, "iteration");
    const std::string verdict = flows.setup().is_dc
                                    ? (flow.converged ? "DC power flow" : "the DC power flow has NO SOLUTION")
                                : flow.converged ? "the AC power flow converged in " + iterations
                                                 : "the AC power flow did NOT CONVERGE in " + iterations;
    return fmt::format("{}: {}\n", printable(study.name), verdict) +
           (flow.converged ? state_section(flows) + violation_section(flows) : mismatch_section(flows)) +
           outages_text(flows) +
           fmt::format("\nWrote {} in {}.\n", printable(run.result.string()), format_duration(run.seconds()));
}

std::string flow_json(const Study& study, const FlowStudy& flows, const RunRecord& run) {
    Json summary{{"study", study.name}, {"model", flows.setup().is_dc ? "dc" : "ac"}};
    for (const Outcome& number : flows.outcomes().numbers) {
        const bool is_count = number.units == "1" && number.name != "max_loading";
        summary[number.name] = is_count ? Json(static_cast<std::int64_t>(number.value)) : Json(number.value);
    }
    const AcFlow& flow = flows.intact();
    const auto mismatch_entry = [&](const BusMismatch& each) {
        return Json{{"bus", number_of(flows, each.bus)},
                    {"shortfall_mw", each.power_mva.real()},
                    {"shortfall_mvar", each.power_mva.imag()}};
    };
    summary.update(Json{
        {"converged", flow.converged},
        {"mismatch_pu", flow.mismatch_pu},
        {"reference_buses", column(flow.references, [&](BusIndex bus) { return number_of(flows, bus); })},
        {"worst_buses", column(flow.worst_buses, mismatch_entry)},
    });
    return answer_json(std::move(summary), study, run);
}

} // namespace

Answer flow_answer(const Study& study, const FlowStudy& flows, const RunRecord& run) {
    return {flow_text(study, flows, run), flow_json(study, flows, run),
            flows.outcomes().failure.empty() ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk
