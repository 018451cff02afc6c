#pragma once

#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/risk/block_assessment.hpp"

namespace gridrisk {

/// Enters the overload severity of each outage in these intact hours, with no redispatch.
void assess_overloads(const DispatchModel& model, std::span<const StartingHour> starts,
                      const ModelledOutages& outages, RiskBlock& block);

} // namespace gridrisk
