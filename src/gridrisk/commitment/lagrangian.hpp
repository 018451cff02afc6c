// Lagrangian relaxation of unit commitment (Muckstadt and Koenig, 1977). With a multiplier, or price, on each
// row that couples the units, each unit is scheduled on its own. For any prices, the sum of the units' net
// costs and of what the loads and requirements would pay is a lower bound on the cost of every schedule.
// Subgradient steps raise that bound.

#pragma once

#include "gridrisk/commitment/unit_offers.hpp"

namespace gridrisk {

struct HourPrices {
    std::vector<int> rows;       ///< Of the hour; the others have no price.
    std::vector<double> of_rows; ///< $/MWh.
    std::vector<double> reserve; ///< $/MWh, by requirement.
};

/// An hour's prices as the units see them.
struct UnitPrices {
    std::vector<double> site_price;
    std::vector<double> reserve_price;   ///< By requirement.
    std::vector<RangePrice> range_price; ///< By unit. Empty in an hour without feasibility cuts.
    double value = 0;                    ///< What the rows, loads and controls add to the bound.

    OfferResponse response(const CommitmentProblem& problem, int unit, const Offer& offer) const {
        return respond(offer, site_price[problem.units[unit].bus], reserve_price.data(),
                       problem.penalties.spill, range_price.empty() ? RangePrice{} : range_price[unit]);
    }
};

/// Fills `unit_prices`, and `injection` with what the loads and controls do at these prices.
void find_unit_prices(const CommitmentProblem& problem, int hour, const HourPrices& prices,
                      UnitPrices& unit_prices, std::vector<double>& injection);

struct PriceSearch {
    double bound = 0;
    std::vector<HourPrices>
        prices; ///< Those that gave the bound, along with the capacity covers' multipliers.
    /// By unit and hour: the share of the later iterations in which it was on. This approaches the solution
    /// of the convex relaxation.
    std::vector<std::vector<double>> share_on;
    std::vector<OnOff> last_plans; ///< By unit. Each obeys the fixed statuses and minimum times.
};

/// Looks for the prices with the highest bound. Throws `std::runtime_error` if a unit has no plan at all.
PriceSearch search_prices(const CommitmentProblem& problem, int iterations);

double lower_bound_at(const CommitmentProblem& problem, const std::vector<HourPrices>& prices);

} // namespace gridrisk
