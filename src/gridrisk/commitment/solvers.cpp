#include "gridrisk/commitment/solvers.hpp"

#include "gridrisk/commitment/local_search.hpp"
#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/core/random.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <utility>

namespace gridrisk {

namespace {

/// Draws moves towards the relaxation: the more a unit's hour differs from it, the likelier it is to be
/// flipped.
class MoveSource {
public:
    MoveSource(const CommitmentProblem& problem, const MovePlan& plan, LocalSearch& search)
        : problem_(problem), plan_(plan), search_(search), random_(plan.seed) {
        weigh();
    }

    /// Returns false once it finds nothing new to try.
    bool try_next() {
        for (int draw = 0; draw < 50 && cumulative_.back() > 0; ++draw) {
            const auto cell = static_cast<int>(
                std::ranges::upper_bound(cumulative_, random_.uniform() * cumulative_.back()) -
                cumulative_.begin());
            const int unit = cell / problem_.hour_count();
            const int hour = cell % problem_.hour_count();
            const HourRange hours = stretch_around(unit, hour);
            if (!tried_.insert({unit, hours.first, hours.end()}).second) {
                continue;
            }
            if (search_.try_move(unit, hours,
                                 search_.on()[unit][hour] != 0 ? UnitStatus::off : UnitStatus::on)) {
                std::erase_if(tried_, [&](const std::array<int, 3>& move) {
                    return move[1] <= hours.end() && move[2] >= hours.first;
                });
                weigh();
            }
            return true;
        }
        return false;
    }

private:
    double difference(int unit, int hour) const {
        return plan_.share_on.empty() ? 0 : std::abs(plan_.share_on[unit][hour] - search_.on()[unit][hour]);
    }

    void weigh() {
        cumulative_.clear();
        double sum = 0;
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            for (int hour = 0; hour < problem_.hour_count(); ++hour) {
                if (problem_.units[unit].hours[hour].status == UnitStatus::free &&
                    (plan_.within.empty() || plan_.within[hour])) {
                    sum += std::sqrt(difference(unit, hour)) + (search_.on()[unit][hour] != 0 ? 0.01 : 0.002);
                }
                cumulative_.push_back(sum);
            }
        }
    }

    HourRange stretch_around(int unit, int hour) {
        const OnOff& on = search_.on()[unit];
        const bool is_blind = difference(unit, hour) < 1e-9;
        const double least = random_.uniform() * difference(unit, hour);
        const int longest = is_blind ? random_.below(12) : problem_.hour_count();
        const auto belongs = [&](int other) {
            return other >= 0 && other < problem_.hour_count() && on[other] == on[hour] &&
                   std::abs(other - hour) <= longest && (is_blind || difference(unit, other) > least);
        };
        int first = hour;
        int end = hour + 1;
        while (belongs(first - 1)) {
            --first;
        }
        while (belongs(end)) {
            ++end;
        }
        return {first, end - first};
    }

    const CommitmentProblem& problem_;
    const MovePlan& plan_;
    LocalSearch& search_;
    Random random_;
    std::vector<double> cumulative_; ///< Of the weights, unit by unit.
    std::set<std::array<int, 3>> tried_;
};

void make_moves(const CommitmentProblem& problem, const MovePlan& plan, LocalSearch& search,
                std::int64_t moves) {
    MoveSource source(problem, plan, search);
    for (; moves > 0 && source.try_next(); --moves) {
    }
}

/// Offers that reach no further than the ramps allow from this dispatch in the hours on either side.
std::vector<UnitOffers> offers_around(const CommitmentProblem& problem, const RampedDispatch& dispatch) {
    std::vector<UnitOffers> offers;
    for (int index = 0; const Unit& unit : problem.units) {
        std::vector<OutputRange> ranges = output_ranges(unit);
        const OnOff& on = dispatch.schedule.on[index];
        for (int hour = 0; hour < problem.hour_count(); ++hour) {
            OutputRange& range = ranges[hour];
            if (dispatch.ramps_bind[hour] && hour > 0 && on[hour - 1] != 0) {
                const double earlier = *above_minimum(problem, dispatch.schedule, index, hour - 1);
                range.ceiling_mw = std::min(range.ceiling_mw, earlier + unit.ramp_up_mw());
                range.least_mw = std::max(range.least_mw, earlier - unit.ramp_down_mw());
            }
            if (dispatch.ramps_bind[hour] && hour + 1 < problem.hour_count() && on[hour + 1] != 0) {
                const double later = *above_minimum(problem, dispatch.schedule, index, hour + 1);
                range.most_mw = std::min(range.most_mw, later + unit.ramp_down_mw());
                range.least_mw = std::max(range.least_mw, later - unit.ramp_up_mw());
            }
        }
        offers.emplace_back(unit, ReserveModel::steady, ranges);
        ++index;
    }
    return offers;
}

/// Ramps that add less than this share of the cost are not worth another search.
constexpr double negligible_share = 1e-4;
constexpr int most_repairs = 3;

/// The local search sees only start-up and shutdown ramps. Where the other ramps add cost, it searches again
/// with each unit held within a ramp of the last dispatch. That may not help, so the best round is kept.
RampedDispatch repair_ramps(const CommitmentProblem& problem, const MovePlan& plan,
                            const LocalSearch& first) {
    RampedDispatch best = dispatch_with_ramps(problem, first.on());
    RampedDispatch last = best;
    double expected = first.cost();
    for (int repair = 0; repair < most_repairs && relative_gap(last.cost, expected) > negligible_share;
         ++repair) {
        const std::vector<UnitOffers> offers = offers_around(problem, last);
        LocalSearch search(problem, offers, last.schedule.on);
        search.descend();
        make_moves(problem, plan, search, plan.moves / 2);
        if (search.on() == last.schedule.on) {
            break;
        }
        expected = search.cost();
        last = dispatch_with_ramps(problem, search.on());
        if (last.cost < best.cost) {
            best = last;
        }
    }
    return best;
}

} // namespace

RampedDispatch search_from(const CommitmentProblem& problem, const std::vector<OnOff>& on,
                           const MovePlan& plan) {
    const std::vector<UnitOffers> offers = unit_offers(problem, ReserveModel::steady);
    LocalSearch search(problem, offers, on);
    search.descend();
    make_moves(problem, plan, search, plan.moves);
    return repair_ramps(problem, plan, search);
}

CommitmentSolution commit_fast(const CommitmentProblem& problem, int moves_per_day) {
    PriceSearch prices = search_prices(problem, price_iterations);
    const std::int64_t moves = static_cast<std::int64_t>(moves_per_day) * ((problem.hour_count() + 23) / 24);
    RampedDispatch best = search_from(problem, prices.last_plans, {std::move(prices.share_on), moves});
    const double bound = without_rounding(prices.bound, best.cost);
    return {std::move(best), bound, std::move(prices.prices)};
}

namespace {

bool overloads(const Schedule& schedule) {
    return std::ranges::any_of(schedule.hours, [](const HourDispatch& hour) { return hour.overload_mw > 0; });
}

/// Returns whether the program's solution breaks limits that it does not hold, and watches those.
bool watch_broken_limits(const CommitmentProblem& problem, const Formulation& model,
                         std::span<const double> values, WatchedRows& watched) {
    bool any = false;
    for (int hour = 0; hour < problem.hour_count(); ++hour) {
        const std::vector<double> injection = injections(problem, hour, model.read_dispatch(hour, values));
        any = problem.hours[hour].grid->watch_broken_limits(injection, watched[hour]) || any;
    }
    return any;
}

} // namespace

// A program that lacks some limits is a relaxation, so its bound holds. Its commitment is dispatched again
// with all of them before it is compared.
CommitmentSolution commit_by_milp(const CommitmentProblem& problem, CommitmentSolution start,
                                  const SearchLimits& limits) {
    CommitmentSolution best = std::move(start);
    WatchedRows watched = best.dispatch.watched;
    while (relative_gap(best.dispatch.cost, best.bound) > limits.gap) {
        Formulation model(problem, watched,
                          {{0, problem.hour_count()}, nullptr, overloads(best.dispatch.schedule)});
        model.start_from(best.dispatch.schedule.on);
        const MipSolution solution = solve(model.program(), {limits.gap, limits.nodes - best.nodes});
        best.nodes += solution.nodes;
        if (solution.value.empty()) {
            throw std::runtime_error("Cbc found no schedule, although it was given one");
        }
        if (RampedDispatch found = dispatch_with_ramps(problem, model.read_commitment(solution.value));
            found.cost < best.dispatch.cost) {
            best.dispatch = std::move(found);
        }
        best.bound = without_rounding(std::max(best.bound, solution.bound), best.dispatch.cost);
        if (best.nodes >= limits.nodes || !watch_broken_limits(problem, model, solution.value, watched)) {
            break;
        }
    }
    return best;
}

// Branch and cut proves the optimum of a few units for a day, but under tight ramps its effort grows steeply
// with the hours, and it finds good schedules late. So short runs of hours are solved first, one after
// another, each tied to the rest of the schedule.

namespace {

// Sizes are in free unit-hours: the number of binary variables.
constexpr int part_size = 50;
constexpr int largest_whole_size = 250;
constexpr int shortest_part_hours = 4;
constexpr SearchLimits part_limits{0, 200};
/// The nodes of the search of the whole, times the square of its size.
constexpr int whole_effort = 40'000'000;
/// A gap, or a sweep's gain, that is not worth another sweep.
constexpr double small_share = 0.002;
constexpr int most_sweeps = 3;

/// Each part overlaps half of the one before.
RampedDispatch sweep(const CommitmentProblem& problem, Schedule schedule, int part_hours) {
    for (int first = 0, end = 0; end < problem.hour_count(); first += part_hours / 2) {
        end = std::min(first + part_hours, problem.hour_count());
        const HourRange hours{first, end - first};
        const CommitmentProblem part = tied_part(problem, schedule, hours);
        RampedDispatch start = dispatch_with_ramps(part, part_of(schedule, hours).on);
        const CommitmentSolution found = commit_by_milp(part, {std::move(start), -no_limit, {}}, part_limits);
        schedule = with_part(std::move(schedule), found.dispatch.schedule, first);
    }
    return dispatch_with_ramps(problem, std::move(schedule.on));
}

} // namespace

CommitmentSolution commit_small(const CommitmentProblem& problem, CommitmentSolution start) {
    CommitmentSolution best = std::move(start);
    const int size = problem.free_unit_hours();
    if (size == 0) {
        return best;
    }
    const int part_hours = std::max(part_size * problem.hour_count() / size, shortest_part_hours);
    const int sweeps = 2 * problem.hour_count() > 3 * part_hours ? most_sweeps : 0;
    for (int done = 0; done < sweeps && relative_gap(best.dispatch.cost, best.bound) > small_share; ++done) {
        RampedDispatch found = sweep(problem, best.dispatch.schedule, part_hours);
        const double gain = relative_gap(best.dispatch.cost, found.cost);
        if (gain > 0) {
            best.dispatch = std::move(found);
        }
        if (gain < small_share) {
            break;
        }
    }
    best.bound = without_rounding(best.bound, best.dispatch.cost);
    if (size > largest_whole_size) {
        return best;
    }
    return commit_by_milp(problem, std::move(best), {0, whole_effort / (size * size)});
}

} // namespace gridrisk
