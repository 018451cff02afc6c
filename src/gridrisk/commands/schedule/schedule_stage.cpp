#include "gridrisk/commands/schedule/schedule_stage.hpp"

#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/commands/risk/pair_screen.hpp"

namespace gridrisk {

std::unique_ptr<TaskAssessment> assess_tasks(StudyRun& run, const CommitmentSetup& setup,
                                             const ScheduleStudy& schedule) {
    if (!schedule.assets) {
        return nullptr;
    }
    const Study& study = run.study();
    const HourRange hours = schedule.hours();
    if (study.system.commitment.on.empty()) {
        commit_first(run, setup, hours);
    }
    if (!study.pair_candidates.empty()) {
        screen_pairs(run, hours);
    }
    auto assessment = std::make_unique<TaskAssessment>(study, schedule);
    assessment->run(run.over_ranks());
    run.end_phase("assess tasks");
    return assessment;
}

// What is not in a task is computed by every rank alike, so an error there is thrown on all.
MaintenancePlan compute_schedule(StudyRun& run, const CommitmentSetup& setup, const ScheduleStudy& schedule,
                                 const std::optional<TextFile>& solution) {
    const std::unique_ptr<TaskAssessment> assessment = assess_tasks(run, setup, schedule);
    MaintenancePlan plan = plan_maintenance(schedule, assessment.get(), run.over_ranks(), solution);
    run.end_phase("select");
    add_advice(plan, schedule, run.over_ranks());
    run.end_phase("advise");
    return plan;
}

} // namespace gridrisk
