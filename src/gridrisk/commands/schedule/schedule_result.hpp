#pragma once

#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/commands/schedule/maintenance_plan.hpp"

namespace gridrisk {

/// Writes the group `/schedule`. The plan has its advice.
void write_schedule(ResultWriter& file, const MaintenancePlan& plan);

} // namespace gridrisk
