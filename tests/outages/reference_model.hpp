#pragma once

// The paper's short-term model as it is printed, but for its misprints: bus angles, and a whole state of the
// network for every contingency in every hour. It shares plain structs and Clp with the product, and no more.

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <set>

namespace gridrisk::testing {

struct OutageWindow {
    std::vector<BranchIndex> branches;
    int hours = 0;
};

/// The branches that are out, by hour of the block.
using OutByHour = std::vector<std::set<BranchIndex>>;
/// By unit and hour of the block.
using UnitsOn = std::vector<std::vector<std::uint8_t>>;

struct ReferenceBlock {
    PowerSystem system;
    HourRange hours;
    std::vector<Outage> contingencies;
    std::set<std::pair<int, int>> exempt = {}; ///< Hours of the block, and contingencies.
    /// More load at one bus in one hour.
    std::tuple<int, int, double> extra_load = {0, 0, 0};

    /// Those that no output of the units meets with no maintenance.
    std::set<std::pair<int, int>> hopeless() const;
    OutByHour out_by_hour(const std::vector<OutageWindow>& windows, const std::vector<int>& starts) const;

    /// Of the cheapest secure dispatch, with the starts and stops; infinite if there is none.
    double cost(const UnitsOn& on, const OutByHour& out) const;
    /// The least over every commitment.
    double least_cost(const OutByHour& out) const;
    /// And over every start of every window.
    double least_cost(const std::vector<OutageWindow>& windows) const;

    /// What is wrong with these outputs, by hour and unit: a limit, a ramp or a contingency.
    std::vector<std::string> faults(const UnitsOn& on, const std::vector<std::vector<double>>& output_mw,
                                    const OutByHour& out) const;
};

} // namespace gridrisk::testing
