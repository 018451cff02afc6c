#pragma once

#include "gridrisk/outages/midterm/midterm_problem.hpp"

namespace gridrisk::outages {

/// A number for each row that ties the modes together: what they use, or its price.
struct ByLimit {
    std::vector<double> labour;                   ///< By block (10).
    std::vector<double> tasks;                    ///< By block (12).
    std::vector<std::vector<double>> asset_tasks; ///< By asset and block (11).

    /// All 0.
    explicit ByLimit(const MidtermProblem& problem);

    /// As prices: what one block of a mode pays.
    double charge(const MidtermProblem& problem, int mode, int last, int block) const {
        const double for_labour = labour[block] * problem.labour_hours(mode, last, block);
        return last == block
                   ? for_labour + tasks[block] + asset_tasks[problem.data().modes[mode].asset][block]
                   : for_labour;
    }

    /// As uses.
    void add(const MidtermProblem& problem, int mode, const std::vector<int>& its_tasks, double sign = 1);
};

/// About the hours of labour that a task takes, and above 0.
double labour_scale(const MidtermProblem& problem);

ByLimit use_of(const MidtermProblem& problem, const MidtermPlan& plan);

/// Whether the plan is within every limit, and has no task where it is forbidden.
bool is_feasible(const MidtermProblem& problem, const MidtermPlan& plan);

/// Plans each mode in turn as well as it can be within what the others leave, paying these prices. A limit is
/// only broken where no plan of the mode keeps it.
void replan_each(const MidtermProblem& problem, std::span<const int> order, const ByLimit& prices,
                 MidtermPlan& plan);

/// Each mode's task every `interval_blocks`. The first comes at the end of an interval, or as much sooner as
/// the limits on labour and tasks ask.
MidtermPlan fixed_interval_plan(const MidtermProblem& problem);

} // namespace gridrisk::outages
