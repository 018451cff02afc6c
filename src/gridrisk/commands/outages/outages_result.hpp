#pragma once

#include "gridrisk/commands/outages/outage_plan.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk::outages {

/// Writes the group `/outages`.
void write_outage_plan(ResultWriter& file, const Study& study, const OutageStudy& outages,
                       const OutagePlan& plan);

} // namespace gridrisk::outages
