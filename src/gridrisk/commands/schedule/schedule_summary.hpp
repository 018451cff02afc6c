#pragma once

#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

/// The plan has its advice.
Answer schedule_answer(const Study& study, const std::string& method, const MaintenancePlan& plan,
                       const RunRecord& record);

} // namespace gridrisk
