#pragma once

#include "gridrisk/grid/contingency.hpp"

#include <span>
#include <vector>

namespace gridrisk {

/// Cuts `hours` into intervals of constant planned outages. Each lists its absent elements once, in order.
std::vector<PlannedOutage> cut_into_intervals(HourRange hours, std::span<const PlannedOutage> calendar,
                                              std::span<const PlannedOutage> more = {});

} // namespace gridrisk
