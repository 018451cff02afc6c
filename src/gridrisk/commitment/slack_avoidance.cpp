#include "gridrisk/commitment/slack_avoidance.hpp"

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/commitment/solvers.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace gridrisk {

namespace {

/// The prices rise together, to keep their order, and no further than the LPs can bear.
constexpr double greatest_rise = 1000;
constexpr double highest_price = 1e7;
/// Less than this is rounding.
constexpr double noticeable_mw = 1e-5;
/// Hours on each side of an hour that uses a slack.
constexpr std::array margins_hours{3, 12, 48};
constexpr int moves_in_part = 20;
/// Where ramps or minimum times force slacks day after day, no bound proves it. So Cbc is given up after this
/// many searches in a window have found nothing.
constexpr int most_failed_searches = 4;
constexpr SearchLimits part_limits{0.005, 200};

CommitmentProblem with_raised_prices(CommitmentProblem problem) {
    auto& [lost_load, spill, shortfall] = problem.penalties;
    const double rise =
        std::clamp(highest_price / std::max({lost_load, spill, shortfall, 1.0}), 1.0, greatest_rise);
    problem.penalties = {rise * lost_load, rise * spill, rise * shortfall};
    return problem;
}

bool uses_slack(const HourAccount& hour) {
    return hour.load_lost_mw + hour.spill_mw + hour.shortfall_mw + hour.overload_mw > noticeable_mw;
}

/// A lower bound on what an hour's slacks cost in any schedule: the LP relaxation of that hour alone, with
/// units that cost nothing.
double least_penalty(const CommitmentProblem& problem, int hour, const std::vector<int>& watched) {
    CommitmentProblem alone = loose_part(problem, {hour, 1});
    for (Unit& unit : alone.units) {
        for (CostPoint& point : unit.cost) {
            point.cost_per_hour = 0;
        }
        unit.data.start_costs.clear();
        unit.data.shutdown_cost = 0;
    }
    Formulation model(alone, {watched}, {{0, 1}, nullptr, true});
    const LpSolution solution = solve(model.program().relaxation);
    return solution.status == LpStatus::optimal ? solution.objective : 0;
}

class SlackAvoidance {
public:
    SlackAvoidance(const CommitmentProblem& problem, const RampedDispatch& start, int exact_unit_hours)
        : problem_(problem), strict_(with_raised_prices(problem)), watched_(start.watched),
          exact_unit_hours_(exact_unit_hours), schedule_(start.schedule), least_(problem.hours.size()) {}

    Schedule run(bool is_small) && {
        const HourRange all{0, problem_.hour_count()};
        if (!may_be_avoidable(all)) {
            return std::move(schedule_);
        }
        for (const int margin : margins_hours) {
            for (int hour = 0; hour < all.count; ++hour) {
                if (may_be_avoidable(hour)) {
                    const int first = std::max(hour - margin, 0);
                    const int end = std::min(hour + margin + 1, all.count);
                    commit_anew({first, end - first}, hour);
                    hour += margin / 2;
                }
            }
        }
        if (is_small) {
            RampedDispatch start = dispatch_with_ramps(strict_, schedule_.on);
            keep_if_better(commit_small(strict_, {std::move(start), -no_limit, {}}).dispatch.schedule, all);
        }
        return std::move(schedule_);
    }

private:
    bool may_be_avoidable(int hour) {
        const HourAccount account = account_for(problem_, schedule_, hour);
        if (!uses_slack(account)) {
            return false;
        }
        if (!least_[hour]) {
            least_[hour] = least_penalty(problem_, hour, watched_[hour]);
        }
        return without_rounding(*least_[hour], account.penalty_cost) < account.penalty_cost;
    }

    bool may_be_avoidable(HourRange hours) {
        for (int hour = hours.first; hour < hours.end(); ++hour) {
            if (may_be_avoidable(hour)) {
                return true;
            }
        }
        return false;
    }

    void keep_if_better(const Schedule& part, HourRange hours) {
        Schedule changed = with_part(schedule_, part, hours.first);
        if (total_cost(strict_, changed) < total_cost(strict_, schedule_)) {
            schedule_ = std::move(changed);
        }
    }

    void commit_anew(HourRange hours, int slack_hour) {
        const CommitmentProblem part = tied_part(strict_, schedule_, hours);
        RampedDispatch found = search_from(part, part_of(schedule_, hours).on, {.moves = moves_in_part});
        keep_if_better(found.schedule, hours);
        if (may_be_avoidable(slack_hour) && part.free_unit_hours() <= exact_unit_hours_ &&
            failed_searches_ < most_failed_searches) {
            keep_if_better(
                commit_by_milp(part, {std::move(found), -no_limit, {}}, part_limits).dispatch.schedule,
                hours);
            failed_searches_ += may_be_avoidable(slack_hour) ? 1 : 0;
        }
    }

    const CommitmentProblem& problem_;
    CommitmentProblem strict_;
    const WatchedRows& watched_;
    int exact_unit_hours_;
    Schedule schedule_;
    std::vector<std::optional<double>> least_; ///< By hour: `least_penalty`, once it is known.
    int failed_searches_ = 0;
};

} // namespace

Schedule avoid_slacks(const CommitmentProblem& problem, const RampedDispatch& start, int exact_unit_hours,
                      bool is_small) {
    return SlackAvoidance(problem, start, exact_unit_hours).run(is_small);
}

Schedule dispatch_avoiding_slacks(const CommitmentProblem& problem, const Schedule& start) {
    for (int hour = 0; hour < problem.hour_count(); ++hour) {
        if (uses_slack(account_for(problem, start, hour))) {
            return dispatch_with_ramps(with_raised_prices(problem), start.on).schedule;
        }
    }
    return start;
}

} // namespace gridrisk
