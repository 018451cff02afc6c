#include "gridrisk/commands/commit/commitment_stage.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <fmt/core.h>

#include <optional>

namespace gridrisk {
namespace {

/// Any key that is not known to be harmless counts, so a new one can only cost time.
std::string commitment_key(const Study& study, const CommitmentSetup& setup, HourRange hours) {
    const Settings& settings = *study.settings;
    const std::vector<std::string> ignored{
        "contingencies.", "reliability.", "rules.",   "health.", "loading.",
        "simulation.",    "maintenance.", "outages.", "ac.",     "years."};
    const auto file = [&](const char* key) { return settings.has_value(key) ? settings.text(key) : ""; };
    // Rate B can stand in for a missing rate A, a list of contingencies can add switches to the network, and
    // a calendar can name assets of the register.
    return fmt::format("commitment {} of year {}, hours {} to {}\n{}\n{}\n{}\n{}",
                       static_cast<int>(setup.solver), study.years.empty() ? 1 : study.years.front().number,
                       hours.first, hours.end(), settings.text("rules.rating_after_outage") == "b",
                       file("contingencies.file"), file("health.assets"), settings.listing(ignored));
}

CommittedHours commit_hours(Run& run, const PowerSystem& system, const CommitmentSetup& setup,
                            HourRange hours) {
    std::optional<HorizonCommitment> commitment;
    succeed_or_fail_together([&] { commitment.emplace(system, setup, hours); });
    const auto run_pass = [&](int pass, const std::string& unit) {
        const auto take = [&](const TaskResult& result) {
            const auto task = static_cast<int>(result.report.task);
            if (result.failed()) {
                const HourRange window = commitment->hours_of(pass, task);
                throw JobFailed(hours_name(system.profiles, window) +
                                " could not be committed: " + result.reason());
            }
            commitment->take(pass, task, result.bytes);
        };
        const int tasks = commitment->task_count(pass);
        run.fan_out(
            {tasks, tasks, unit},
            [&](std::int64_t task) { return commitment->solve(pass, static_cast<int>(task)); }, take);
    };
    run_pass(0, "windows committed");
    if (commitment->task_count(1) > 0) {
        Bytes seams;
        on_first_rank([&] { seams = commitment->window_boundaries(); });
        commitment->set_window_boundaries(broadcast(std::move(seams)));
        run_pass(1, "gaps committed");
    }
    CommittedHours committed;
    on_first_rank([&] { committed = std::move(*commitment).finish(); });
    committed.hours = hours;
    committed.schedule.on = unpack<std::vector<OnOff>>(broadcast(pack(committed.schedule.on)));
    return committed;
}

} // namespace

void require_scheduled(const Study& study, const CommitmentSetup& setup, HourRange hours) {
    if (setup.solver == CommitmentSolver::file && study.years.size() > 1) {
        throw InputError(study.settings->where("commitment.file"),
                         "a schedule is for one year, and the study has several; expected years.only");
    }
    const HourRange given = setup.given.hours;
    if (setup.solver == CommitmentSolver::file && (hours.first < given.first || hours.end() > given.end())) {
        throw InputError({printable(study.settings->path("commitment.file").string())},
                         fmt::format("the schedule has {}; expected {}, or --hours {}:{}",
                                     hours_name(study.system.profiles, given),
                                     hours_name(study.system.profiles, hours), given.first + 1, given.end()));
    }
}

std::shared_ptr<const CommittedHours> commit_first(Run& run, Study& study, const CommitmentSetup& setup,
                                                   HourRange hours) {
    PowerSystem& system = study.system;
    if (system.rules.commitment != CommitmentMethod::scheduled) {
        return nullptr;
    }
    constexpr std::size_t bytes_per_unit_hour = 48;
    const std::size_t bytes = bytes_per_unit_hour * system.network.generators.size() * hours.count;
    run.holds(study_bytes(study, true) + bytes);
    auto committed = run.once(commitment_key(study, setup, hours), bytes,
                              [&] { return commit_hours(run, system, setup, hours); });
    system.commitment = hourly_commitment(system, *committed);
    run.end_phase("commit");
    return committed;
}

} // namespace gridrisk
