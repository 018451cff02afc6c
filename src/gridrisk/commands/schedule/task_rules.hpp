#pragma once

#include "gridrisk/io/text_file.hpp"
#include "gridrisk/maintenance/selection_problem.hpp"

namespace gridrisk {

// Each takes a problem that has its tasks and periods, and throws `InputError`.

/// Bars the tasks that each row picks in its periods.
void read_blocked_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Bars the tasks that any row picks outside the periods of those rows.
void read_window_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Adds an exclusion for each pair of tasks or assets.
void read_apart_table(TextFile file, SelectionProblem& problem, InputLog& log);

/// Changes the crews' hours and the cap on risk in some periods.
void read_limit_table(TextFile file, SelectionProblem& problem, InputLog& log);

struct DoneTask {
    int task = 0;
    double cost = 0;
    int periods_left = 0;
};

/// The tasks that began before `first_period`.
std::vector<DoneTask> read_done_table(TextFile file, const SelectionProblem& problem, int first_period,
                                      InputLog& log);

} // namespace gridrisk
