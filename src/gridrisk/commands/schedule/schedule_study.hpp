#pragma once

#include "gridrisk/commands/schedule/task_assets.hpp"
#include "gridrisk/maintenance/selection.hpp"

namespace gridrisk {

class InputCache;

/// What the `maintenance` keys say, with every file read.
struct ScheduleStudy {
    /// With `assets`, its tasks lack their risk reduction and outage risk until they are assessed.
    SelectionProblem problem;
    SelectionSetup setup;
    int period_hours = 0;
    int first_period = 0; ///< From 0.
    double discount_rate = 0;
    int sampled_hours = 0;
    int reallocation_steps = 0;
    std::optional<TaskAssets> assets = {}; ///< Unless the benefits come from a table.

    PeriodGrid grid() const { return {problem.periods, period_hours}; }
    HourRange hours() const { return {0, problem.periods * period_hours}; }
};

/// A study with `maintenance.benefits` needs no network, and none is read. Throws `InputError`.
Study load_study_to_schedule(const std::filesystem::path& input, const std::vector<std::string>& overrides,
                             InputCache* cache = nullptr);

/// Reads the files of the `maintenance` keys, which join the study's inputs. Throws `InputError`.
ScheduleStudy read_schedule_study(Study& study);

/// For `check`: the study as `load` gives it, with its tasks read too. Tables of tasks need no network.
Study load_with_tasks(
    const std::filesystem::path& input, const std::vector<std::string>& overrides,
    const std::function<Study(const std::filesystem::path&, const std::vector<std::string>&)>& load);

} // namespace gridrisk
