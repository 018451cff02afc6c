#pragma once

#include "gridrisk/opf/network_state.hpp"

namespace gridrisk {

/// Adds weight x the units' costs of P and Q and the interchanges' net cost, in $/h (Bacher 1997, (31)). A
/// curve of points counts as its lower convex hull.
void add_operating_cost(OpfProgram& program, const Network& network, const StateRules& rules,
                        const NetworkState& state, double weight = 1);

/// Adds all that is generated or imported less the load, in MW ((25) and (26)).
void add_total_losses(OpfProgram& program, const Network& network, const NetworkState& state);

/// Adds the losses of the branches with both ends in an area, in MW ((28)).
void add_area_losses(OpfProgram& program, const Network& network, const NetworkState& state,
                     std::int64_t area);

} // namespace gridrisk
