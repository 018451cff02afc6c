#pragma once

// What a block costs in a failure scenario, by network-constrained commitment (Abiri-Jahromi et al., 2013,
// equation 4). Two searches from scratch would differ by more than most scenarios cost. So a scenario starts
// from the intact block's commitment, and costs nothing if that block's dispatch is still feasible.

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/outages/planning_model.hpp"

#include <tuple>

namespace gridrisk::outages {

struct IntactBlock {
    double cost = 0;
    double bound = 0;
    std::vector<OnOff> on;
    std::vector<std::vector<double>> injection; ///< By hour and site.

    static auto members(auto& self) { return std::tie(self.cost, self.bound, self.on, self.injection); }
};

IntactBlock commit_intact_block(const PlanningModel& model, HourRange hours);

/// The rise over the intact block's cost, at least 0, with these elements out throughout.
double scenario_rise(const PlanningModel& model, HourRange hours, const IntactBlock& intact,
                     const Outage& outage);

} // namespace gridrisk::outages
