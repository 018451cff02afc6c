#include "gridrisk/outages/midterm/resource_use.hpp"

#include "gridrisk/outages/midterm/decision_tree.hpp"

namespace gridrisk::outages {
namespace {

constexpr double labour_tolerance_hours = 1e-6;
/// $ for each hour of labour, or task, beyond a limit: above any saving.
constexpr double excess_price = 1e11;

/// By how much one more block of a mode would add to the excess over the limits.
double added_excess(const MidtermProblem& problem, const ByLimit& others, int mode, int last, int block) {
    const BlockResources& limits = problem.data().blocks[block];
    const double hours = problem.labour_hours(mode, last, block);
    double excess = std::clamp(others.labour[block] + hours - limits.labour_hours, 0.0, hours);
    if (last == block) {
        excess += others.tasks[block] >= limits.most_tasks ? 1 : 0;
        excess += others.asset_tasks[problem.data().modes[mode].asset][block];
    }
    return excess;
}

} // namespace

ByLimit::ByLimit(const MidtermProblem& problem)
    : labour(problem.block_count()), tasks(labour), asset_tasks(problem.asset_count(), labour) {}

void ByLimit::add(const MidtermProblem& problem, int mode, const std::vector<int>& its_tasks, double sign) {
    problem.follow(its_tasks, [&](int last, int block) {
        labour[block] += sign * problem.labour_hours(mode, last, block);
    });
    for (const int block : its_tasks) {
        tasks[block] += sign;
        asset_tasks[problem.data().modes[mode].asset][block] += sign;
    }
}

double labour_scale(const MidtermProblem& problem) {
    double scale = 1;
    for (const AssetMode& mode : problem.data().modes) {
        scale += mode.task.labour_hours / problem.mode_count();
    }
    return scale;
}

ByLimit use_of(const MidtermProblem& problem, const MidtermPlan& plan) {
    ByLimit use(problem);
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        use.add(problem, mode, plan[mode]);
    }
    return use;
}

bool is_feasible(const MidtermProblem& problem, const MidtermPlan& plan) {
    const ByLimit use = use_of(problem, plan);
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        const std::vector<double>& of_asset = use.asset_tasks[problem.data().modes[mode].asset];
        if (std::ranges::any_of(
                plan[mode], [&](int block) { return !problem.allows(mode, block) || of_asset[block] > 1; })) {
            return false;
        }
    }
    int block = 0;
    return std::ranges::all_of(problem.data().blocks, [&](const BlockResources& limits) {
        const int own = block++;
        return use.labour[own] <= limits.labour_hours + labour_tolerance_hours &&
               use.tasks[own] <= limits.most_tasks;
    });
}

void replan_each(const MidtermProblem& problem, std::span<const int> order, const ByLimit& prices,
                 MidtermPlan& plan) {
    ByLimit use = use_of(problem, plan);
    for (const int mode : order) {
        use.add(problem, mode, plan[mode], -1);
        plan[mode] = DecisionTree(problem.block_count(), [&](int last, int block) {
                         if (last == block && !problem.allows(mode, block)) {
                             return std::numeric_limits<double>::infinity();
                         }
                         return problem.cost(mode, last, block) + prices.charge(problem, mode, last, block) +
                                excess_price * added_excess(problem, use, mode, last, block);
                     }).best_tasks();
        use.add(problem, mode, plan[mode]);
    }
}

MidtermPlan fixed_interval_plan(const MidtermProblem& problem) {
    MidtermPlan plan(problem.mode_count());
    ByLimit use(problem);
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        const int interval = problem.data().modes[mode].interval_blocks;
        double least_excess = std::numeric_limits<double>::infinity();
        for (int first = std::min(interval - 1, problem.block_count()); first >= 0; --first) {
            std::vector<int> tasks;
            double excess = 0;
            for (int block = first; block < problem.block_count(); block += interval) {
                tasks.push_back(block);
                excess +=
                    added_excess(problem, use, mode, block, block) + (problem.allows(mode, block) ? 0 : 1);
            }
            if (excess < least_excess) {
                least_excess = excess;
                plan[mode] = std::move(tasks);
            }
        }
        use.add(problem, mode, plan[mode]);
    }
    return plan;
}

} // namespace gridrisk::outages
