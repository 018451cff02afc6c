#include "gridrisk/commitment/lagrangian.hpp"

#include "gridrisk/commitment/capacity_cover.hpp"
#include "gridrisk/commitment/unit_planner.hpp"
#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gridrisk {

namespace {

double price_rows(const ProblemHour& data, const HourPrices& prices, UnitPrices& unit_prices) {
    double sum = 0;
    for (std::size_t index = 0; index < prices.rows.size(); ++index) {
        const int row = prices.rows[index];
        const double price = prices.of_rows[index];
        if (price == 0) {
            continue;
        }
        const auto [lower, upper] = data.range(row);
        sum += price * (price > 0 ? lower : upper);
        if (const FeasibilityCut* cut = data.cut_at(row)) {
            for (int unit = 0; RangePrice & at : unit_prices.range_price) {
                at.add(price, cut->weight(unit++));
            }
        } else {
            for (const double* factor = data.grid->row(row); double& at : unit_prices.site_price) {
                at += price * *factor++;
            }
        }
    }
    for (std::size_t index = 0; index < data.reserve_mw.size(); ++index) {
        sum += prices.reserve[index] * data.reserve_mw[index];
    }
    return sum;
}

double price_sites(const ProblemHour& data, const Penalties& penalties, std::span<const double> site_price,
                   std::vector<double>& injection) {
    double sum = 0;
    int site = 0;
    for (const double load_mw : data.load_mw) {
        const double served = site_price[site] * load_mw;
        const double cut = load_mw * (load_mw > 0 ? penalties.lost_load : -penalties.spill);
        injection[site++] = served <= cut ? -load_mw : 0;
        sum += std::min(served, cut);
    }
    for (const auto& [lower, upper] : data.grid->controls) {
        const double price = site_price[site];
        const double setting = price > 0 ? upper : price < 0 ? lower : std::clamp(0.0, lower, upper);
        injection[site++] = setting;
        sum -= price * setting;
    }
    return sum;
}

} // namespace

void find_unit_prices(const CommitmentProblem& problem, int hour, const HourPrices& prices,
                      UnitPrices& unit_prices, std::vector<double>& injection) {
    const ProblemHour& data = problem.hours[hour];
    unit_prices.site_price.assign(data.grid->sites(), 0.0);
    unit_prices.reserve_price = prices.reserve;
    unit_prices.range_price.assign(data.security.empty() ? 0 : problem.units.size(), {});
    injection.resize(data.grid->sites());
    unit_prices.value = price_rows(data, prices, unit_prices);
    unit_prices.value += price_sites(data, problem.penalties, unit_prices.site_price, injection);
}

namespace {

/// What the units and loads do in one hour at its prices.
struct HourResponse {
    UnitPrices unit_prices;
    std::vector<double> injection;     ///< By site.
    std::vector<double> held_mw;       ///< By requirement.
    std::vector<RampRange> ramp_range; ///< By unit. Empty in an hour without feasibility cuts.
};

class DualFunction {
public:
    explicit DualFunction(const CommitmentProblem& problem)
        : problem_(problem), offers_(unit_offers(problem, ReserveModel::relaxed)),
          statuses_(column(problem.units, statuses_of)), hours_(problem.hours.size()),
          costs_(problem.hours.size()), levels_(problem.units.size()), settled_(problem.units.size(), false) {
    }

    /// `covers` is by hour, or empty.
    double evaluate(const std::vector<HourPrices>& prices, std::span<CapacityCover> covers = {}) {
        covers_ = covers;
        double sum = 0;
        for (CapacityCover& cover : covers) {
            sum += cover.cheapest();
        }
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            HourResponse& response = hours_[hour];
            find_unit_prices(problem_, hour, prices[hour], response.unit_prices, response.injection);
            response.held_mw.assign(prices[hour].reserve.size(), 0.0);
            response.ramp_range.resize(response.unit_prices.range_price.size());
            sum += response.unit_prices.value;
        }
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            sum += price_unit(unit);
        }
        return sum;
    }

    const HourResponse& response(int hour) const { return hours_[hour]; }
    const std::vector<Levels>& levels() const { return levels_; }

private:
    OfferResponse respond_at(int unit, int hour, int level) const {
        OfferResponse response =
            hours_[hour].unit_prices.response(problem_, unit, offers_[unit].offer(hour, level));
        if (level != UnitOffers::off && !covers_.empty()) {
            response.net_cost -= covers_[hour].earning(unit);
        }
        return response;
    }

    /// The lowest level at which the unit can cost or earn anything.
    int lowest_level(int unit) const {
        return problem_.units[unit].is_fast_start ? UnitOffers::off : UnitOffers::full;
    }

    void plan(int unit) {
        const Unit& data = problem_.units[unit];
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            costs_[hour][UnitOffers::off] = 0;
            for (int level = lowest_level(unit); level < offers_[unit].level_count(); ++level) {
                costs_[hour][level] = respond_at(unit, hour, level).net_cost;
            }
        }
        if (std::isinf(planner_.plan(data, offers_[unit], statuses_[unit], costs_))) {
            throw std::runtime_error("generator:" + std::to_string(unit + 1) +
                                     " cannot keep both its minimum times and the hours that are set for it");
        }
        levels_[unit] = offers_[unit].levels(planner_.on());
        settled_[unit] = !data.has_choice();
    }

    double price_unit(int unit) {
        if (!settled_[unit]) {
            plan(unit);
        }
        const Unit& data = problem_.units[unit];
        double sum = data.switching_cost(on_off(levels_[unit]));
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            const int level = levels_[unit][hour];
            const OfferResponse best =
                level < lowest_level(unit) ? OfferResponse{} : respond_at(unit, hour, level);
            if (!hours_[hour].ramp_range.empty()) {
                hours_[hour].ramp_range[unit] = best.ramp_range;
            }
            sum += best.net_cost;
            hours_[hour].injection[data.bus] += best.output_mw - best.spill_mw;
            const Offer& offer = offers_[unit].offer(hour, level);
            const double spare_mw = offer.ceiling_mw - best.output_mw;
            for (const auto& [requirement, limit_mw] : offer.holds) {
                hours_[hour].held_mw[requirement] += std::min(limit_mw, spare_mw);
            }
        }
        return sum;
    }

    const CommitmentProblem& problem_;
    std::vector<UnitOffers> offers_;
    std::vector<std::vector<UnitStatus>> statuses_;
    std::vector<HourResponse> hours_;
    std::vector<LevelCosts> costs_;
    std::vector<Levels> levels_;
    std::vector<bool> settled_; ///< The unit has one plan only, and it is known.
    std::span<CapacityCover> covers_;
    UnitPlanner planner_;
};

/// The median over the units of the cost of a MWh at full output, where that is positive.
double typical_price(const CommitmentProblem& problem) {
    std::vector<double> prices;
    for (const Unit& unit : problem.units) {
        if (const CostPoint& top = unit.cost.back(); top.output_mw > 0 && top.cost_per_hour > 0) {
            prices.push_back(top.cost_per_hour / top.output_mw);
        }
    }
    std::ranges::sort(prices);
    return prices.empty() ? 1 : prices[prices.size() / 2];
}

/// By row of the hour: whether it is a capacity cut that the hour's cover implies, because no ramp rate
/// limits a unit's range. A multiplier of its own would only slow the cover's.
std::vector<bool> rows_left_to_cover(const CommitmentProblem& problem, int hour) {
    const ProblemHour& data = problem.hours[hour];
    std::vector<bool> left(data.row_count(), false);
    std::vector<RampRange> ramp_range;
    for (const Unit& unit : problem.units) {
        const auto [min_mw, max_mw, status] = unit.hours[hour];
        if (data.security.empty() || unit.corrective_ramp_up_mw < max_mw - min_mw) {
            return left;
        }
        ramp_range.push_back({min_mw, max_mw});
    }
    for (int row = data.grid->row_count(); const FeasibilityCut& cut : data.security) {
        left[row++] = cut.is_capacity && cut.activity(ramp_range) <=
                                             data.security.front().activity(ramp_range) + limit_tolerance_mw;
    }
    return left;
}

class HourAscent {
public:
    HourAscent(const CommitmentProblem& problem, int hour, double scale)
        : data_(&problem.hours[hour]), penalties_(problem.penalties), scale_(scale),
          unpriced_(rows_left_to_cover(problem, hour)), reserve_(data_->reserve_mw.size()),
          mean_injection_(data_->grid->sites()) {}

    HourPrices first_prices() const {
        return {data_->grid->balance_rows(), std::vector(data_->grid->balances, scale_ / 2),
                std::vector(reserve_.size(), 0.0)};
    }

    void ascend(HourPrices& prices, const HourResponse& response, double rate, bool checks_limits) {
        for (std::size_t site = 0; site < mean_injection_.size(); ++site) {
            mean_injection_[site] += memory * (response.injection[site] - mean_injection_[site]);
        }
        mean_range_.resize(response.ramp_range.size());
        for (int unit = 0; RampRange & mean : mean_range_) {
            const RampRange now = response.ramp_range[unit++];
            mean += {memory * (now.low_mw - mean.low_mw), memory * (now.high_mw - mean.high_mw)};
        }
        if (checks_limits) {
            data_->watch_broken_rows(mean_injection_, mean_range_, prices.rows);
        }
        prices.of_rows.resize(prices.rows.size());
        rows_.resize(prices.rows.size());
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            if (!unpriced_[prices.rows[index]]) {
                ascend_row(prices.rows[index], prices.of_rows[index], rows_[index], response, rate);
            }
        }
        for (std::size_t index = 0; index < reserve_.size(); ++index) {
            double& price = prices.reserve[index];
            const double slope = data_->reserve_mw[index] - response.held_mw[index];
            price += rate * std::max(scale_ / 2, price) *
                     reserve_[index].direction(price == 0 ? std::max(slope, 0.0) : slope);
            price = std::clamp(price, 0.0, penalties_.reserve_shortfall);
        }
    }

private:
    /// The newest response's share in the means, which decide the rows that get a price.
    static constexpr double memory = 0.25;

    void ascend_row(int row, double& price, Ascent& ascent, const HourResponse& response, double rate) const {
        const auto [lower, upper] = data_->range(row);
        const double activity = data_->activity(row, response.injection, response.ramp_range);
        const double target = price > 0 ? lower : price < 0 ? upper : std::clamp(activity, lower, upper);
        const double moved =
            price + rate * std::max(scale_, std::abs(price)) * ascent.direction(target - activity);
        // The dual function has a kink where a limit's multiplier is 0, so a step stops there. A side that
        // has no limit never gets a multiplier.
        const bool stops = (lower < upper && price * moved < 0) || std::isinf(moved > 0 ? lower : upper);
        price = stops ? 0 : std::clamp(moved, -penalties_.overload(), penalties_.overload());
    }

    const ProblemHour* data_;
    Penalties penalties_;
    double scale_;
    std::vector<bool> unpriced_;
    std::vector<Ascent> rows_;
    std::vector<Ascent> reserve_;
    std::vector<double> mean_injection_;
    std::vector<RampRange> mean_range_;
};

// Each step is this share of the typical price, falling geometrically from the first to the last.
constexpr double first_rate = 0.2;
constexpr double last_rate = 0.003;
constexpr int iterations_between_checks = 8;

} // namespace

PriceSearch search_prices(const CommitmentProblem& problem, int iterations) {
    const double scale = typical_price(problem);
    std::vector<HourAscent> ascents;
    ascents.reserve(problem.hours.size());
    for (int hour = 0; hour < problem.hour_count(); ++hour) {
        ascents.emplace_back(problem, hour, scale);
    }
    std::vector<HourPrices> prices = column(ascents, &HourAscent::first_prices);
    std::vector<CapacityCover> covers = capacity_covers(problem, scale);
    DualFunction dual(problem);

    PriceSearch found{
        -UnitData::unlimited, {}, {problem.units.size(), std::vector<double>(problem.hours.size())}, {}};
    const int counted = (iterations + 1) / 2;
    for (int left = iterations - 1; left >= 0; --left) {
        if (const double bound = dual.evaluate(prices, covers); bound > found.bound) {
            found.bound = bound;
            found.prices = prices;
        }
        for (int unit = 0; left < counted && unit < problem.unit_count(); ++unit) {
            for (int hour = 0; const int level : dual.levels()[unit]) {
                found.share_on[unit][hour++] += level == UnitOffers::off ? 0 : 1.0 / counted;
            }
        }
        const double rate =
            last_rate * std::pow(first_rate / last_rate, static_cast<double>(left) / iterations);
        const bool checks_limits = (iterations - left) % iterations_between_checks == 0;
        for (int hour = 0; hour < problem.hour_count(); ++hour) {
            ascents[hour].ascend(prices[hour], dual.response(hour), rate, checks_limits);
        }
        for (CapacityCover& cover : covers) {
            cover.ascend(dual.levels(), rate);
        }
    }
    found.last_plans = column(dual.levels(), on_off);
    return found;
}

double lower_bound_at(const CommitmentProblem& problem, const std::vector<HourPrices>& prices) {
    return DualFunction(problem).evaluate(prices);
}

} // namespace gridrisk
