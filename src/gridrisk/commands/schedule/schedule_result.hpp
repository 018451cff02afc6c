#pragma once

#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// Writes the group `/schedule`. The plan has its advice.
void write_schedule(ResultWriter& file, const MaintenancePlan& plan);

} // namespace gridrisk
