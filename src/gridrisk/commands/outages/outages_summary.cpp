#include "gridrisk/commands/outages/outage_plan.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <utility>

namespace gridrisk::outages {
namespace {

using Cells = std::vector<std::string>;

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 20;

std::string percent(double share) {
    return fmt::format("{:.2f}%", 100 * share);
}

/// Of the first rows. `cells_of` takes an item.
template <class Items, class MakeCells>
std::string section(const std::string& title, std::vector<TextTable::Column> columns, const Items& items,
                    MakeCells cells_of) {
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
    const auto cells = [](const ComparedPlan& plan) {
        return Cells{plan.name,
                     std::to_string(plan.tasks),
                     with_commas(plan.failure),
                     with_commas(plan.repair),
                     with_commas(plan.outage),
                     with_commas(plan.work),
                     with_commas(plan.total()),
                     plan.is_feasible ? "" : "breaks a limit"};
    };
    std::string text = section(title,
                               {{"plan"},
                                {"tasks", right},
                                {"failures $", right},
                                {"repairs $", right},
                                {"outages $", right},
                                {"work $", right},
                                {"total $", right},
                                {""}},
                               midterm.plans, cells);
    if (study.given_costs.empty()) {
        text += fmt::format("\nThe {} leave out at most {} of the probability of an asset's failure.\n",
                            counted(study.scenarios.outages.size(), "failure scenario"),
                            percent(study.scenarios.most_left_out()));
    }
    return text;
}

std::string task_section(const OutagePlan& plan, const ElementLabels& labels) {
    const bool has_hours = plan.input.has_short_term;
    return section(
        "Tasks", {{"block", right}, {"task"}, {"takes out"}, {"for h", right}, {"in hours", right}, {"from"}},
        plan.tasks, [&](const PlannedTask& task) {
            return Cells{
                std::to_string(task.block + 1),
                task.name,
                labels.of({task.branches, {}}),
                std::to_string(task.hours),
                has_hours ? fmt::format("{} to {}", task.first_hour + 1, task.first_hour + task.hours) : "",
                has_hours ? plan.study.system.profiles.time(task.first_hour) : ""};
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
                       return Cells{std::to_string(entry.first + 1),
                                    with_commas(block.cost),
                                    with_commas(block.cost - block.cost_without_outages),
                                    percent(relative_gap(block.cost, block.bound)),
                                    lost_mwh > security_tolerance_mw ? with_commas(lost_mwh, 2) : "",
                                    block.violations.empty() ? "" : std::to_string(block.violations.size())};
                   });
}

std::string refusal_section(const OutagePlan& plan) {
    std::map<std::string, std::vector<RefusedTask>> by_task;
    for (const RefusedTask& refused : plan.refused) {
        by_task[refused.name].push_back(refused);
    }
    return section(plan.midterm ? "No secure window, so these blocks were forbidden"
                                : "No secure window, so these tasks are left out",
                   {{"task"}, {"block", right}, {"why"}}, by_task, [&](const auto& entry) {
                       const auto& [name, blocks] = entry;
                       const std::string more =
                           blocks.size() > 1 ? fmt::format(" and {} more", blocks.size() - 1) : "";
                       return Cells{name, std::to_string(blocks.front().block + 1) + more,
                                    plan.describe(blocks.front(), /*with_labels=*/true)};
                   });
}

std::string exempt_section(const OutagePlan& plan) {
    std::map<int, ExemptRun> by_contingency;
    for (const ExemptRun& run : plan.exempt) {
        ExemptRun& sum = by_contingency[run.worst.contingency];
        sum.hours.count += run.hours.count;
        sum.worst = run.worst.short_mw > sum.worst.short_mw ? run.worst : sum.worst;
    }
    return section("Insecure even with no maintenance, and so exempt",
                   {{"contingency"}, {"hours", right}, {"at worst"}}, by_contingency, [&](const auto& entry) {
                       return Cells{
                           entry.first == SecurityViolation::intact ? "none"
                                                                    : plan.contingencies[entry.first].label,
                           std::to_string(entry.second.hours.count), plan.describe(entry.second.worst)};
                   });
}

} // namespace

std::string OutagePlan::contingency_name(const SecurityViolation& violation, bool with_labels) const {
    if (violation.contingency == SecurityViolation::intact) {
        return "";
    }
    const Contingency& lost = contingencies[violation.contingency];
    return with_labels ? named_in_message(lost.outage, study.system.network) : lost.name;
}

std::string OutagePlan::limit_name(const SecurityViolation& violation, bool with_labels) const {
    const Network& network = study.system.network;
    if (violation.line < 0) {
        return "";
    }
    if (violation.line >= network.branches.count()) {
        return network.interfaces[violation.line - network.branches.count()].name;
    }
    const BranchIndex branch{violation.line};
    return with_labels ? named_in_message({{branch}, {}}, network) : element_name(branch);
}

std::string OutagePlan::describe(const SecurityViolation& violation, bool with_labels) const {
    const std::string lost = contingency_name(violation, with_labels);
    if (violation.line == SecurityViolation::cuts_off) {
        return fmt::format("the loss of {} cuts off {:.1f} MW", lost, violation.short_mw);
    }
    const std::string when = lost.empty() ? "even with no contingency" : "after the loss of " + lost;
    if (violation.line == SecurityViolation::no_line) {
        return fmt::format("{}, the units miss the load by {:.1f} MW", when, violation.short_mw);
    }
    return fmt::format("{}, the limit of {} needs {:.1f} MW of relief", when,
                       limit_name(violation, with_labels), violation.short_mw);
}

std::string OutagePlan::describe(const RefusedTask& task, bool with_labels) const {
    if (task.kind == Refusal::Kind::no_working_hours) {
        return "no start in working hours lets it end within the block";
    }
    return (task.kind == Refusal::Kind::beside_others ? "beside the block's other tasks, " : "") +
           describe(task.violation, with_labels);
}

std::string outages_summary(const OutagePlan& plan) {
    const ElementLabels labels(plan.study.system.network);
    const std::string security = plan.blocks.empty() ? ""
                                 : plan.insecure_hours == 0
                                     ? ", in blocks whose every hour is secure"
                                     : ", with " + counted(plan.insecure_hours, "insecure hour");
    return fmt::format("{}: {}{}\n", printable(plan.study.name), counted(plan.tasks.size(), "task"),
                       security) +
           (plan.midterm ? midterm_section(*plan.input.midterm, *plan.midterm) : "") +
           task_section(plan, labels) + block_section(plan) + refusal_section(plan) + exempt_section(plan);
}

} // namespace gridrisk::outages
