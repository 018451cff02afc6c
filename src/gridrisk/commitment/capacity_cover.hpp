// A capacity row asks that the units which are on can carry the load when one of them is lost. A price on
// that row buys a fraction of the last unit, and on a small system that costs the bound 1% or more. So whole
// units are chosen a second time, by an exact knapsack that pays each unit a price for being on, and the
// units' plans earn that price (Lagrangian decomposition; Guignard and Kim, 1987). The bound holds at any
// such prices. At the best, it is that of the convex hull of each hour's covers.

#pragma once

#include "gridrisk/commitment/unit_offers.hpp"

#include <cmath>

namespace gridrisk {

/// One price's way uphill, scaled by the size of its own recent slopes (Kingma and Ba, 2015), so that rows of
/// any size move alike and a long horizon needs no more steps than a short one.
class Ascent {
public:
    double direction(double slope) {
        mean_ = 0.6 * mean_ + 0.4 * slope;
        square_ = square_ == 0 ? slope * slope : 0.9 * square_ + 0.1 * slope * slope;
        return square_ == 0 ? 0 : mean_ / std::sqrt(square_);
    }

private:
    double mean_ = 0;
    double square_ = 0;
};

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
