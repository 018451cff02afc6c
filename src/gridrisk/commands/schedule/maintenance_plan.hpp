#pragma once

#include "gridrisk/commands/schedule/schedule_input.hpp"
#include "gridrisk/maintenance/omissions.hpp"
#include "gridrisk/maintenance/resource_advice.hpp"
#include "gridrisk/result/output.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gridrisk {

/// All that `gridrisk schedule` finds.
struct MaintenancePlan {
    const ScheduleStudy& input;
    SelectionProblem problem; ///< Priced, and with what the check has forbidden.
    std::string method;
    Selection selection = {};
    std::vector<int> chosen = {};         ///< By rising start.
    std::vector<Omission> omissions = {}; ///< By task.
    ResourceAdvice advice = {};

    // Only with a network.
    std::vector<std::vector<RiskReduction>> terms = {}; ///< By task and period of start.
    std::int64_t failed_cells = 0;
    std::optional<PlanCheck> check = {};

    /// Chosen now, and so not one that was under way already.
    bool is_chosen(int task) const {
        return selection.starts[task] != not_chosen && problem.tasks[task].state != TaskState::under_way;
    }
    double gain(int task) const {
        return is_chosen(task) ? problem.tasks[task].risk_reduction[selection.starts[task]] : 0;
    }
};

/// What a sweep keeps of a plan, which needs neither omissions nor advice.
Output schedule_outcomes(const MaintenancePlan& plan);
/// Those and all other tables.
Output schedule_output(const MaintenancePlan& plan);
std::string schedule_summary(const Study& study, const MaintenancePlan& plan, const Output& tables);

std::vector<const TableSchema*> schedule_tables();
std::vector<TableView> schedule_views(const ResultReader& result);

} // namespace gridrisk
