#pragma once

#include "gridrisk/grid/power_system.hpp"

namespace gridrisk::plain {

/// What has power after a contingency.
struct LiveNetwork {
    PerBus<bool> bus;
    PerBus<BusIndex> island; ///< Named by its earliest bus, from which its angles are measured.
    PerBranch<bool> branch;
    PerGenerator<bool> generator; ///< Whether the schedule has it on or not.
    PerLink<bool> link;
    bool split = false; ///< The contingency cut a part off.
};

/// What becomes of the parts that a contingency cuts off.
enum class CutOff { dark, live };

/// Whether the calendar has every element of a contingency out in this hour already.
bool is_all_planned(const PowerSystem& system, int hour, const Outage& outage);

/// Of each island of the hour, the part with the most buses stays live; on a tie, the one with the earlier
/// bus.
LiveNetwork find_live_network(const PowerSystem& system, int hour, const Outage& outage, CutOff cut_off);

/// The live branches that lie in a loop of zero reactances. Any flow may circle there.
std::vector<BranchIndex> in_loops_without_reactance(const Network& network, const LiveNetwork& live);

} // namespace gridrisk::plain
