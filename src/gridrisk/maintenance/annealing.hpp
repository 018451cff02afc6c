#pragma once

#include "gridrisk/maintenance/relaxation.hpp"

namespace gridrisk {

struct AnnealingRun {
    std::int64_t moves = 0;
    double first_temperature = 0; ///< In $, above 0.
    double last_temperature = 0;
    std::uint64_t seed = 0;
};

/// Simulated annealing over chains of displaced tasks, from a feasible plan. The result is feasible, but may
/// be worse than the start.
Choice anneal(const Packing& packing, const RowPrices& prices, const Choice& start, const AnnealingRun& run);

} // namespace gridrisk
