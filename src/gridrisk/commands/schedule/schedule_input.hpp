#pragma once

#include "gridrisk/maintenance/plan_check.hpp"
#include "gridrisk/maintenance/risk_reduction.hpp"
#include "gridrisk/maintenance/selection.hpp"
#include "gridrisk/study/study.hpp"

#include <optional>
#include <vector>

namespace gridrisk {

constexpr int most_periods = 3660;

/// What ties the tasks to the assets' health and to the network. The lists are by task.
struct TaskAssets {
    std::vector<TaskGains> gains;
    std::vector<int> contingency; ///< That the asset's failure causes, or `not_chosen`.
    TaskOutages outages;
};

/// What the `maintenance` keys say, with every file read.
struct ScheduleStudy {
    /// With `assets`, its tasks lack their risk reduction and outage risk until they are priced.
    SelectionProblem problem;
    int period_hours = 0;
    int first_period = 0;                  ///< From 0.
    std::optional<TaskAssets> assets = {}; ///< Unless the benefits come from a table.

    HourRange hours() const { return {0, problem.periods * period_hours}; }
};

/// A study with `maintenance.benefits` needs no network, and none is read. Throws `InputError`.
Study load_study_to_schedule(const StudyRequest& request);

/// Reads the files of the `maintenance` keys, which join the study's inputs. Throws `InputError`.
ScheduleStudy read_schedule_study(Study& study);

} // namespace gridrisk
