#pragma once

#include "gridrisk/commitment/unit_offers.hpp"

namespace gridrisk {

struct HourPrices {
    std::vector<int> rows;       ///< Of the hour; the others have no price.
    std::vector<double> of_rows; ///< $/MWh.
    std::vector<double> reserve; ///< $/MWh, by requirement.
};

/// An hour's prices as the units see them.
struct HourSignals {
    std::vector<double> site_price;
    std::vector<double> reserve_price;   ///< By requirement.
    std::vector<ReachPrice> reach_price; ///< By unit. Empty in an hour without security rows.
    double value = 0;                    ///< What the rows, loads and controls add to the bound.

    OfferResponse response(const CommitmentProblem& problem, int unit, const Offer& offer) const {
        return respond(offer, site_price[problem.units[unit].bus], reserve_price.data(),
                       problem.penalties.spill, reach_price.empty() ? ReachPrice{} : reach_price[unit]);
    }
};

/// Fills `signals`, and `injection` with what the loads and controls do at these prices.
void send_signals(const CommitmentProblem& problem, int hour, const HourPrices& prices, HourSignals& signals,
                  std::vector<double>& injection);

} // namespace gridrisk
