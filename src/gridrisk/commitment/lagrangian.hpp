#pragma once

// With a price on each row that ties the units together, each unit is planned on its own (Muckstadt and
// Koenig, 1977). Whatever the prices, the sum of the units' net costs and of what the loads and requirements
// would pay is a lower bound on the cost of every schedule.

#include "gridrisk/commitment/hour_prices.hpp"

namespace gridrisk {

struct PriceSearch {
    double bound = 0;
    std::vector<HourPrices> prices; ///< That gave the bound, with those of any capacity covers.
    /// By unit and hour: the share of the later iterations in which it was on. This approaches the solution
    /// of the convex relaxation.
    std::vector<std::vector<double>> share_on;
    std::vector<OnOff> last_plans; ///< By unit. Each obeys the duties and minimum times.
};

/// Looks for the prices with the highest bound. Throws `std::runtime_error` if a unit has no plan at all.
PriceSearch search_prices(const CommitmentProblem& problem, int iterations);

double lower_bound_at(const CommitmentProblem& problem, const std::vector<HourPrices>& prices);

} // namespace gridrisk
