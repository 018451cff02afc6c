#pragma once

// What a unit can offer in one hour, taken apart from the hours around it. Of its ramp limits only "levels"
// remain: off, fully on, and a lower cap for each of the first hours after a start and the last before a
// stop.
//
// Reserve needs no variable. A share holds min(limit, ceiling - q), so each MW of q above ceiling - limit
// takes one MW from it. Those are the most expensive MW already, so the steps still fill in merit order.

#include "gridrisk/commitment/problem.hpp"

#include <bit>

namespace gridrisk {

/// One bit for each reserve requirement.
using Requirements = std::uint32_t;

inline double sum_over(Requirements requirements, const double* values) {
    double sum = 0;
    for (; requirements != 0; requirements &= requirements - 1) {
        sum += values[std::countr_zero(requirements)];
    }
    return sum;
}

/// Bounds on q, and the ceiling on q + r.
struct OutputRange {
    double least_mw = 0;
    double most_mw = 0;
    double ceiling_mw = 0;

    bool operator==(const OutputRange&) const = default;
};

/// The widest that the unit's limits and boundary states allow, by hour.
std::vector<OutputRange> output_ranges(const Unit& unit);

struct OfferStep {
    double price = 0;
    double width_mw = 0;
    Requirements takes_from = 0;
    RangeGain raises = {};
};

struct Offer {
    double base_mw = 0; ///< With no step taken.
    double base_cost = 0;
    double most_overgeneration_mw = 0;
    double ceiling_mw = 0; ///< On output and reserve together.
    std::vector<OfferStep> steps;
    std::vector<ReserveShare> holds; ///< With no step taken.
    RampRange ramp_range;            ///< Likewise.
};

/// The best use of an offer at given prices.
struct OfferResponse {
    double net_cost = 0; ///< Less what the output, the reserve and the ramp range earn.
    double output_mw = 0;
    double spill_mw = 0;
    RampRange ramp_range = {};
};

inline OfferResponse respond(const Offer& offer, double price, const double* reserve_prices,
                             double spill_price, RangePrice range_price) {
    OfferResponse response{offer.base_cost - price * offer.base_mw - range_price.of(offer.ramp_range),
                           offer.base_mw, 0, offer.ramp_range};
    for (const ReserveShare& hold : offer.holds) {
        response.net_cost -= reserve_prices[hold.requirement] * hold.limit_mw;
    }
    for (const OfferStep& step : offer.steps) {
        const double margin = step.price + sum_over(step.takes_from, reserve_prices) - price -
                              range_price.of(step.raises.over(1));
        if (margin >= 0) {
            break;
        }
        response.net_cost += margin * step.width_mw;
        response.output_mw += step.width_mw;
        response.ramp_range += step.raises.over(step.width_mw);
    }
    if (price < -spill_price) {
        response.net_cost += (spill_price + price) * offer.most_overgeneration_mw;
        response.spill_mw = offer.most_overgeneration_mw;
    }
    return response;
}

/// A unit's level in each hour.
using Levels = std::vector<std::uint8_t>;

enum class ReserveModel {
    relaxed, ///< No schedule is cut off, as a bound needs: a unit may be ramping down as it is called on.
    steady,  ///< A unit holds no more than one hour's ramp up.
};

class UnitOffers {
public:
    static constexpr int off = 0;
    static constexpr int full = 1;
    /// Hours after a start, and before a stop, that have a level of their own.
    static constexpr int most_ramp_hours = 3;
    static constexpr int most_levels = 2 + 2 * most_ramp_hours;

    UnitOffers(const Unit& unit, ReserveModel model, const std::vector<OutputRange>& ranges);

    int level_count() const { return static_cast<int>(caps_.size()); }
    int start_hours() const { return start_hours_; }
    int stop_hours() const { return level_count() - 2 - start_hours_; }

    /// Of an hour that is on, `since_start` hours after the run's first and `until_stop` before its last.
    int level(int since_start, int until_stop) const;
    Levels levels(const OnOff& on) const;
    const Offer& offer(int hour, int level) const { return offers_[first_of_hour_[hour] + level]; }

private:
    void find_levels();

    const Unit* unit_;
    int start_hours_ = 0;
    std::vector<OutputRange> caps_; ///< By level.
    std::vector<Offer> offers_;     ///< Like hours share theirs.
    std::vector<int> first_of_hour_;
};

std::vector<UnitOffers> unit_offers(const CommitmentProblem& problem, ReserveModel model);

OnOff on_off(const Levels& levels);

} // namespace gridrisk
