#pragma once

// Equations 2 to 8 as the paper writes them, sharing no code with the solvers.

#include "gridrisk/maintenance/selection_problem.hpp"

#include <algorithm>
#include <optional>

namespace gridrisk::testing {

inline bool keeps_period(const SelectionProblem& problem, const TaskStarts& starts, int period) {
    const auto is_active = [&](int task) {
        return starts[task] >= 0 && starts[task] <= period &&
               period < starts[task] + problem.tasks[task].duration;
    };
    std::vector<double> labour(problem.categories.size());
    double risk = 0;
    for (int task = 0; task < problem.task_count(); ++task) {
        const CandidateTask& data = problem.tasks[task];
        if (is_active(task)) {
            labour[data.category] += data.labour_hours;
            risk += data.outage_risk[period];
            if (data.bar[period] != Bar::none ||
                labour[data.category] > problem.categories[data.category].labour_hours[period] + 1e-6) {
                return false;
            }
        }
    }
    return risk <= problem.max_outage_risk[period] + 1e-6 &&
           std::ranges::all_of(problem.exclusions, [&](const Exclusion& exclusion) {
               return std::ranges::count(exclusion.periods, period) == 0 ||
                      std::ranges::count_if(exclusion.tasks, is_active) <= exclusion.most;
           });
}

/// The plan's risk reduction, if it is feasible.
inline std::optional<double> checked_objective(const SelectionProblem& problem, const TaskStarts& starts) {
    std::vector<int> tasks_of_asset(problem.assets.size());
    std::vector<double> cost(problem.categories.size());
    double objective = 0;
    for (int task = 0; task < problem.task_count(); ++task) {
        const CandidateTask& data = problem.tasks[task];
        if (starts[task] < 0) {
            if (data.state == TaskState::forced) {
                return std::nullopt;
            }
            continue;
        }
        cost[data.category] += data.cost;
        if (starts[task] + data.duration > problem.periods || ++tasks_of_asset[data.asset] > 1 ||
            cost[data.category] > problem.categories[data.category].budget + 1e-6) {
            return std::nullopt;
        }
        objective += data.risk_reduction[starts[task]];
    }
    for (int period = 0; period < problem.periods; ++period) {
        if (!keeps_period(problem, starts, period)) {
            return std::nullopt;
        }
    }
    return objective;
}

/// Tries every start of every task. Nothing if no plan is feasible.
inline std::optional<double> best_by_brute_force(const SelectionProblem& problem) {
    std::optional<double> best;
    TaskStarts starts(problem.tasks.size(), -1);
    for (std::size_t digit = 0; digit < starts.size();) {
        best = std::max(best, checked_objective(problem, starts));
        for (digit = 0;
             digit < starts.size() && ++starts[digit] + problem.tasks[digit].duration > problem.periods;
             ++digit) {
            starts[digit] = -1;
        }
    }
    return best;
}

} // namespace gridrisk::testing
