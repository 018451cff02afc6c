#include "gridrisk/commands/loading/loading_summary.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/number.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/commands/risk/risk_result.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;
constexpr auto right = TextTable::right;

/// Years in a row that look alike share a line.
std::string year_section(const LoadingPlan& plan) {
    TextTable table({{"Years"},
                     {"Action at the start"},
                     {"Hot spot, C", right},
                     {"Loading, p.u.", right},
                     {"DP at the end", right}});
    const auto hot_spot = [&](std::size_t year) { return with_commas(plan.years[year].hot_spot_c, 1); };
    for (std::size_t first = 0, end = 0; first < plan.years.size(); first = end) {
        do {
            ++end;
        } while (end < plan.years.size() && plan.years[end].action.empty() &&
                 hot_spot(end) == hot_spot(first));
        table.add_row({end == first + 1 ? std::to_string(end) : fmt::format("{} to {}", first + 1, end),
                       plan.years[first].action, hot_spot(first),
                       with_commas(plan.years[first].loading_pu, 3),
                       with_commas(plan.years[end - 1].final_dp)});
    }
    return table.section("Plan");
}

std::string plan_text(const PlannedTransformer& planned, const LoadingPlan& plan) {
    const WearCosts& costs = plan.course.costs;
    const auto lives = [](double cost) { return with_commas(std::abs(cost) < 5e-5 ? 0 : cost, 4); };
    std::string text =
        fmt::format("In the first year, run at a hot spot of {:.1f} C, which is {:.3f} p.u. in air of "
                    "{} C.\nAt that temperature the paper has {} years left.\n",
                    plan.years.front().hot_spot_c, plan.years.front().loading_pu, planned.ambient_c,
                    with_commas(plan.life_years, 1));
    text += fmt::format("Cost of {}, in paper lives: {} (usage {}, maintenance {}, failures {}, wear {}).\n",
                        counted(plan.years.size(), "year"), lives(costs.total()), lives(costs.usage),
                        lives(costs.maintenance), lives(costs.failure), lives(costs.wear));
    if (!planned.problem.model.actions.empty()) {
        text +=
            fmt::format("The actions are the best of {}, {}.\n", counted(plan.course.sequences, "sequence"),
                        plan.course.proven ? "which is all there are" : "and a better one may exist");
    }
    return text + year_section(plan);
}

/// With the decimals of a part of an hour, if there is one.
std::string hours_text(double hours) {
    return with_commas(hours, as_whole_number(hours) ? 0 : 2);
}

Json whole_if_so(double number) {
    const auto whole = as_whole_number(number);
    return whole ? Json(*whole) : Json(number);
}

/// The table ranks by heat, which these two need not show.
std::string alerts_text(const LoadedFleet& fleet, const FleetAgeing& ageing) {
    std::vector<std::string> worn;
    for (const std::size_t at :
         rank_by_risk(column(ageing.totals, [](const AgeingTotals& each) { return -each.final_dp; }))) {
        if (ageing.totals[at].has_dp_alert) {
            worn.push_back(fmt::format("{} (DP {:.0f})", printable(fleet.transformers[at].id),
                                       ageing.totals[at].final_dp));
        }
    }
    std::vector<std::string> overloaded;
    for (const std::size_t at :
         rank_by_risk(column(ageing.totals, &AgeingTotals::hours_over_current_limit))) {
        if (const double hours = ageing.totals[at].hours_over_current_limit; hours > 0) {
            overloaded.push_back(fmt::format("{} ({} h above {} p.u.)", printable(fleet.transformers[at].id),
                                             hours_text(hours), fleet.transformers[at].most_current_pu()));
        }
    }
    return (worn.empty() ? ""
                         : "ALERT: the paper is worn in " + listed(worn) +
                               ": its DP is at or below the alert level.\n") +
           (overloaded.empty() ? "" : "ALERT: the current limit is passed in " + listed(overloaded) + ".\n");
}

std::string fleet_text(const LoadedFleet& fleet, const FleetAgeing& ageing) {
    constexpr std::size_t most_listed = 10;
    TextTable table({{"Transformer"},
                     {"Label"},
                     {"Peak p.u.", right},
                     {"Peak hot spot, C", right},
                     {"Hours over", right},
                     {"Life lost, h", right},
                     {"DP", right},
                     {"Years left", right}});
    std::vector<std::size_t> order = rank_by_risk(column(ageing.totals, &AgeingTotals::loss_of_life_hours));
    order.resize(std::min(order.size(), most_listed));
    for (const std::size_t unit : order) {
        const AgeingTotals& totals = ageing.totals[unit];
        table.add_row({fleet.transformers[unit].id, fleet.transformers[unit].label,
                       with_commas(totals.peak_loading_pu, 2), with_commas(totals.peak_hot_spot_c, 1),
                       hours_text(totals.hours_over_hot_spot_limit),
                       with_commas(totals.loss_of_life_hours, 1), with_commas(totals.final_dp),
                       with_commas(totals.life_years, 1)});
    }
    const auto over = [&](auto member) {
        return std::ranges::count_if(ageing.totals,
                                     [&](const AgeingTotals& each) { return each.*member > 0; });
    };
    return alerts_text(fleet, ageing) +
           fmt::format(
               "{} over {}: {} passed the hot-spot limit, {} the top-oil limit, and {} the current limit.\n",
               counted(ageing.totals.size(), "transformer"), counted(ageing.hours, "hour"),
               over(&AgeingTotals::hours_over_hot_spot_limit), over(&AgeingTotals::hours_over_top_oil_limit),
               over(&AgeingTotals::hours_over_current_limit)) +
           table.section("Fastest ageing", ageing.totals.size());
}

void add_plan(Json& json, const LoadingPlan& plan) {
    json["feasible"] = plan.course.feasible;
    json["converged"] = plan.course.converged;
    json["proven"] = plan.course.proven;
    json["sequences"] = plan.course.sequences;
    for (int number = 1; const LoadingYear& year : plan.years) {
        json["plan"].push_back({{"year", number++},
                                {"action", year.action},
                                {"hot_spot_c", year.hot_spot_c},
                                {"loading_pu", year.loading_pu},
                                {"final_dp", year.final_dp},
                                {"failures_per_year", year.failures_per_year}});
    }
}

void add_fleet(Json& json, const LoadedFleet& fleet, const FleetAgeing& ageing) {
    for (std::size_t unit = 0; const AgeingTotals& totals : ageing.totals) {
        const OilTransformer& transformer = fleet.transformers[unit++];
        json["transformers"].push_back(
            {{"transformer", transformer.id},
             {"label", transformer.label},
             {"peak_loading_pu", totals.peak_loading_pu},
             {"peak_top_oil_c", totals.peak_top_oil_c},
             {"peak_hot_spot_c", totals.peak_hot_spot_c},
             {"hours_over_hot_spot_limit", whole_if_so(totals.hours_over_hot_spot_limit)},
             {"hours_over_top_oil_limit", whole_if_so(totals.hours_over_top_oil_limit)},
             {"hours_over_current_limit", whole_if_so(totals.hours_over_current_limit)},
             {"loss_of_life_hours", totals.loss_of_life_hours},
             {"final_dp", totals.final_dp},
             {"life_years", totals.life_years},
             {"dp_alert", totals.has_dp_alert}});
    }
}

} // namespace

std::string loading_text(const LoadingReport& report) {
    const LoadingOutcome& outcome = report.outcome;
    std::string text;
    if (const std::string failure = outcome.failure(); !failure.empty()) {
        text += "FAILED: " + failure + "\n\n";
    }
    if (outcome.plan) {
        text += plan_text(*report.loading.planned, *outcome.plan) + "\n";
    }
    if (outcome.fleet) {
        text += fleet_text(*report.loading.fleet, *outcome.fleet) + "\n";
    }
    return text + fmt::format("Wrote {} in {}.\n", printable(report.run.result.string()),
                              format_duration(report.run.seconds()));
}

std::string loading_json(const LoadingReport& report) {
    const LoadingOutcome& outcome = report.outcome;
    Json json{{"study", report.study.name}};
    for (const Outcome& number : outcome.numbers()) {
        const bool is_count = number.units == "h" || number.name == "dp_alerts";
        json[number.name] = is_count ? whole_if_so(number.value) : Json(number.value);
    }
    if (outcome.plan) {
        add_plan(json, *outcome.plan);
    }
    if (outcome.fleet) {
        add_fleet(json, *report.loading.fleet, *outcome.fleet);
    }
    json["assumptions"] = report.study.assumptions;
    json["warnings"] = report.study.warnings;
    json["result"] = report.run.result.string();
    json["seconds"] = report.run.seconds();
    return json_text(json);
}

} // namespace gridrisk
