// Commitment and dispatch with the contingencies added as they are violated: solve, check every hour against
// every contingency, add the cuts, and go on from the same commitment.

#pragma once

#include "gridrisk/commitment/solvers.hpp"
#include "gridrisk/outages/short_term/secure_block.hpp"

namespace gridrisk::outages {

/// When the search of a block stops.
struct BlockEffort {
    double gap = 0.005;
    int moves_per_day = 200;
    int candidates = 6; ///< Placements that are committed in full.
};

struct SecureSchedule {
    RampedDispatch dispatch;
    std::vector<SecurityViolation> violations; ///< The worst of each hour that is not secure.

    const std::vector<OnOff>& on() const { return dispatch.schedule.on; }
    double cost() const { return dispatch.cost; }
    /// Takes the other's place if that is more secure, or else cheaper.
    void keep_better(SecureSchedule other);
};

/// The cheapest dispatch of this commitment that meets every contingency that it can.
SecureSchedule dispatch_securely(SecureBlock& block, const std::vector<OnOff>& on);

SecureSchedule search_securely(SecureBlock& block, const std::vector<OnOff>& on, const MovePlan& plan = {});

/// An hour's prices, in a form that does not depend on the numbers of its rows.
struct PricedHour {
    UnitPrices unit_prices;
    Branches out;                ///< In the network whose rows these prices are on.
    bool holds_anywhere = false; ///< Only rows that every network has are priced.

    static auto members(auto& self) {
        return std::tie(self.unit_prices.site_price, self.unit_prices.reserve_price,
                        self.unit_prices.range_price, self.unit_prices.value, self.out, self.holds_anywhere);
    }
};

/// A Lagrangian bound on the cost of a block with its present outages, and the prices that give it.
struct PricedBound {
    double bound = 0;
    std::vector<PricedHour> hours;

    static auto members(auto& self) { return std::tie(self.bound, self.hours); }
};

/// Raises the bound and improves the schedule, until they are within the gap or the moves are spent.
PricedBound close_gap(SecureBlock& block, SecureSchedule& best, const BlockEffort& effort);

/// For a block with no maintenance: a first schedule that is secure, once the contingencies that cannot be
/// met have been made exempt.
SecureSchedule secure_without_maintenance(SecureBlock& block);

/// One batch of moves for so many hours.
std::int64_t moves_for(int hours);

} // namespace gridrisk::outages
