#pragma once

#include "gridrisk/ageing/wear_model.hpp"

#include <cstdint>

namespace gridrisk {

struct WearSearch {
    WearPlan best;
    int sequences = 0;   ///< Of actions, each with its own best temperatures.
    bool proven = false; ///< Every sequence there is was solved.
};

/// Equation 4 of Bajracharya et al. (2009): the actions, at most one a year, and the temperatures that cost
/// least over `years`. It tries every sequence of actions if there are at most `most_sequences`, and else
/// searches locally among that many at most.
WearSearch search_actions(const WearModel& model, const Wear& start, int years, int most_sequences);

/// A stress as estimated from a measurement at the start of a year: equation 3 of Bajracharya et al. (2009).
struct MeasuredWear {
    int year = 0; ///< From 0.
    std::size_t stress = 0;
    double wear = 0;
};

struct WearProblem {
    WearModel model;
    Wear start;
    std::vector<MeasuredWear> measurements;
    int horizon_years = 20;
    int planning_years = 1;    ///< A plan is made at the start of each.
    int most_sequences = 5000; ///< Of actions, for each plan.
};

struct WearYear {
    int action = no_wear_action;
    double hot_spot_c = 0;
    double failures_per_year = 0;
    Wear start; ///< After any measurement, and before the action.
    Wear end;
};

/// The first year of each plan, and then the rest of the last.
struct WearCourse {
    std::vector<WearYear> years;
    WearCosts costs; ///< Over those years. A measurement's correction costs nothing.
    std::int64_t sequences = 0;
    bool proven = true;    ///< Each plan is the best there is.
    bool converged = true; ///< Each plan's temperatures are.
    bool feasible = true;  ///< Each plan keeps every stress within its life.
};

/// Each planning year takes in its measurements, plans the whole horizon, and carries out the first year.
WearCourse plan_with_receding_horizon(const WearProblem& problem);

/// The wear of a year once its measurements have replaced what was predicted.
Wear with_measurements(Wear predicted, const std::vector<MeasuredWear>& measurements, int year);

} // namespace gridrisk
