// The local search over sequences of actions starts from what dynamic programming finds best at several
// constant temperatures. From each start it moves to the best neighbouring sequence, with the temperatures
// optimised again, until none is better.

#include "gridrisk/ageing/receding_horizon.hpp"

#include "gridrisk/ageing/best_temperatures.hpp"

#include <algorithm>
#include <map>

namespace gridrisk {
namespace {

using Sequence = std::vector<int>;

int action_count(const WearModel& model) {
    return static_cast<int>(model.actions.size());
}

struct PartialPlan {
    Sequence actions;
    WearState state;
};

/// More wear never lowers what later years pay, so `second` cannot overtake `first`. The cost of wear is left
/// out: it is a function of the wear alone.
bool dominates(const WearState& first, const WearState& second) {
    const auto paid = [](const WearState& state) { return state.costs.total() - state.costs.wear; };
    return first.excess <= second.excess && paid(first) <= paid(second) &&
           std::ranges::equal(first.wear, second.wear, std::less_equal());
}

/// The cheapest first.
std::vector<PartialPlan> keep_promising(std::vector<PartialPlan> plans) {
    constexpr std::size_t most_kept = 128;
    std::ranges::stable_sort(plans, {}, [](const PartialPlan& plan) {
        return std::pair(plan.state.excess, plan.state.costs.total());
    });
    std::vector<PartialPlan> kept;
    for (PartialPlan& plan : plans) {
        const auto beats_it = [&](const PartialPlan& other) { return dominates(other.state, plan.state); };
        if (kept.size() < most_kept && std::ranges::none_of(kept, beats_it)) {
            kept.push_back(std::move(plan));
        }
    }
    return kept;
}

Sequence best_actions_at(const WearModel& model, const Wear& start, const std::vector<double>& hot_spot_c) {
    std::vector<PartialPlan> plans{{{}, {start, {}}}};
    for (const double celsius : hot_spot_c) {
        std::vector<PartialPlan> longer;
        for (const PartialPlan& plan : plans) {
            for (int action = no_wear_action; action < action_count(model); ++action) {
                PartialPlan& next = longer.emplace_back(plan);
                next.actions.push_back(action);
                model.advance(next.state, action, celsius);
            }
        }
        plans = keep_promising(std::move(longer));
    }
    return plans.front().actions;
}

/// One year's action changed, two years' swapped, or all from one year on moved by a year.
std::vector<Sequence> neighbours(const WearModel& model, const Sequence& actions) {
    std::vector<Sequence> all;
    for (std::ptrdiff_t year = 0; year < std::ssize(actions); ++year) {
        for (int action = no_wear_action; action < action_count(model); ++action) {
            all.emplace_back(actions)[year] = action;
        }
        for (std::ptrdiff_t other = 0; other < year; ++other) {
            if (actions[other] != actions[year]) {
                Sequence& swapped = all.emplace_back(actions);
                std::swap(swapped[other], swapped[year]);
            }
        }
        Sequence& earlier = all.emplace_back(actions);
        earlier.erase(earlier.begin() + year);
        earlier.push_back(no_wear_action);
        Sequence& later = all.emplace_back(actions);
        later.insert(later.begin() + year, no_wear_action);
        later.pop_back();
    }
    return all;
}

/// Counts through all sequences. Returns false after the last.
bool next_sequence(const WearModel& model, Sequence& actions) {
    for (int& action : actions) {
        if (++action < action_count(model)) {
            return true;
        }
        action = no_wear_action;
    }
    return false;
}

WearSearch search_all(const WearModel& model, const Wear& start, int years) {
    Sequence actions(years, no_wear_action);
    WearSearch search{best_temperatures(model, start, actions), 1};
    search.proven = search.best.converged;
    for (; next_sequence(model, actions); ++search.sequences) {
        WearPlan plan = best_temperatures(model, start, actions);
        search.proven = search.proven && plan.converged;
        if (is_better(plan.end, search.best.end)) {
            search.best = std::move(plan);
        }
    }
    return search;
}

class LocalSearch {
public:
    LocalSearch(const WearModel& model, const Wear& start, int most_sequences)
        : model_(model), start_(start), most_sequences_(most_sequences) {}

    WearSearch run(int years) {
        constexpr int temperature_steps = 4;
        std::vector<const WearPlan*> starts{solve(Sequence(years, no_wear_action))};
        for (int step = 0; step <= temperature_steps; ++step) {
            const double celsius = std::lerp(model_.min_hot_spot_c, model_.max_hot_spot_c,
                                             static_cast<double>(step) / temperature_steps);
            starts.push_back(solve(best_actions_at(model_, start_, std::vector(years, celsius))));
        }
        const WearPlan* best = starts.front();
        // The plan with no action is descended from last, as it is the farthest from any good one.
        std::ranges::rotate(starts, starts.begin() + 1);
        for (const WearPlan* plan : starts) {
            best = plan == nullptr ? best : better_of(best, descend(plan));
        }
        return {*best, static_cast<int>(solved_.size())};
    }

private:
    /// Null once the effort is spent.
    const WearPlan* solve(const Sequence& actions) {
        if (const auto known = solved_.find(actions); known != solved_.end()) {
            return &known->second;
        }
        if (std::ssize(solved_) >= most_sequences_) {
            return nullptr;
        }
        return &solved_.emplace(actions, best_temperatures(model_, start_, actions)).first->second;
    }

    static const WearPlan* better_of(const WearPlan* plan, const WearPlan* rival) {
        return rival != nullptr && is_better(rival->end, plan->end) ? rival : plan;
    }

    const WearPlan* descend(const WearPlan* plan) {
        // Ties within rounding could lead round in a circle, which is longer than any true descent.
        for (int moves = 0; moves < most_sequences_; ++moves) {
            const WearPlan* next = better_of(plan, solve(best_actions_at(model_, start_, plan->hot_spot_c)));
            for (const Sequence& actions : neighbours(model_, plan->actions)) {
                next = better_of(next, solve(actions));
            }
            if (next == plan) {
                break;
            }
            plan = next;
        }
        return plan;
    }

    const WearModel& model_;
    const Wear& start_;
    int most_sequences_;
    std::map<Sequence, WearPlan> solved_;
};

} // namespace

WearSearch search_actions(const WearModel& model, const Wear& start, int years, int most_sequences) {
    if (std::pow(action_count(model) + 1, years) <= most_sequences) {
        return search_all(model, start, years);
    }
    return LocalSearch(model, start, most_sequences).run(years);
}

Wear with_measurements(Wear predicted, const std::vector<MeasuredWear>& measurements, int year) {
    for (const MeasuredWear& measured : measurements) {
        if (measured.year == year) {
            predicted[measured.stress] = measured.wear;
        }
    }
    return predicted;
}

WearCourse plan_with_receding_horizon(const WearProblem& problem) {
    const WearModel& model = problem.model;
    WearCourse course;
    WearState state{problem.start, {}};
    for (int year = 0; year < problem.planning_years; ++year) {
        state.wear = with_measurements(state.wear, problem.measurements, year);
        const WearSearch search =
            search_actions(model, state.wear, problem.horizon_years, problem.most_sequences);
        const WearPlan& plan = search.best;
        course.sequences += search.sequences;
        course.proven = course.proven && search.proven;
        course.converged = course.converged && plan.converged;
        course.feasible = course.feasible && plan.is_feasible();

        const int carried_out = year + 1 == problem.planning_years ? problem.horizon_years : 1;
        for (int step = 0; step < carried_out; ++step) {
            const Wear start = state.wear;
            model.advance(state, plan.actions[step], plan.hot_spot_c[step]);
            course.years.push_back(
                {plan.actions[step], plan.hot_spot_c[step], model.failure_rate(start), start, state.wear});
        }
    }
    course.costs = state.costs;
    return course;
}

} // namespace gridrisk
