#pragma once

#include "gridrisk/commands/schedule/task_table.hpp"
#include "gridrisk/maintenance/plan_check.hpp"
#include "gridrisk/maintenance/risk_reduction.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// What ties the tasks to the assets' health and to the network. The lists are by task.
struct TaskAssets {
    std::vector<TaskGains> gains;
    std::vector<int> contingency; ///< That the asset's failure causes, or `not_chosen`.
    TaskOutages outages;
};

/// Assesses the fleet's health, and names each task's outage in `problem`. Throws `InputError`.
TaskAssets read_task_assets(Study& study, std::span<const TaskRow> rows, SelectionProblem& problem,
                            InputLog& log);

/// For benefits from a table: passes the tasks' outages on as written, and holds their assets to the register
/// if the study has one. Throws `InputError`.
void check_assets_without_network(Study& study, std::span<const TaskRow> rows, SelectionProblem& problem,
                                  InputLog& log);

} // namespace gridrisk
