// A capacity cut requires that the units which are on can carry the load when one of them is lost. Relaxing
// it with one multiplier buys a fraction of the last unit, which on a small system costs the bound 1% or
// more. So whole units are chosen a second time, by an exact knapsack, and a multiplier on each unit's status
// ties the two choices (Lagrangian decomposition; Guignard and Kim, 1987). The bound holds for any
// multipliers. At the best ones it is that of the convex hull of each hour's covers.

#pragma once

#include "gridrisk/commitment/unit_offers.hpp"

#include <cmath>

namespace gridrisk {

/// The subgradient direction of one multiplier, scaled by the size of its recent subgradients (Adam; Kingma
/// and Ba, 2015), so that rows of any size move alike and a long horizon needs no more steps than a short
/// one.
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

/// The knapsack of an hour's first capacity cut. Identical units share a multiplier.
class CapacityCover {
public:
    /// `kind_of` is the same for like units, and `scale` a typical price in $/MWh.
    CapacityCover(const CommitmentProblem& problem, int hour, std::span<const int> kind_of, double scale);

    /// $ for being on in the hour.
    double earning(int unit) const {
        return group_of_[unit] == no_group ? 0 : groups_[group_of_[unit]].price;
    }
    /// A lower bound on the cost of a cover at the present multipliers.
    double cheapest();
    /// One subgradient step: raises the price of each kind of unit that the last cover has more of than
    /// `plans`, which is by unit.
    void ascend(const std::vector<Levels>& plans, double rate);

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

    /// The knapsack's LP relaxation, from this place in the order on.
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
