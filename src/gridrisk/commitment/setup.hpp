#pragma once

#include "gridrisk/commitment/problem.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/numeric/mixed_integer_program.hpp"

namespace gridrisk {

enum class CommitmentSolver { fast, milp, file };

/// Which units are on in some consecutive hours.
struct GivenSchedule {
    HourRange hours;
    std::vector<OnOff> on; ///< By generator. Empty for one that is on whenever it can be.
};

/// What a PGLib-UC instance says that a `PowerSystem` cannot.
struct UnitConditions {
    PerGenerator<std::vector<double>> hourly_min_mw; ///< Where not empty, in place of Pmin; and no lower.
};

/// All that a commitment needs beside the system.
struct CommitmentSetup {
    CommitmentSolver solver = CommitmentSolver::fast;
    int window_hours = 96; ///< Both are raised where the units' times need it.
    int look_ahead_hours = 24;
    int moves_per_day = 20;
    SearchLimits limits{};
    double reserve_shortfall_price = 1000;
    int exact_unit_hours = 0;   ///< A window with no more choices than this is solved to its optimum.
    bool avoids_slacks = false; ///< Even where a slack is cheaper, at its penalty, than avoiding it.

    UnitConditions conditions{};
    GivenSchedule given{}; ///< For `CommitmentSolver::file`.
};

} // namespace gridrisk
