#pragma once

#include "gridrisk/health/assessment.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

Answer health_answer(const Study& study, const Fleet& fleet, std::span<const ModeHealth> health,
                     const RunRecord& run);

} // namespace gridrisk
