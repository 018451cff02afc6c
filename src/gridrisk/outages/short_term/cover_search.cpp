#include "gridrisk/outages/short_term/cover_search.hpp"

#include "gridrisk/commitment/hour_model.hpp"
#include "gridrisk/commitment/unit_planner.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

// A round's first weight lies between these multiples of the mean price of energy.
constexpr double least_first_weight = 0.3;
constexpr double greatest_first_weight = 4;
constexpr double weight_growth = 1.4;
constexpr int most_sweeps = 30;
/// In each round a unit's earnings are off by up to this share, so that the rounds differ.
constexpr double noise = 0.3;
/// $. Above the rounding of an hour's cost.
constexpr double least_useful_gain = 0.01;

/// A feasibility cut as far as the commitment alone decides it.
struct SoftRow {
    std::vector<double> size_mw; ///< By unit: the most that it adds by being on.
    double required_mw = 0;
    double short_mw = 0;
    double weight = 0;
};

/// Of the capacity rows the first is enough.
std::vector<SoftRow> soft_rows(const CommitmentProblem& problem, int hour) {
    std::vector<SoftRow> rows;
    for (const FeasibilityCut& row : problem.hours[hour].security) {
        if (row.is_capacity && !rows.empty()) {
            continue;
        }
        SoftRow& soft = rows.emplace_back(SoftRow{{}, row.required_mw});
        for (int index = 0; const Unit& unit : problem.units) {
            const double weight = row.weight(index++);
            const double when_off = unit.ramp_range_when_off(hour).weighed(weight);
            soft.size_mw.push_back(
                RampRange{unit.hours[hour].min_mw, unit.hours[hour].max_mw}.weighed(weight) - when_off);
            soft.required_mw -= when_off;
        }
    }
    return rows;
}

bool keeps_minimum_times(const Unit& unit, const OnOff& on) {
    return std::ranges::all_of(list_switches(on, unit.before), [&](const Switch& change) {
        return change.after_hours >= (change.on ? unit.data.min_down_hours : unit.data.min_up_hours);
    });
}

class CoverSearch {
public:
    CoverSearch(const CommitmentProblem& problem, std::span<const PricedHour> prices, std::vector<OnOff> on,
                std::uint64_t seed)
        : problem_(problem), offers_(unit_offers(problem, ReserveModel::steady)),
          statuses_(column(problem.units, statuses_of)), best_(std::move(on)), net_costs_(best_.size()),
          hour_costs_(problem.hours.size()), random_(seed) {
        for (int hour = 0; hour < problem.hour_count(); ++hour) {
            rows_.push_back(soft_rows(problem, hour));
            UnitPrices energy = prices[hour].unit_prices;
            energy.range_price.clear();
            mean_price_ += std::abs(energy.site_price.front()) / problem.hour_count();
            for (int unit = 0; unit < problem.unit_count(); ++unit) {
                LevelCosts& costs = net_costs_[unit].emplace_back();
                for (int level = UnitOffers::full; level < offers_[unit].level_count(); ++level) {
                    costs[level] = energy.response(problem, unit, offers_[unit].offer(hour, level)).net_cost;
                }
            }
        }
        for (int unit = 0; unit < problem.unit_count(); ++unit) {
            const auto always_earns = [&] {
                return std::ranges::count(best_[unit], 0) == 0 &&
                       std::ranges::all_of(net_costs_[unit], [](const LevelCosts& costs) {
                           return costs[UnitOffers::full] <= 0;
                       });
            };
            if (problem.units[unit].has_choice() && !always_earns()) {
                free_units_.push_back(unit);
            }
        }
    }

    void run_round() {
        begin_round();
        for (int sweep = 0; sweep < most_sweeps; ++sweep) {
            random_order();
            for (const int unit : free_units_) {
                if (sweep == 0 || could_help(unit)) {
                    replan(unit);
                }
            }
            if (!raise_weights()) {
                break;
            }
        }
        for (const int unit : free_units_) {
            replan(unit);
        }
        try_stretches();
    }

    std::vector<OnOff> best() && { return std::move(best_); }

private:
    void random_order() {
        for (std::size_t place = free_units_.size(); place > 1; --place) {
            std::swap(free_units_[place - 1], free_units_[random_.below(place)]);
        }
    }

    void begin_round() {
        on_ = best_;
        earning_factor_ = column(on_, [&](const OnOff&) { return random_.uniform(1 - noise, 1 + noise); });
        const double weight = std::max(mean_price_, 1.0) * least_first_weight *
                              std::pow(greatest_first_weight / least_first_weight, random_.uniform());
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            for (SoftRow& row : rows_[hour]) {
                row.weight = weight;
                row.short_mw = row.required_mw;
                for (std::size_t unit = 0; unit < on_.size(); ++unit) {
                    row.short_mw -= on_[unit][hour] * row.size_mw[unit];
                }
            }
        }
    }

    bool is_short(int hour) const {
        return std::ranges::any_of(rows_[hour],
                                   [](const SoftRow& row) { return row.short_mw > limit_tolerance_mw; });
    }

    bool could_help(int unit) const {
        return std::ranges::any_of(short_hours_, [&](int hour) { return on_[unit][hour] == 0; });
    }

    /// Returns whether any hour is short.
    bool raise_weights() {
        short_hours_.clear();
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            for (SoftRow& row : rows_[hour]) {
                row.weight *= row.short_mw > limit_tolerance_mw ? weight_growth : 1;
            }
            if (is_short(hour)) {
                short_hours_.push_back(hour);
            }
        }
        return !short_hours_.empty();
    }

    void replan(int unit) {
        costs_ = net_costs_[unit];
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            for (const SoftRow& row : rows_[hour]) {
                const double without_mw = row.short_mw + on_[unit][hour] * row.size_mw[unit];
                const double covered_mw =
                    std::max(without_mw, 0.0) - std::max(without_mw - row.size_mw[unit], 0.0);
                costs_[hour][UnitOffers::off] += earning_factor_[unit] * row.weight * covered_mw;
            }
        }
        planner_.plan(problem_.units[unit], offers_[unit], statuses_[unit], costs_);
        const OnOff plan = planner_.on();
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            for (SoftRow& row : rows_[hour]) {
                row.short_mw -= (plan[hour] - on_[unit][hour]) * row.size_mw[unit];
            }
        }
        on_[unit] = plan;
    }

    double hour_cost(int hour, const std::vector<Levels>& levels) {
        const Levels in_hour = column(levels, [&](const Levels& each) { return each[hour]; });
        const auto [known, is_new] = hour_costs_[hour].try_emplace({in_hour.begin(), in_hour.end()});
        if (is_new) {
            known->second = HourModel(problem_, offers_, hour, in_hour).cost();
        }
        return known->second;
    }

    void try_stretch(int first, int end) {
        std::vector<OnOff> spliced = best_;
        std::vector<Levels> before;
        std::vector<Levels> after;
        double gain = 0;
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            const Unit& data = problem_.units[unit];
            std::copy(on_[unit].begin() + first, on_[unit].begin() + end, spliced[unit].begin() + first);
            if (!keeps_minimum_times(data, spliced[unit])) {
                return;
            }
            gain += data.switching_cost(best_[unit]) - data.switching_cost(spliced[unit]);
            before.push_back(offers_[unit].levels(best_[unit]));
            after.push_back(offers_[unit].levels(spliced[unit]));
        }
        constexpr int margin = UnitOffers::most_ramp_hours;
        for (int hour = std::max(first - margin, 0); hour < std::min(end + margin, problem_.hour_count());
             ++hour) {
            gain += hour_cost(hour, before) - hour_cost(hour, after);
        }
        if (gain > least_useful_gain) {
            best_ = std::move(spliced);
        }
    }

    void try_stretches() {
        const auto differs = [&](int hour) {
            return hour < problem_.hour_count() && std::ranges::any_of(free_units_, [&](int unit) {
                       return on_[unit][hour] != best_[unit][hour];
                   });
        };
        for (int first = 0, end = 0; first < problem_.hour_count(); first = ++end) {
            bool is_covered = true;
            for (; differs(end); ++end) {
                is_covered = is_covered && !is_short(end);
            }
            if (end > first && is_covered) {
                try_stretch(first, end);
            }
        }
    }

    const CommitmentProblem& problem_;
    std::vector<UnitOffers> offers_;
    std::vector<std::vector<UnitStatus>> statuses_;
    std::vector<OnOff> best_;
    std::vector<std::vector<LevelCosts>> net_costs_;        ///< By unit and hour, at the prices of energy.
    std::vector<std::map<std::string, double>> hour_costs_; ///< By hour, then the units' levels.
    Random random_;
    double mean_price_ = 0;
    std::vector<int> free_units_;

    // Of the present round.
    std::vector<OnOff> on_;
    std::vector<std::vector<SoftRow>> rows_; ///< By hour.
    std::vector<double> earning_factor_;     ///< By unit.
    std::vector<int> short_hours_;
    std::vector<LevelCosts> costs_;
    UnitPlanner planner_;
};

} // namespace

std::vector<OnOff> search_covers(const CommitmentProblem& problem, std::span<const PricedHour> prices,
                                 std::vector<OnOff> on, int rounds, std::uint64_t seed) {
    CoverSearch search(problem, prices, std::move(on), seed);
    for (int round = 0; round < rounds; ++round) {
        search.run_round();
    }
    return std::move(search).best();
}

} // namespace gridrisk::outages
