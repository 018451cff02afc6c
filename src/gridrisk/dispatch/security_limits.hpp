#pragma once

#include "gridrisk/dispatch/hourly_dispatcher.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"

#include <set>

namespace gridrisk {

/// The constraints of a preventive N-1 secure dispatch, added as they are violated.
///
/// After line k opens, a row carries its own flow plus its LODF times k's flow. That sum is linear in the
/// intact dispatch, so it is one more row of the intact LP.
class SecurityLimits {
public:
    /// Secures those contingencies that are a single branch and split no island.
    SecurityLimits(const DispatchModel& model, const Outage& planned,
                   std::span<const Contingency> contingencies);

    /// For each row that some contingency overloads in these hours, gives the dispatcher the limit for the
    /// worst such contingency. Returns whether there was any.
    bool tighten(std::span<const StartingHour> hours, HourlyDispatcher& dispatcher);

private:
    const DispatchModel& model_;
    ContingencyModeller modeller_;
    std::vector<ContingencyModel> contingencies_;
    std::set<std::pair<int, int>> added_; ///< Row and opened line.
};

} // namespace gridrisk
