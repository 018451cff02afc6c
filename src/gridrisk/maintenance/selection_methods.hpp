#pragma once

#include "gridrisk/maintenance/relaxation.hpp"

namespace gridrisk {

/// The relaxed linear program with dynamic programming and heuristic of Jiang et al. (2006), section 3. The
/// options in `required` are kept. `dp_share` is the speed control, as `fill_knapsack` takes it.
Choice select_by_rlp_dph(const Packing& packing, Relaxation relaxation, const Choice& required,
                         double dp_share);

struct AnnealingRun {
    std::int64_t moves = 0;
    double first_temperature = 0; ///< In $, above 0.
    double last_temperature = 0;
    std::uint64_t seed = 0;
};

/// Simulated annealing over chains of displaced tasks, from a feasible plan. The result is feasible, but may
/// be worse than the start.
Choice anneal(const Packing& packing, const RowPrices& prices, const Choice& start, const AnnealingRun& run);

/// A bound that knows that a crew does whole tasks, and so is at most the relaxation's, whose prices it
/// starts from. `reached` is the value of some plan.
double bound_by_crew_knapsacks(const Packing& packing, const RowPrices& prices, double reached, int steps);

} // namespace gridrisk
