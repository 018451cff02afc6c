#pragma once

#include "gridrisk/maintenance/selection_problem.hpp"
#include "gridrisk/parallel/fan_out.hpp"

namespace gridrisk {

enum class SelectionMethod { search, rlp_dph, milp };

struct SelectionSetup {
    SelectionMethod method = SelectionMethod::search;
    double dp_share = 1;
    double gap = 0;
    int nodes = 0;
    int moves = 0; ///< In each chain and round.
    int chains = 0;
    int rounds = 0;
};

struct Selection {
    TaskStarts starts;
    double objective = 0;
    double bound = 0; ///< No plan of the problem has a higher objective.
    std::int64_t moves = 0;
    std::int64_t nodes = 0;

    double gap() const;
};

/// Throws `InputError` if the required tasks cannot all fit.
Selection select_tasks(const SelectionProblem& problem, const SelectionSetup& setup, const FanOut& fan_out);

/// How far to go after dropping what no longer fits.
enum class Mending {
    drop,
    refill, ///< Put tasks where there is room.
    search, ///< Use the setup's method, with less effort.
};

/// A plan for a problem that has changed since `earlier`, with a bound of its own. Throws as `select_tasks`
/// does.
Selection mend_selection(const SelectionProblem& problem, const Selection& earlier, Mending mending,
                         const SelectionSetup& setup, const FanOut& fan_out);

/// A feasible plan as it is, with a bound as tight as the search's.
Selection adopt_selection(const SelectionProblem& problem, const TaskStarts& starts, const FanOut& fan_out);

} // namespace gridrisk
