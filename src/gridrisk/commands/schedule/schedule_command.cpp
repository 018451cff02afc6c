#include "gridrisk/commands/schedule/schedule_command.hpp"

#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/study/run/solver_exchange.hpp"
#include "gridrisk/commands/schedule/schedule_result.hpp"
#include "gridrisk/commands/schedule/schedule_stage.hpp"
#include "gridrisk/commands/schedule/schedule_summary.hpp"

namespace gridrisk {

ExitStatus run_schedule(const CommonOptions& common, const SolverExchange& exchange) {
    CommitmentSetup setup;
    ScheduleStudy schedule;
    StudyRun run(common, "schedule", [&](const auto& input, const auto& overrides) {
        Study study = load_study_to_schedule(input, overrides);
        schedule = read_schedule_study(study);
        setup = read_commitment_setup(study);
        require_scheduled(study, setup, schedule.hours());
        return study;
    });
    const Study& study = run.study();
    if (exchange.writes()) {
        claim_mps_file(exchange, common, study);
        run.announce();
        const std::unique_ptr<TaskAssessment> assessment = assess_tasks(run, setup, schedule);
        return export_program(exchange, common, [&] {
            return schedule_program(assessment ? assessment->problem() : schedule.problem, study.name);
        });
    }
    const std::optional<TextFile> solution = load_solution(exchange, common, run.study());
    run.open_result();
    run.announce();

    const MaintenancePlan plan = compute_schedule(run, setup, schedule, solution);
    on_first_rank([&] { write_schedule(run.result(), plan); });
    run.end_phase("write");
    const std::string method = solution ? "file" : study.settings->text("maintenance.method");
    return run.finish([&](const RunRecord& record) { return schedule_answer(study, method, plan, record); });
}

} // namespace gridrisk
