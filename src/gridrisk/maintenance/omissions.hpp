#pragma once

#include "gridrisk/maintenance/selection_problem.hpp"

namespace gridrisk {

/// What kept a task out of a plan.
struct Omission {
    std::string reason; ///< One word; empty for a task that is in the plan.
    std::string detail;
};

/// What would keep the task out of a plan that had no other.
Omission omission_alone(const SelectionProblem& problem, int task);

/// By task.
std::vector<Omission> explain_omissions(const SelectionProblem& problem, const TaskStarts& starts);

} // namespace gridrisk
