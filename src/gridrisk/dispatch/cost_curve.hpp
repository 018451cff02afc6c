#pragma once

#include "gridrisk/grid/power_system.hpp"

#include <vector>

namespace gridrisk {

/// A unit's cost over its dispatch range, convex and piecewise linear.
struct ConvexCost {
    std::vector<CostPoint> points; ///< By strictly rising output; a single point for a fixed output.
    bool was_convex = true; ///< False when the user's curve had to be replaced by its lower convex hull.
};

/// The curve that `rules` prescribe: from min(0, Pmin) without commitment, from Pmin with it.
ConvexCost convex_cost(const Generator& generator, const DispatchRules& rules);

/// What a unit that is off costs if it is started after a contingency, from 0 to Pmax.
std::vector<CostPoint> fast_start_cost(const Generator& generator, const DispatchRules& rules);

/// Extends a curve that starts above 0 down to 0, at `spill_price` for each MWh short. It stays convex as
/// long as no slope is below minus that price, which loading a study checks.
std::vector<CostPoint> with_overgeneration(std::vector<CostPoint> points, double spill_price);

} // namespace gridrisk
