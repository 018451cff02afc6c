#include "gridrisk/outages/short_term/placement_bound.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/numeric/linear_sum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

/// With more tasks that may be under way in an hour, two or more together count as no network at all.
constexpr std::size_t most_tasks_combined = 3;
/// Any round gives a bound.
constexpr int most_rounds = 12;

/// The LP of phi. Each unit is a convex combination of the breakpoints of its offers.
class RelaxedHour {
public:
    RelaxedHour(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers, int hour,
                const UnitPrices& unit_prices)
        : problem_(problem), unit_prices_(unit_prices), units_(problem.units.size()) {
        const ProblemHour& data = problem.hours[hour];
        for (const double load_mw : data.load_mw) {
            injection_.push_back(
                add_slack(load_mw > 0 ? LinearProgram::Column{0, load_mw, problem.penalties.lost_load}
                                      : LinearProgram::Column{load_mw, 0, -problem.penalties.spill}) -
                load_mw);
        }
        for (const auto& [lower, upper] : data.grid->controls) {
            injection_.push_back(add_variable(program_, {lower, upper}));
        }
        program_.constant += std::inner_product(data.reserve_mw.begin(), data.reserve_mw.end(),
                                                unit_prices.reserve_price.begin(), 0.0);
        for (int unit = 0; unit < problem.unit_count(); ++unit) {
            add_unit(unit, offers[unit], hour);
        }
    }

    /// Adds the rows in `watched` that it lacks. Nothing if Clp fails.
    std::optional<double> solve(const ProblemHour& data, std::span<const int> watched) {
        for (; rows_ < watched.size(); ++rows_) {
            add_row(data, watched[rows_]);
        }
        solution_ = gridrisk::solve(program_);
        return solution_.status == LpStatus::optimal ? std::optional(solution_.objective) : std::nullopt;
    }

    std::vector<double> injection() const {
        return column(injection_, [&](const LinearSum& sum) { return sum.value_at(solution_.value); });
    }

    HourState state() const {
        HourState found;
        for (const UnitSums& unit : units_) {
            found.output_mw.push_back(unit.output.value_at(solution_.value));
            found.ramp_range.push_back(
                {unit.low.value_at(solution_.value), unit.high.value_at(solution_.value)});
        }
        if (std::ranges::all_of(
                slacks_, [&](int each) { return std::abs(solution_.value[each]) < limit_tolerance_mw; })) {
            found.injection = injection();
        }
        return found;
    }

private:
    struct UnitSums {
        LinearSum output;
        LinearSum low;
        LinearSum high;
    };

    LinearSum add_slack(const LinearProgram::Column& bounds) {
        LinearSum added = add_variable(program_, bounds);
        if (!added.is_constant()) {
            slacks_.push_back(added.terms.front().column);
        }
        return added;
    }

    void add_unit(int unit, const UnitOffers& offers, int hour) {
        const UnitHour& range = problem_.units[unit].hours[hour];
        UnitSums& sums = units_[unit];
        LinearSum shares;
        const int last_level = range.status == UnitStatus::off ? UnitOffers::off : offers.level_count() - 1;
        for (int level = range.status == UnitStatus::on ? UnitOffers::full : UnitOffers::off;
             level <= last_level; ++level) {
            const Offer& offer = offers.offer(hour, level);
            double cost = offer.base_cost - unit_prices_.response(problem_, unit, offer).net_cost;
            for (const auto& [requirement, held_mw] : offer.holds) {
                cost -= unit_prices_.reserve_price[requirement] * held_mw;
            }
            double output_mw = offer.base_mw;
            RampRange ramp_range = offer.ramp_range;
            const auto add_vertex = [&] {
                const LinearSum share = add_variable(program_, {0, 1, cost});
                shares.add(1, share);
                sums.output.add(output_mw, share);
                sums.low.add(ramp_range.low_mw, share);
                sums.high.add(ramp_range.high_mw, share);
            };
            add_vertex();
            for (const OfferStep& step : offer.steps) {
                cost += (step.price + sum_over(step.takes_from, unit_prices_.reserve_price.data())) *
                        step.width_mw;
                output_mw += step.width_mw;
                ramp_range += step.raises.over(step.width_mw);
                add_vertex();
            }
        }
        require_between(program_, 1, shares, 1);
        const double most_overgeneration_mw =
            range.status == UnitStatus::off ? 0 : std::max(range.min_mw, 0.0);
        injection_[problem_.units[unit].bus].add(
            1, sums.output - add_slack({0, most_overgeneration_mw, problem_.penalties.spill}));
    }

    void add_row(const ProblemHour& data, int row) {
        LinearSum activity;
        if (const FeasibilityCut* cut = data.cut_at(row)) {
            for (int unit = 0; const UnitSums& sums : units_) {
                const double weight = cut->weight(unit++);
                activity.add(weight, weight > 0 ? sums.high : sums.low);
            }
        } else {
            for (const double* factor = data.grid->row(row); const LinearSum& site : injection_) {
                activity.add(*factor++, site);
            }
        }
        for (const double sign : {-1.0, 1.0}) {
            activity.add(sign, add_slack({0, LinearProgram::infinity, problem_.penalties.overload()}));
        }
        require_between(program_, data.range(row).lower, activity, data.range(row).upper);
    }

    const CommitmentProblem& problem_;
    const UnitPrices& unit_prices_;
    LinearProgram program_;
    std::vector<UnitSums> units_;
    std::vector<LinearSum> injection_; ///< By site.
    std::vector<int> slacks_;          ///< Columns.
    std::size_t rows_ = 0;
    LpSolution solution_;
};

class HourDeltas {
public:
    HourDeltas(SecureBlock& block, const std::vector<UnitOffers>& offers, int hour, const PricedHour& priced,
               bool thorough)
        : block_(block), offers_(offers), hour_(hour), priced_(priced), thorough_(thorough) {}

    double with(const Branches& out) {
        const bool is_known = priced_.holds_anywhere || out == priced_.out;
        if (is_known && (!thorough_ || out.empty())) {
            return 0;
        }
        block_.set_out(hour_, out);
        const double found = solve(block_.problem().hours[hour_], true);
        return is_known ? std::max(found, 0.0) : found;
    }

    double in_any_network() {
        return priced_.holds_anywhere ? 0 : solve(block_.without_network(hour_), false);
    }

private:
    double solve(const ProblemHour& data, bool adds_cuts) {
        RelaxedHour relaxed(block_.problem(), offers_, hour_, priced_.unit_prices);
        std::vector<int> watched = data.grid->balance_rows();
        double phi = -LinearProgram::infinity;
        for (int round = 0; round < most_rounds; ++round) {
            const std::optional<double> solved = relaxed.solve(data, watched);
            if (!solved) {
                break;
            }
            phi = *solved;
            const HourState state = relaxed.state();
            const auto watch = [&] {
                return data.watch_broken_rows(relaxed.injection(), state.ramp_range, watched);
            };
            if (!watch() && !(adds_cuts && block_.learn(block_.inspect(hour_, state)) && watch())) {
                break;
            }
        }
        if (std::isinf(phi)) {
            throw std::runtime_error("an LP of the bound could not be solved");
        }
        return phi - priced_.unit_prices.value;
    }

    SecureBlock& block_;
    const std::vector<UnitOffers>& offers_;
    int hour_;
    const PricedHour& priced_;
    bool thorough_;
};

/// Sets the shares of the tasks that may be under way in the hour, and returns the delta of those that must.
double share_out(HourDeltas& deltas, std::span<const BlockTask> tasks, int hour,
                 std::vector<std::vector<double>>& shares) {
    Branches certain;
    std::vector<int> possible;
    for (int task = 0; task < std::ssize(tasks); ++task) {
        const auto covers = [&](int start) { return start <= hour && hour < start + tasks[task].hours; };
        if (std::ranges::all_of(tasks[task].starts, covers)) {
            certain = joined(certain, tasks[task].branches);
        } else if (std::ranges::any_of(tasks[task].starts, covers)) {
            possible.push_back(task);
            shares[task][hour] = LinearProgram::infinity;
        }
    }
    const double base = deltas.with(certain);
    if (possible.size() > most_tasks_combined) {
        const double floor = deltas.in_any_network() - base;
        const double together = floor / (floor < 0 ? 2 : static_cast<double>(possible.size()));
        for (const int task : possible) {
            shares[task][hour] =
                std::min(together, deltas.with(joined(certain, tasks[task].branches)) - base);
        }
        return base;
    }
    for (unsigned set = 1; set < 1U << possible.size(); ++set) {
        std::vector<int> members;
        Branches out = certain;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) {
            members.push_back(possible[std::countr_zero(rest)]);
            out = joined(out, tasks[members.back()].branches);
        }
        const double share = (deltas.with(out) - base) / static_cast<double>(members.size());
        for (const int task : members) {
            shares[task][hour] = std::min(shares[task][hour], share);
        }
    }
    return base;
}

} // namespace

double placement_bound(SecureBlock& block, std::span<const BlockTask> tasks, const PricedBound& priced,
                       bool thorough) {
    const std::vector<UnitOffers> offers = unit_offers(block.problem(), ReserveModel::relaxed);
    std::vector<std::vector<double>> shares(tasks.size(), std::vector<double>(block.hour_count()));
    double bound = priced.bound;
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        HourDeltas deltas(block, offers, hour, priced.hours[hour], thorough);
        bound += share_out(deltas, tasks, hour, shares);
    }
    for (std::size_t task = 0; task < tasks.size(); ++task) {
        bound += std::ranges::min(column(tasks[task].starts, [&](int start) {
            const auto first = shares[task].begin() + start;
            return std::accumulate(first, first + tasks[task].hours, 0.0);
        }));
    }
    return bound;
}

} // namespace gridrisk::outages
