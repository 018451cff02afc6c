#pragma once

// Where labour and crews are short, a good plan fills nearly every block, and no mode can move alone. So this
// search moves chains of tasks, each into the block that the next one leaves, and takes a costlier plan with
// the probability exp(-rise / temperature) (Kirkpatrick, Gelatt and Vecchi, 1983). Labour may pass its limit,
// at a penalty that rises until it does not. The other limits always hold.
//
// At any prices of the limits, a plan costs their bound, plus each mode's regret against its own best path,
// plus the worth of what it leaves unused. A table has the least regret of a mode with a task in each block,
// and with it most chains are turned down without following their modes through the blocks.

#include "gridrisk/outages/midterm/resource_use.hpp"

#include <cstdint>

namespace gridrisk::outages {

struct AnnealingRound {
    double gap_cost = 0; ///< A plan's cost less the prices' bound, above 0. It sets the temperature.
    std::int64_t chains = 0;
    std::uint64_t seed = 1;
};

/// The cheapest plan within the limits that it meets on its way from `start`, which is within them.
MidtermPlan anneal(const MidtermProblem& problem, const ByLimit& prices, const MidtermPlan& start,
                   const AnnealingRound& round);

} // namespace gridrisk::outages
