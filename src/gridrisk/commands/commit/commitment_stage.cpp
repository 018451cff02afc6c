#include "gridrisk/commands/commit/commitment_stage.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"

#include <fmt/core.h>

namespace gridrisk {

void require_scheduled(const Study& study, const CommitmentSetup& setup, HourRange hours) {
    if (setup.solver == CommitmentSolver::file && study.years.size() > 1) {
        throw InputError(study.settings->where("commitment.file"),
                         "a schedule is for one year, and the study has several; expected years.only");
    }
    const HourRange given = setup.given.hours;
    if (setup.solver == CommitmentSolver::file && (hours.first < given.first || hours.end() > given.end())) {
        throw InputError(
            {printable(study.settings->path("commitment.file").string())},
            fmt::format("the schedule has hours {0} to {1}; expected hours {2} to {3}, or --hours {0}:{1}",
                        given.first + 1, given.end(), hours.first + 1, hours.end()));
    }
}

void take_window(HorizonCommitment& commitment, int pass, const TaskResult& result) {
    const auto task = static_cast<int>(result.report.task);
    if (result.failed()) {
        const HourRange hours = commitment.hours_of(pass, task);
        throw std::runtime_error(fmt::format("hours {} to {} could not be committed: {}", hours.first + 1,
                                             hours.end(), result.reason()));
    }
    commitment.take(pass, task, result.bytes);
}

CommittedHours commit_hours(StudyRun& run, const CommitmentSetup& setup, HourRange hours) {
    std::optional<HorizonCommitment> commitment;
    succeed_or_fail_together([&] { commitment.emplace(run.study().system, setup, hours); });
    const auto run_pass = [&](int pass, const std::string& unit) {
        const int tasks = commitment->task_count(pass);
        run.fan_out(
            {tasks, tasks, unit, 1},
            [&](std::int64_t task) { return commitment->solve(pass, static_cast<int>(task)); },
            [&](const TaskResult& result) { take_window(*commitment, pass, result); });
    };
    run_pass(0, "windows committed");
    if (commitment->task_count(1) > 0) {
        Bytes seams;
        on_first_rank([&] { seams = commitment->seams(); });
        commitment->set_seams(broadcast(std::move(seams)));
        run_pass(1, "gaps committed");
    }
    CommittedHours committed;
    on_first_rank([&] { committed = std::move(*commitment).finish(); });
    run.end_phase("commit");
    return committed;
}

std::optional<CommittedHours> commit_first(StudyRun& run, const CommitmentSetup& setup, HourRange hours) {
    const PowerSystem& system = run.study().system;
    if (system.rules.commitment != CommitmentMethod::scheduled) {
        return std::nullopt;
    }
    CommittedHours committed = commit_hours(run, setup, hours);
    ByteWriter on;
    on_first_rank([&] { on.put_list(hourly_commitment(system, committed).on); });
    const Bytes shared = broadcast(std::move(on).finish());
    run.study().system.commitment = {system.network.generators.count(),
                                     ByteReader(shared).get_list<std::uint8_t>()};
    return committed;
}

} // namespace gridrisk
