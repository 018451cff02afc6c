#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/element_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>

namespace gridrisk {
namespace {

constexpr auto right = TextTable::right;
constexpr std::size_t most_tasks_shown = 10;

/// No limit, and no value, are left blank.
std::string amount(double number, int decimals = 0) {
    return std::isfinite(number) ? with_commas(number, decimals) : "";
}

struct Shown {
    std::string column;
    std::string heading;
    int decimals = 0;
};

/// Some columns of a table, in the rows that `keeps` accepts.
std::string section(const Sheet& sheet, const std::string& title, const std::vector<Shown>& shown,
                    const std::function<bool(std::size_t)>& keeps = nullptr) {
    TextTable table(column(shown, [&](const Shown& each) {
        return TextTable::Column{each.heading, sheet[each.column].texts.empty() ? right : TextTable::left};
    }));
    for (std::size_t row = 0; row < sheet.row_count; ++row) {
        if (!keeps || keeps(row)) {
            table.add_row(column(shown, [&](const Shown& each) {
                const SheetColumn& values = sheet[each.column];
                return values.texts.empty() ? amount(values.numbers[row], each.decimals) : values.texts[row];
            }));
        }
    }
    return table.section(title);
}

std::string headline(const Study& study, const MaintenancePlan& plan) {
    const std::string bound = "$" + with_commas(plan.selection.bound);
    return fmt::format("{}: {} of {} chosen, in periods {} to {} of {} hours, method {}\n\n"
                       "  Risk reduction  {:>{}}\n  Upper bound     {}  (gap {:.2f}%)\n",
                       printable(study.name), plan.chosen.size(), counted(plan.problem.tasks.size(), "task"),
                       plan.input.first_period + 1, plan.problem.periods, plan.input.period_hours,
                       plan.method, "$" + with_commas(plan.selection.objective), bound.size(), bound,
                       100 * plan.selection.gap());
}

std::string best_tasks(const Study& study, const MaintenancePlan& plan) {
    std::vector<int> best = plan.chosen;
    std::ranges::stable_sort(best, std::greater(), [&](int task) { return plan.gain(task); });
    best.resize(std::min(best.size(), most_tasks_shown));
    const ElementLabels labels(study.system.network);
    const std::optional<TaskAssets>& assets = plan.input.assets;
    TextTable table({{"task"},
                     {"outage"},
                     {""},
                     {"start", right},
                     {"from"},
                     {"periods", right},
                     {"cost $", right},
                     {"risk reduction $", right}});
    for (const int index : best) {
        const CandidateTask& task = plan.problem.tasks[index];
        const int start = plan.selection.starts[index];
        const int outage = assets ? assets->outages.of_task[index] : not_chosen;
        table.add_row({task.name, task.outage,
                       outage == not_chosen ? "" : labels.of(assets->outages.distinct[outage]),
                       std::to_string(start + 1), study.system.profiles.time(start * plan.input.period_hours),
                       std::to_string(task.duration), amount(task.cost), amount(plan.gain(index))});
    }
    return table.section("Tasks that gain most", plan.chosen.size());
}

std::string quarter_section(const Sheet& quarters) {
    constexpr std::array summed{"tasks", "cost", "labour_hours", "risk_reduction"};
    std::map<double, std::array<double, summed.size()>> sums;
    for (std::size_t row = 0; row < quarters.row_count; ++row) {
        for (std::size_t place = 0; place < summed.size(); ++place) {
            sums[quarters["quarter"].numbers[row]][place] += quarters[summed[place]].numbers[row];
        }
    }
    TextTable table({{"quarter", right},
                     {"tasks", right},
                     {"cost $", right},
                     {"crew hours", right},
                     {"risk reduction $", right}});
    for (const auto& [quarter, sum] : sums) {
        table.add_row({amount(quarter), amount(sum[0]), amount(sum[1]), amount(sum[2]), amount(sum[3])});
    }
    return table.section("By quarter");
}

std::string category_sections(const Sheet& categories) {
    const auto has_limit = [&](std::size_t row) {
        return std::isfinite(categories["budget"].numbers[row]) ||
               std::isfinite(categories["labour_hours_available"].numbers[row]);
    };
    return section(categories, "By category",
                   {{"category", "category"},
                    {"tasks", "tasks"},
                    {"cost", "cost $"},
                    {"budget", "of budget $"},
                    {"labour_hours", "crew hours"},
                    {"labour_hours_available", "of hours"},
                    {"risk_reduction", "risk reduction $"}}) +
           section(categories, "Risk reduction that more would buy",
                   {{"category", "category"},
                    {"gain_per_dollar", "$ per extra $", 2},
                    {"gain_per_labour_hour", "$ per extra crew hour in every period", 2}},
                   has_limit);
}

std::string reallocation_section(const MaintenancePlan& plan) {
    const std::vector<Allocation>& steps = plan.advice.reallocation;
    if (steps.size() < 2) {
        return steps.empty() ? "" : "\nMoving money or crews between the categories gained nothing.\n";
    }
    TextTable table(
        {{"category"}, {"budget $", right}, {"to $", right}, {"crew hours", right}, {"to hours", right}});
    for (std::size_t category = 0; category < plan.problem.categories.size(); ++category) {
        const CategoryShare& now = steps.front().categories[category];
        const CategoryShare& then = steps.back().categories[category];
        table.add_row({plan.problem.categories[category].name, amount(now.budget), amount(then.budget),
                       amount(now.labour_hours), amount(then.labour_hours)});
    }
    return table.section(fmt::format("The same resources, reallocated, would gain about ${} more",
                                     with_commas(steps.back().objective - steps.front().objective)));
}

std::string left_out_section(const MaintenancePlan& plan) {
    std::map<std::string, int> counts;
    for (const Omission& omission : plan.omissions) {
        if (!omission.reason.empty()) {
            ++counts[omission.reason];
        }
    }
    TextTable table({{"reason"}, {"tasks", right}});
    for (const auto& [reason, count] : counts) {
        table.add_row({reason, std::to_string(count)});
    }
    return table.section("Left out (the table left_out explains each)");
}

std::string check_section(const PlanCheck& check, const Sheet& offences) {
    if (!check.passed()) {
        return section(
            offences, "Outages that fail together",
            {{"period", "period"}, {"tasks", "tasks"}, {"fault", "fault"}, {"outage_risk", "added risk $"}},
            [&](std::size_t row) { return check.offences[row].round == check.rounds; });
    }
    const auto worst = std::ranges::max_element(check.periods, {}, &OutageEffect::added_risk);
    return fmt::format(
        "\nWith its outages in place the plan is secure in every hour, and adds at most ${} of risk in a "
        "period.\n{}",
        with_commas(std::max(worst->added_risk, 0.0)),
        check.offences.empty()
            ? ""
            : fmt::format("That took {}, which forbade {} (the table offences).\n",
                          counted(check.rounds, "round"),
                          counted(check.offences.size(), "set of outages", "sets of outages")));
}

} // namespace

std::string schedule_summary(const Study& study, const MaintenancePlan& plan, const Output& tables) {
    const auto sheet = [&](const std::string& name) -> const Sheet& {
        return *std::ranges::find(tables.sheets, "/schedule/" + name, &Sheet::path);
    };
    return headline(study, plan) + best_tasks(study, plan) + quarter_section(sheet("quarters")) +
           category_sections(sheet("categories")) + reallocation_section(plan) + left_out_section(plan) +
           (plan.check ? check_section(*plan.check, sheet("offences")) : "") +
           (tables.failure.empty() ? "" : "\nFAILED: " + tables.failure + ".\n");
}

} // namespace gridrisk
