#pragma once

#include <vector>

namespace gridrisk {

struct KnapsackItem {
    int id = 0;
    double profit = 0; ///< Above 0.
    double weight = 0; ///< 0 or more.
};

struct KnapsackFill {
    std::vector<int> ids;
    double profit = 0;
    double bound = 0; ///< No fill has more. With a `dp_share` of 1 it equals the profit, bar very hard cases.
};

/// The items of highest profit per weight fill up to `1 - dp_share` of the capacity, and dynamic programming
/// fills the rest. With a share of 0 the ratios alone decide.
KnapsackFill fill_knapsack(std::vector<KnapsackItem> items, double capacity, double dp_share = 1);

} // namespace gridrisk
