#pragma once

#include "gridrisk/core/index.hpp"
#include "gridrisk/grid/profiles.hpp"

#include <array>

namespace gridrisk::outages {

/// When crews work. A task starts then, and one that is no longer than a working day ends on the same day.
struct WorkingTime {
    int first_hour = 0; ///< Of the day, by the clock.
    int end_hour = 24;
    std::array<bool, 7> days{true, true, true, true, true, true, true}; ///< From Monday.

    bool is_always() const;
    /// From the block's first hour. A task that fills its block has no choice, and keeps its one start.
    std::vector<int> starts(const Profiles& profiles, HourRange block, int task_hours) const;
};

/// If not, the first hour is taken to begin at midnight on a Monday.
bool has_dates(const Profiles& profiles);

} // namespace gridrisk::outages
