#include "gridrisk/commands/schedule/schedule_result.hpp"

#include "gridrisk/commands/schedule/schedule_sheets.hpp"

namespace gridrisk {
namespace {

/// In the form that `maintenance.benefits` reads. It is too long for a `Sheet`.
void write_benefits(ResultWriter& file, const MaintenancePlan& plan) {
    const SelectionProblem& problem = plan.problem;
    const std::string group = "/schedule/benefits/";
    const auto write = [&](const std::string& name, const std::string& units, const auto& read) {
        std::vector<decltype(read(0, 0))> values;
        values.reserve(problem.tasks.size() * problem.periods);
        for (int task = 0; task < problem.task_count(); ++task) {
            for (int period = 0; period < problem.periods; ++period) {
                values.push_back(read(task, period));
            }
        }
        file.write({group + name, units, name == "task" ? "" : group + "task"}, values);
    };
    write("task", "text", [&](int task, int) { return problem.tasks[task].name; });
    write("period", "1", [](int, int period) { return period + 1; });
    write("risk_reduction", "$",
          [&](int task, int period) { return problem.tasks[task].risk_reduction[period]; });
    write("outage_risk", "$", [&](int task, int period) { return problem.tasks[task].outage_risk[period]; });
    write("feasible", "1",
          [&](int task, int period) { return problem.tasks[task].bar[period] == Bar::none ? 1 : 0; });
    if (!plan.terms.empty()) {
        write("from_failures", "$",
              [&](int task, int period) { return plan.terms[task][period].from_failures; });
        write("from_life", "$", [&](int task, int period) { return plan.terms[task][period].from_life; });
        write("outage_cost", "$", [&](int task, int period) { return plan.terms[task][period].outage_cost; });
    }
}

} // namespace

void write_schedule(ResultWriter& file, const MaintenancePlan& plan) {
    for (const Sheet& sheet : schedule_sheets(plan)) {
        if (sheet.name == "chosen") {
            write_sheet(file, "/schedule", sheet);
        } else if (!sheet.rows.empty()) {
            write_sheet(file, "/schedule/" + sheet.name, sheet);
        }
    }
    write_benefits(file, plan);
    file.write_single({"/schedule/period_hours", "h"}, std::vector{plan.period_hours});
    file.write_single({"/schedule/first_hour", "1"}, std::vector{1});
    file.write_single({"/schedule/objective", "$"}, std::vector{plan.selection.objective});
    file.write_single({"/schedule/bound", "$"}, std::vector{plan.selection.bound});
    file.write_single({"/schedule/lp_bound", "$"}, std::vector{plan.advice.lp_bound});
    file.write_single({"/schedule/gap", "1"}, std::vector{plan.selection.gap()});
    if (plan.check) {
        file.write_single({"/schedule/check_rounds", "1"}, std::vector{plan.check->rounds});
        file.write_single({"/schedule/check_passed", "1"}, std::vector{plan.check->passed() ? 1 : 0});
    }
}

} // namespace gridrisk
