#include "gridrisk/commands/schedule/maintenance_plan.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/maintenance/required_tasks.hpp"
#include "gridrisk/maintenance/selection_program.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

Selection read_selection(const SelectionProblem& problem, const TextFile& solution, const FanOut& fan_out) {
    const MipSolution values = read_solution_file(solution, schedule_program(problem, ""));
    const Packing packing(problem);
    return adopt_selection(problem, packing.starts_of(SelectionProgram(packing).read(values.value)), fan_out);
}

} // namespace

std::vector<int> MaintenancePlan::chosen_tasks() const {
    std::vector<int> tasks;
    std::ranges::copy_if(std::views::iota(0, problem.task_count()), std::back_inserter(tasks),
                         [&](int task) { return is_chosen(task); });
    std::ranges::stable_sort(tasks, {}, [&](int task) { return selection.starts[task]; });
    return tasks;
}

double MaintenancePlan::cost() const {
    double sum = 0;
    for (const int task : chosen_tasks()) {
        sum += problem.tasks[task].cost;
    }
    return sum;
}

std::string MaintenancePlan::fault() const {
    if (check && !check->passed()) {
        return "the plan's outages are insecure or break the cap when they are assessed together";
    }
    return failed_cells == 0 ? ""
                             : counted(failed_cells, "cell has", "cells have") +
                                   " no dispatch even with nothing planned, and the risks leave them out";
}

LabelledProgram schedule_program(const SelectionProblem& problem, const std::string& name) {
    const Packing packing(problem);
    place_required(problem, packing);
    return SelectionProgram(packing).labelled(problem, name);
}

MaintenancePlan plan_maintenance(const ScheduleStudy& schedule, const TaskAssessment* assessment,
                                 const FanOut& fan_out, const std::optional<TextFile>& solution) {
    const SelectionProblem& problem = assessment != nullptr ? assessment->problem() : schedule.problem;
    MaintenancePlan plan{problem, schedule.period_hours, schedule.first_period,
                         solution ? read_selection(problem, *solution, fan_out)
                                  : select_tasks(problem, schedule.setup, fan_out)};
    if (assessment != nullptr) {
        plan.terms = assessment->terms();
        plan.failed_cells = assessment->assessor().failed_cells();
        plan.check = check_plan(plan.problem, plan.selection, assessment->outages(), assessment->assessor(),
                                solution ? nullptr : &schedule.setup, fan_out);
    }
    return plan;
}

void add_advice(MaintenancePlan& plan, const ScheduleStudy& schedule, const FanOut& fan_out) {
    plan.omissions = explain_omissions(plan.problem, plan.selection.starts);
    plan.advice =
        advise_on_resources(plan.problem, schedule.reallocation_steps, schedule.setup.dp_share, fan_out);
}

} // namespace gridrisk
