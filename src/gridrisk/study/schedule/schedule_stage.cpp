#include "gridrisk/study/schedule/schedule_stage.hpp"

#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/commitment_stage.hpp"
#include "gridrisk/study/pair_screen.hpp"

namespace gridrisk {
namespace {

FanOut over_ranks(StudyRun& run) {
    return [&run](int tasks, const std::string& unit, const TaskFunction& function) {
        if (tasks == 0) {
            return std::vector<Bytes>{};
        }
        ResultList results;
        run.fan_out({tasks, tasks, unit, 1}, function, [&](const TaskResult& result) {
            if (result.failed()) {
                throw std::runtime_error("not all " + unit + ": " + result.reason());
            }
            results.add(result.bytes);
        });
        return ResultList::unpack(broadcast(std::move(results).pack()));
    };
}

} // namespace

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
    assessment->run(over_ranks(run));
    run.end_phase("assess tasks");
    return assessment;
}

// What is not in a task is computed by every rank alike, so an error there is thrown on all.
MaintenancePlan compute_schedule(StudyRun& run, const CommitmentSetup& setup, const ScheduleStudy& schedule,
                                 const std::optional<TextFile>& solution) {
    const std::unique_ptr<TaskAssessment> assessment = assess_tasks(run, setup, schedule);
    MaintenancePlan plan = plan_maintenance(schedule, assessment.get(), over_ranks(run), solution);
    run.end_phase("select");
    add_advice(plan, schedule, over_ranks(run));
    run.end_phase("advise");
    return plan;
}

} // namespace gridrisk
