#pragma once

#include "gridrisk/io/table.hpp"
#include "gridrisk/maintenance/selection_problem.hpp"

namespace gridrisk {

/// What a task's row says beyond its `CandidateTask`.
struct TaskRow {
    SourceLine where;
    std::string action; ///< Among `health.tasks`.
    std::string outage; ///< As written; empty for the asset's own element.
    std::optional<double> restoration_cost;
};

/// In the `outage` column, for work that is done live.
constexpr std::string_view no_outage = "none";

/// Adds the tasks and their assets to a problem that has its categories. If `has_resources` is false, it
/// takes any category, and needs no labour or cost. Throws `InputError`.
std::vector<TaskRow> read_task_table(TextFile file, bool has_resources, SelectionProblem& problem,
                                     InputLog& log);

/// Gives each task its risk reduction, outage risk and bars. A problem of 0 periods gets as many as the table
/// has. Throws `InputError`.
void read_benefit_table(TextFile file, SelectionProblem& problem, InputLog& log);

constexpr int most_periods = 3660;

/// Throws one `InputError` that names every task whose `thing` (`asset`, say) is not among `known`. `wanted`
/// has a name for each task, which is empty if it needs none. `source` says where the known ones are listed.
void require_known(std::span<const CandidateTask> tasks, std::span<const TaskRow> rows,
                   std::span<const std::string> wanted, std::span<const std::string> known,
                   std::string_view thing, std::string_view source);

} // namespace gridrisk
