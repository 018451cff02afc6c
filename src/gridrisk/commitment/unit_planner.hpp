#pragma once

#include "gridrisk/commitment/unit_offers.hpp"

#include <array>

namespace gridrisk {

/// What an hour costs with a unit at each of its levels.
using LevelCosts = std::array<double, UnitOffers::most_levels>;

/// Finds one unit's cheapest hours on and off, by dynamic programming over its starts and stops, in time
/// linear in the hours. It keeps only working space between calls.
class UnitPlanner {
public:
    /// Returns the sum of the hours' costs and `Unit::switching_cost`, or infinity if the fixed statuses and
    /// the minimum times leave no plan.
    double plan(const Unit& unit, const UnitOffers& offers, std::span<const UnitStatus> statuses,
                std::span<const LevelCosts> costs);
    /// Of the last plan.
    OnOff on() const;

private:
    /// The cheapest way to some event, and the hour of the event before it.
    struct Way {
        static constexpr int from_outside = -1;

        double cost = UnitData::unlimited;
        int previous = from_outside;

        void consider(double other_cost, int other_previous) {
            if (other_cost < cost) {
                *this = {other_cost, other_previous};
            }
        }
    };

    double extra(int hour, int level) const { return costs_[hour][level] - costs_[hour][UnitOffers::full]; }
    double run_cost(int first, int end, bool starts, bool stops) const;
    Way way_to_stop(int hour);
    Way way_to_start(int hour);
    void finish();

    const Unit* unit_ = nullptr;
    const UnitOffers* offers_ = nullptr;
    std::span<const LevelCosts> costs_;

    // Costs are counted from those of being off throughout.
    std::vector<double> full_before_; ///< Of being at the full level in every earlier hour.
    std::vector<Way> start_;          ///< By the first hour on.
    std::vector<Way> stop_;           ///< By the first hour off.
    int earliest_start_ = 0;          ///< Of a run that reaches the present hour, given the fixed statuses.
    int earliest_stop_ = 0;
    Way long_run_;               ///< The best start so far of a run whose two ramps do not meet.
    std::vector<int> best_stop_; ///< For each tier of start costs.
    Way end_;
    bool ends_on_ = false;
};

std::vector<UnitStatus> statuses_of(const Unit& unit);

} // namespace gridrisk
