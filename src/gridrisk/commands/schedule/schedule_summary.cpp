#include "gridrisk/commands/schedule/schedule_summary.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/study/run/answer_json.hpp"
#include "gridrisk/commands/schedule/schedule_sheets.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t most_tasks_shown = 10;

struct Shown {
    std::string column;
    std::string heading;
    int decimals = 0;
};

const Sheet& named(const std::vector<Sheet>& sheets, std::string_view name) {
    return *std::ranges::find(sheets, name, &Sheet::name);
}

/// No limit, and no value, are left blank.
std::string cell_text(const Sheet::Cell& cell, int decimals) {
    if (const double* number = std::get_if<double>(&cell)) {
        return std::isfinite(*number) ? with_commas(*number, decimals) : "";
    }
    const int* count = std::get_if<int>(&cell);
    return count != nullptr ? std::to_string(*count) : std::get<std::string>(cell);
}

std::string section(const Sheet& sheet, const std::string& title, const std::vector<Shown>& shown,
                    std::size_t total = 0) {
    std::vector<TextTable::Column> columns;
    for (const Shown& each : shown) {
        const bool is_text = sheet.columns.at(sheet.place_of(each.column)).units == "text";
        columns.push_back({each.heading, is_text ? TextTable::left : TextTable::right});
    }
    TextTable table(std::move(columns));
    for (const auto& row : sheet.rows) {
        std::vector<std::string> cells;
        cells.reserve(shown.size());
        for (const Shown& each : shown) {
            cells.push_back(cell_text(row[sheet.place_of(each.column)], each.decimals));
        }
        table.add_row(std::move(cells));
    }
    return table.section(title, total);
}

std::string headline(const Study& study, const std::string& method, const MaintenancePlan& plan) {
    const std::string bound = "$" + with_commas(plan.selection.bound);
    return fmt::format(
        "{}: {} of {} chosen, in periods {} to {} of {} hours, method {}\n\n"
        "  Risk reduction  {:>{}}\n  Upper bound     {}  (gap {:.2f}%)\n",
        printable(study.name), plan.chosen_tasks().size(), counted(plan.problem.tasks.size(), "task"),
        plan.first_period + 1, plan.problem.periods, plan.period_hours, method,
        "$" + with_commas(plan.selection.objective), bound.size(), bound, 100 * plan.selection.gap());
}

std::string best_tasks(Sheet chosen) {
    const std::size_t total = chosen.rows.size();
    const std::size_t by = chosen.place_of("risk_reduction");
    std::ranges::stable_sort(chosen.rows, std::greater(),
                             [&](const auto& row) { return std::get<double>(row[by]); });
    chosen.rows.resize(std::min(total, most_tasks_shown));
    return section(chosen, "Tasks that gain most",
                   {{"task", "task"},
                    {"outage", "outage"},
                    {"start", "start"},
                    {"duration_periods", "periods"},
                    {"cost", "cost $"},
                    {"risk_reduction", "risk reduction $"}},
                   total);
}

std::string quarter_section(const Sheet& quarters) {
    Sheet sums{"", quarters.columns};
    for (const auto& row : quarters.rows) {
        if (sums.rows.empty() || sums.rows.back().front() != row.front()) {
            sums.rows.push_back(row);
            continue;
        }
        std::get<int>(sums.rows.back()[sums.place_of("tasks")]) += std::get<int>(row[sums.place_of("tasks")]);
        for (std::size_t place = 0; place < row.size(); ++place) {
            if (const double* amount = std::get_if<double>(&row[place])) {
                std::get<double>(sums.rows.back()[place]) += *amount;
            }
        }
    }
    return section(sums, "By quarter",
                   {{"quarter", "quarter"},
                    {"tasks", "tasks"},
                    {"cost", "cost $"},
                    {"labour_hours", "crew hours"},
                    {"risk_reduction", "risk reduction $"}});
}

std::string category_sections(Sheet categories) {
    const std::string totals = section(categories, "By category",
                                       {{"category", "category"},
                                        {"tasks", "tasks"},
                                        {"cost", "cost $"},
                                        {"budget", "of budget $"},
                                        {"labour_hours", "crew hours"},
                                        {"labour_hours_available", "of hours"},
                                        {"risk_reduction", "risk reduction $"}});
    std::erase_if(categories.rows, [&](const auto& row) {
        return std::isinf(std::get<double>(row[categories.place_of("budget")])) &&
               std::isinf(std::get<double>(row[categories.place_of("labour_hours_available")]));
    });
    return totals + section(categories, "Risk reduction that more would buy",
                            {{"category", "category"},
                             {"gain_per_dollar", "$ per extra $", 2},
                             {"gain_per_labour_hour", "$ per extra crew hour in every period", 2}});
}

std::string reallocation_section(const MaintenancePlan& plan) {
    const std::vector<Allocation>& steps = plan.advice.reallocation;
    if (steps.size() < 2) {
        return steps.empty() ? "" : "\nMoving money or crews between the categories gained nothing.\n";
    }
    constexpr auto right = TextTable::right;
    TextTable table(
        {{"category"}, {"budget $", right}, {"to $", right}, {"crew hours", right}, {"to hours", right}});
    for (std::size_t category = 0; category < plan.problem.categories.size(); ++category) {
        const CategoryShare& now = steps.front().categories[category];
        const CategoryShare& then = steps.back().categories[category];
        table.add_row({plan.problem.categories[category].name, cell_text(now.budget, 0),
                       cell_text(then.budget, 0), cell_text(now.labour_hours, 0),
                       cell_text(then.labour_hours, 0)});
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
    TextTable table({{"reason"}, {"tasks", TextTable::right}});
    for (const auto& [reason, count] : counts) {
        table.add_row({reason, std::to_string(count)});
    }
    return table.section("Left out (the table left_out explains each)");
}

std::string check_section(const MaintenancePlan& plan, Sheet offences) {
    if (!plan.check) {
        return {};
    }
    const PlanCheck& check = *plan.check;
    if (!check.passed()) {
        std::erase_if(offences.rows,
                      [&](const auto& row) { return std::get<int>(row.front()) < check.rounds; });
        return section(
            offences, "Outages that fail together",
            {{"period", "period"}, {"tasks", "tasks"}, {"fault", "fault"}, {"outage_risk", "added risk $"}});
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

std::string summary_json(const Study& study, const std::string& method, const MaintenancePlan& plan,
                         const std::vector<Sheet>& sheets, const RunRecord& record) {
    Json summary{{"study", study.name},
                 {"method", method},
                 {"objective", plan.selection.objective},
                 {"bound", plan.selection.bound},
                 {"gap", plan.selection.gap()},
                 {"lp_bound", plan.advice.lp_bound},
                 {"tasks", plan.chosen_tasks().size()},
                 {"cost", plan.cost()},
                 {"period_hours", plan.period_hours},
                 {"moves", plan.selection.moves},
                 {"nodes", plan.selection.nodes}};
    if (plan.check) {
        summary.update({{"check_passed", plan.check->passed()},
                        {"check_rounds", plan.check->rounds},
                        {"failed", plan.failed_cells}});
    }
    for (const Sheet& sheet : sheets) {
        summary[sheet.name] = json_rows<Json>(sheet);
    }
    return answer_json(std::move(summary), study, record);
}

} // namespace

Answer schedule_answer(const Study& study, const std::string& method, const MaintenancePlan& plan,
                       const RunRecord& record) {
    const std::vector<Sheet> sheets = schedule_sheets(plan);
    const std::string fault = plan.fault();
    return {headline(study, method, plan) + best_tasks(named(sheets, "chosen")) +
                quarter_section(named(sheets, "quarters")) + category_sections(named(sheets, "categories")) +
                reallocation_section(plan) + left_out_section(plan) +
                check_section(plan, named(sheets, "offences")) +
                (fault.empty() ? "" : "\nFAILED: " + fault + ".\n") +
                fmt::format("\nWrote {} in {}.\n", printable(record.result.string()),
                            format_duration(record.seconds())),
            summary_json(study, method, plan, sheets, record),
            fault.empty() ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk
