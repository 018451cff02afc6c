#include "gridrisk/commands/outages/outages_summary.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace gridrisk::outages {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 20;

std::string percent(double share) {
    return fmt::format("{:.2f}%", 100 * share);
}

/// Of the first rows. `cells_of` takes an item.
template <class Items, class Cells>
std::string section(const std::string& title, std::vector<TextTable::Column> columns, const Items& items,
                    Cells cells_of) {
    TextTable table(std::move(columns));
    std::size_t shown = 0;
    for (auto item = items.begin(); item != items.end() && shown++ < rows_shown; ++item) {
        table.add_row(cells_of(*item));
    }
    return table.section(title, items.size());
}

std::string midterm_section(const MidtermStudy& study, const MidtermOutcome& midterm) {
    const std::string title = fmt::format(
        "Midterm: expected cost of {} of {} h (gap {})", counted(midterm.problem.block_count(), "block"),
        study.data.block_hours, percent(relative_gap(midterm.solution.cost, midterm.solution.bound)));
    std::string text = section(title,
                               {{"plan"},
                                {"tasks", right},
                                {"failures $", right},
                                {"repairs $", right},
                                {"outages $", right},
                                {"work $", right},
                                {"total $", right},
                                {""}},
                               midterm.plans, [](const ComparedPlan& plan) {
                                   const MidtermCosts& costs = plan.costs;
                                   return std::vector<std::string>{plan.name,
                                                                   std::to_string(plan.task_count()),
                                                                   with_commas(costs.failure),
                                                                   with_commas(costs.repair),
                                                                   with_commas(costs.outage),
                                                                   with_commas(costs.work),
                                                                   with_commas(costs.total()),
                                                                   plan.is_feasible ? "" : "breaks a limit"};
                               });
    if (study.given_costs.empty()) {
        text += fmt::format("\nThe {} leave out at most {} of the probability of an asset's failure.\n",
                            counted(study.scenarios.outages.size(), "failure scenario"),
                            percent(study.scenarios.most_left_out()));
    }
    return text;
}

std::string task_section(const Study& study, const OutagePlan& plan) {
    const ElementLabels labels(study.system.network);
    return section(
        "Tasks", {{"block", right}, {"task"}, {"takes out"}, {"for h", right}, {"in hours", right}, {"from"}},
        plan.tasks, [&](const PlannedTask& task) {
            return std::vector<std::string>{
                std::to_string(task.block + 1),
                task.name,
                labels.of({task.branches, {}}),
                std::to_string(task.hours),
                task.first_hour ? fmt::format("{} to {}", *task.first_hour + 1, *task.first_hour + task.hours)
                                : "",
                task.first_hour ? study.system.profiles.time(*task.first_hour) : ""};
        });
}

std::string block_section(const OutagePlan& plan) {
    return section("Short term: secure operation of the blocks with tasks",
                   {{"block", right},
                    {"cost $", right},
                    {"rise $", right},
                    {"gap", right},
                    {"load lost MWh", right},
                    {"FAILED: insecure hours", right}},
                   plan.blocks, [](const auto& entry) {
                       const BlockPlan& block = entry.second;
                       const double lost_mwh = block.load_lost_mwh();
                       return std::vector<std::string>{
                           std::to_string(entry.first + 1),
                           with_commas(block.cost),
                           with_commas(block.cost - block.cost_without_outages),
                           percent(relative_gap(block.cost, block.bound)),
                           lost_mwh > security_tolerance_mw ? with_commas(lost_mwh, 2) : "",
                           block.breaches.empty() ? "" : std::to_string(block.breaches.size())};
                   });
}

std::string refusal_section(const Network& network, const OutagePlan& plan) {
    std::map<std::string, std::pair<const RefusedTask*, std::vector<int>>> by_task;
    for (const RefusedTask& refused : plan.refused) {
        by_task.try_emplace(refused.name, &refused, std::vector<int>())
            .first->second.second.push_back(refused.block + 1);
    }
    return section(plan.midterm ? "No secure window, so these blocks were forbidden"
                                : "No secure window, so these tasks are left out",
                   {{"task"}, {"block", right}, {"why"}}, by_task, [&](const auto& entry) {
                       const auto& [first, blocks] = entry.second;
                       const std::string more =
                           blocks.size() > 1 ? fmt::format(" and {} more", blocks.size() - 1) : "";
                       return std::vector<std::string>{entry.first, std::to_string(blocks.front()) + more,
                                                       describe(network, plan, *first)};
                   });
}

std::string exempt_section(const Network& network, const OutageStudy& outages, const OutagePlan& plan) {
    std::map<int, ExemptRun> by_contingency;
    for (const ExemptRun& run : exempt_runs(outages, plan)) {
        ExemptRun& sum = by_contingency[run.worst.contingency];
        sum.hours.count += run.hours.count;
        sum.worst = run.worst.short_mw > sum.worst.short_mw ? run.worst : sum.worst;
    }
    return section("Insecure even with no maintenance, and so not held",
                   {{"outage"}, {"hours", right}, {"at worst"}}, by_contingency, [&](const auto& entry) {
                       return std::vector<std::string>{
                           entry.first == Breach::intact ? "none" : plan.contingencies[entry.first].label,
                           std::to_string(entry.second.hours.count),
                           describe(network, plan, entry.second.worst)};
                   });
}

std::string summary_json(const Study& study, const OutageStudy& outages, const OutagePlan& plan,
                         const RunRecord& record) {
    Json summary{{"study", study.name}};
    for (const auto& [name, units, value] : figures_of(outages, plan)) {
        const bool is_count =
            !name.ends_with("_gap") && !name.starts_with("probability") && (units == "1" || units == "h");
        summary[name] = is_count ? Json(std::llround(value)) : Json(value);
    }
    Json& tasks = summary["plan"] = Json::array();
    for (const PlannedTask& task : plan.tasks) {
        tasks.push_back({{"task", task.name},
                         {"element", outage_name({task.branches, {}})},
                         {"block", task.block + 1},
                         {"hours", task.hours},
                         {"first", task.first_hour ? Json(*task.first_hour + 1) : Json()}});
    }
    Json& refused = summary["refused"] = Json::array();
    for (const RefusedTask& task : plan.refused) {
        refused.push_back({{"task", task.name},
                           {"block", task.block + 1},
                           {"contingency", contingency_name(plan, task.breach)},
                           {"limit", limit_name(study.system.network, task.breach)},
                           {"reason", describe(study.system.network, plan, task)}});
    }
    return answer_json(std::move(summary), study, record);
}

} // namespace

std::string outage_sections(const Study& study, const OutageStudy& outages, const OutagePlan& plan) {
    const Network& network = study.system.network;
    return (plan.midterm ? midterm_section(*outages.midterm, *plan.midterm) : "") +
           task_section(study, plan) + block_section(plan) + refusal_section(network, plan) +
           exempt_section(network, outages, plan);
}

Answer outages_answer(const Study& study, const OutageStudy& outages, const OutagePlan& plan,
                      const RunRecord& record) {
    const std::string security = plan.blocks.empty() ? ""
                                 : plan.insecure_hours() == 0
                                     ? ", in blocks whose every hour is secure"
                                     : ", with " + counted(plan.insecure_hours(), "insecure hour");
    return {fmt::format("{}: {}{}\n{}\nWrote {} in {}.\n", printable(study.name),
                        counted(plan.tasks.size(), "task"), security, outage_sections(study, outages, plan),
                        printable(record.result.string()), format_duration(record.seconds())),
            summary_json(study, outages, plan, record),
            plan.insecure_hours() == 0 ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk::outages
