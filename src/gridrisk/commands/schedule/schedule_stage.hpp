#pragma once

#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/study/study_run.hpp"

namespace gridrisk {

// Both are collective, and give their result to every rank.

/// Commits the units and screens pairs of outages, unless the run's study has had that done, and assesses the
/// tasks. Null if the benefits come from a table.
std::unique_ptr<TaskAssessment> assess_tasks(StudyRun& run, const CommitmentSetup& setup,
                                             const ScheduleStudy& schedule);

/// All of a schedule's computation, with its advice. Throws `InputError` if forced tasks turn out not to fit,
/// or the solution is refused.
MaintenancePlan compute_schedule(StudyRun& run, const CommitmentSetup& setup, const ScheduleStudy& schedule,
                                 const std::optional<TextFile>& solution = {});

} // namespace gridrisk
