#include "gridrisk/commands/commit/commit_command.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/commands/commit/commitment_result.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/commit/commit_summary.hpp"
#include "gridrisk/commands/commit/commitment_program.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/study/run/solver_exchange.hpp"

namespace gridrisk {

void require_schedule_method(const Study& study) {
    if (study.system.rules.commitment != CommitmentMethod::scheduled) {
        throw InputError({study.network_file},
                         "there is nothing to commit, as commitment.method is " +
                             in_quotes(study.settings->text("commitment.method")) +
                             R"(; expected "fast" or "milp", with unit data (units.file), or "file")");
    }
}

ExitStatus run_commit(const CommonOptions& common, const std::optional<std::string>& hours_text,
                      const SolverExchange& exchange) {
    CommitmentSetup setup;
    StudyRun run(common, "commit", [&](const auto& input, const auto& overrides) {
        return load_study_to_commit(input, overrides, setup, /*takes_instance=*/true);
    });
    const Study& study = run.study();
    require_costs(study);
    require_schedule_method(study);
    if (study.years.size() > 1) {
        throw InputError("the study has several years, and commit takes one; expected years.only");
    }
    const HourRange hours = parse_hours(hours_text, study);
    require_scheduled(study, setup, hours);
    if (exchange.writes()) {
        claim_mps_file(exchange, common, study);
        run.announce();
        return export_program(exchange, common, [&] { return commitment_program(study, setup, hours); });
    }
    if (const std::optional<TextFile> solution = load_solution(exchange, common, run.study())) {
        succeed_or_fail_together([&] { follow_solution(*solution, study, setup, hours); });
    }
    run.open_result();
    run.announce();

    const CommittedHours committed = commit_hours(run, setup, hours);
    on_first_rank([&] {
        write_commitment(run.result(), study.system, committed);
        write_committed_dispatch(run.result(), committed);
    });
    run.end_phase("write");
    return run.finish(
        [&](const RunRecord& record) { return commit_answer(study, setup, committed, record); });
}

} // namespace gridrisk
