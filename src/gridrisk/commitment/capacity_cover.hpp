#pragma once

// A capacity row asks that the units which are on can carry the load when one of them is lost. A price on
// that row buys a fraction of the last unit, and on a small system that costs the bound 1% or more. So whole
// units are chosen a second time, by an exact knapsack that pays each unit a price for being on, and the
// units' plans earn that price (Lagrangian decomposition; Guignard and Kim, 1987). The bound holds at any
// such prices. At the best, it is that of the convex hull of each hour's covers.

#include "gridrisk/commitment/ascent.hpp"
#include "gridrisk/commitment/unit_offers.hpp"

namespace gridrisk {

/// Of an hour's first capacity row. Like units share a price.
class CapacityCover {
public:
    /// `kind_of` is the same for like units, and `scale` a typical price in $/MWh.
    CapacityCover(const CommitmentProblem& problem, int hour, std::span<const int> kind_of, double scale);

    /// $ for being on in the hour.
    double earning(int unit) const {
        return group_of_[unit] == no_group ? 0 : groups_[group_of_[unit]].price;
    }
    /// No cover costs less at the present prices.
    double cheapest();
    /// Raises the prices of the units that the last cover has more of than the plans, by unit.
    void climb(const std::vector<Levels>& plans, double rate);

private:
    static constexpr int no_group = -1;

    struct Group {
        double size_mw = 0;
        int kind = 0;
        int count = 0;
        double price = 0;
        double chosen = 0;
        int trial = 0;
        Ascent ascent = {};
    };

    /// With fractions of units, from this place in the order on.
    double fractional_cost(std::size_t place, double needed_mw) const;
    void branch(std::size_t place, double needed_mw, double cost);

    int hour_;
    double scale_;
    double needed_mw_ = 0;
    std::vector<Group> groups_;
    std::vector<int> group_of_; ///< By unit.

    std::vector<int> order_; ///< Of the groups that cost something, by rising price of a MW.
    double best_cost_ = 0;
    int nodes_left_ = 0;
};

/// One for each hour, or none if the problem has no capacity row.
std::vector<CapacityCover> capacity_covers(const CommitmentProblem& problem, double scale);

} // namespace gridrisk
