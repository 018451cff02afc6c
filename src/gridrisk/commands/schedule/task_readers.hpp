#pragma once

#include "gridrisk/commands/schedule/schedule_input.hpp"
#include "gridrisk/io/files/text_file.hpp"

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gridrisk {

// The tables that the `maintenance` keys name. Every function here throws `InputError`.

/// What a task's row says beyond its `CandidateTask`.
struct TaskRow {
    SourceLine where;
    std::string action; ///< Among `health.tasks`.
    std::string outage; ///< As written; empty for the asset's own element.
    std::optional<double> restoration_cost;
};

/// Adds the tasks and their assets to a problem that has its categories. If `has_resources` is false, it
/// takes any category, and needs no labour or cost.
std::vector<TaskRow> read_task_table(TextFile file, bool has_resources, int period_hours,
                                     SelectionProblem& problem, InputLog& log);

/// Names, in one error, every task whose `thing` (`asset`, say) is not among `known`. `wanted` has a name for
/// each task, which is empty if it needs none. `source` says where the known ones are listed.
void require_known(std::span<const CandidateTask> tasks, std::span<const TaskRow> rows,
                   std::span<const std::string> wanted, std::span<const std::string> known,
                   std::string_view thing, std::string_view source);

/// Assesses the fleet's health, and names each task's outage in `problem`.
TaskAssets read_task_assets(Study& study, std::span<const TaskRow> rows, SelectionProblem& problem,
                            InputLog& log);

/// For benefits from a table: passes the tasks' outages on as written, and holds their assets to the register
/// if the study has one.
void check_assets_without_network(Study& study, std::span<const TaskRow> rows, SelectionProblem& problem,
                                  InputLog& log);

/// Gives the problem this many periods, in which no task gains or risks anything yet.
void set_periods(SelectionProblem& problem, int periods, Bar bar);

/// Gives each task its risk reduction, outage risk and bars. A problem of 0 periods gets the table's.
void read_benefit_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Bars the tasks that each row picks in its periods.
void read_blocked_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Bars the tasks that any row picks outside the periods of those rows.
void read_window_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Adds an exclusion for each pair of tasks or assets.
void read_apart_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Changes the crews' hours and the cap on risk in some periods.
void read_limit_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Marks the tasks that began before `first_period`, and returns what each category has spent on them.
std::vector<double> read_done_table(TextFile file, SelectionProblem& problem, int first_period,
                                    InputLog& log);

} // namespace gridrisk
