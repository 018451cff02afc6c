#pragma once

#include "gridrisk/health/assessment.hpp"
#include "gridrisk/study/run/sheet.hpp"

namespace gridrisk {

/// `modes`, `transitions`, `states`, `weibull`, `task_states`, `assets` and `tasks`. States count from 1.
std::vector<Sheet> health_sheets(const Fleet& fleet, std::span<const ModeHealth> health);

/// Each sample's state, and the rule that gives it.
Sheet sample_sheet(const Fleet& fleet, std::span<const ModeHealth> health);

/// In steps, from each working state of the first mode that has states. Empty if none has.
std::vector<double> time_to_failure(std::span<const ModeHealth> health);

} // namespace gridrisk
