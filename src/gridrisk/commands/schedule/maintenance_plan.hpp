#pragma once

#include "gridrisk/commands/schedule/task_assessment.hpp"
#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/maintenance/omissions.hpp"
#include "gridrisk/maintenance/resource_advice.hpp"

namespace gridrisk {

/// All that `gridrisk schedule` finds.
struct MaintenancePlan {
    SelectionProblem problem; ///< With what the check has added to it.
    int period_hours = 0;
    int first_period = 0;
    Selection selection;
    std::vector<Omission> omissions = {};
    ResourceAdvice advice = {};

    // Only with a network.
    std::vector<std::vector<RiskReduction>> terms = {};
    std::optional<PlanCheck> check = {};
    std::int64_t failed_cells = 0;

    /// Chosen now, and so not one that was under way already.
    bool is_chosen(int task) const {
        return selection.starts[task] != not_chosen && problem.tasks[task].state != TaskState::under_way;
    }
    /// By rising start.
    std::vector<int> chosen_tasks() const;
    double cost() const;
    /// Why the plan cannot be relied on; or empty.
    std::string fault() const;
};

/// Chooses the tasks, or takes them from another solver's `solution`, and checks them. `assessment` has run,
/// and is null if the benefits come from a table. Throws `InputError`.
MaintenancePlan plan_maintenance(const ScheduleStudy& schedule, const TaskAssessment* assessment,
                                 const FanOut& fan_out, const std::optional<TextFile>& solution = {});

/// Adds the reasons for the tasks left out, and the worth of more resources.
void add_advice(MaintenancePlan& plan, const ScheduleStudy& schedule, const FanOut& fan_out);

/// The integer program, for another solver. Throws `InputError`.
LabelledProgram schedule_program(const SelectionProblem& problem, const std::string& name);

} // namespace gridrisk
