#pragma once

#include "gridrisk/grid/contingency.hpp"

#include <span>
#include <vector>

namespace gridrisk {

/// Cuts `hours` where the planned outages change. Each interval lists its absent elements once, in order.
std::vector<PlannedOutage> cut_into_periods(HourRange hours, std::span<const PlannedOutage> calendar,
                                            std::span<const PlannedOutage> more = {});

} // namespace gridrisk
