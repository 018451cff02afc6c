#pragma once

#include "gridrisk/maintenance/relaxation.hpp"

namespace gridrisk {

/// A bound that knows that a crew does whole tasks, and so is at most the relaxation's, whose prices it
/// starts from. `reached` is the value of some plan.
double bound_by_crew_knapsacks(const Packing& packing, const RowPrices& prices, double reached, int steps);

} // namespace gridrisk
