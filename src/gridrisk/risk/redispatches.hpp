#pragma once

#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/risk/block_assessment.hpp"

namespace gridrisk {

/// Enters in the block what each outage costs in these hours, after the cheapest redispatch.
void assess_redispatch(const DispatchModel& model, std::span<const StartingHour> starts,
                       const ModelledOutages& outages, RiskBlock& block);

} // namespace gridrisk
