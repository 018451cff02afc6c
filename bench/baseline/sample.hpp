#pragma once

#include "baseline/grid.hpp"
#include "gridrisk/core/index.hpp"
#include "gridrisk/grid/contingency.hpp"

#include <cstdint>

namespace gridrisk::baseline {

struct Draw {
    int contingency = 0;
    int stratum = 0;
    int stratum_size = 1;
};

/// About `size` outages, or all of them if there are no more. They are ranked by the work that a screen of a
/// few hours foretells, and cut into strata of equal work. Two are drawn from each, which is the fewest that
/// give an unbiased estimate of the sampling error.
std::vector<Draw> stratified_sample(const Grid& grid, const std::vector<Contingency>& contingencies,
                                    HourRange hours, int size, std::uint64_t seed);

} // namespace gridrisk::baseline
