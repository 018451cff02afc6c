#pragma once

#include "gridrisk/commands/loading/loading_study.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"

namespace gridrisk {

/// A year of a transformer's plan, as users see it.
struct LoadingYear {
    std::string action; ///< Empty for none.
    double hot_spot_c = 0;
    double loading_pu = 0;
    double final_dp = 0;
    double failures_per_year = 0;
};

struct LoadingPlan {
    WearCourse course;
    std::vector<LoadingYear> years;
    double life_years = 0; ///< Of the paper, after the first year's action and at its temperature.
};

/// The plan's cost and more, if a temperature is held over the first horizon with no action.
struct ConstantLoading {
    double hot_spot_c = 0;
    double loading_pu = 0;
    double total_cost = 0;
    double life_years = 0;
};

/// Threads may call it at the same time.
LoadingPlan plan_loading(const PlannedTransformer& planned);
/// Over the range of hot spots: figures 3 and 5 of Bajracharya et al. (2009).
std::vector<ConstantLoading> cost_curve_of(const PlannedTransformer& planned);

/// Hour by hour, for each transformer the greatest value of the hour's steps.
struct FleetBand {
    std::size_t first_hour = 0; ///< From 0, among the hours of the flows.
    std::vector<float> loading_pu;
    std::vector<float> top_oil_c;
    std::vector<float> hot_spot_c;
};

struct FleetAgeing {
    std::vector<AgeingTotals> totals; ///< By transformer.
    std::size_t hours = 0;
    std::size_t failed_hours = 0; ///< That had no flows, and were given the loads of the hour before.
};

/// On the main thread. `take` gets each band of hours in turn.
FleetAgeing age_fleet(const LoadedFleet& fleet, const std::function<void(const FleetBand&)>& take);

struct LoadingOutcome {
    std::optional<LoadingPlan> plan;
    std::optional<FleetAgeing> fleet;

    /// The single numbers that `--json`, the result and a sweep all give.
    std::vector<Outcome> numbers() const;
    /// What is not sound, in a sentence or more; else empty.
    std::string failure() const;
};

} // namespace gridrisk
