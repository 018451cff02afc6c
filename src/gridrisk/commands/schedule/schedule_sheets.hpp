#pragma once

#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/study/run/sheet.hpp"

namespace gridrisk {

/// The tables of a schedule, in which periods count from 1. The first, `chosen`, is the plan itself.
std::vector<Sheet> schedule_sheets(const MaintenancePlan& plan);

} // namespace gridrisk
