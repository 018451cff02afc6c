#pragma once

// What a task is worth (Jiang, McCalley and Van Voorhis, 2006, section 6).

#include <span>
#include <vector>

namespace gridrisk {

/// What a task does for one failure mode of its asset.
struct ModeGain {
    double unavailability = 0;      ///< The share of hours that the element is out from this mode.
    double failure_probability = 0; ///< p, within the health horizon.
    double probability_reduction = 0;
    double time_to_failure_years = 0;
    double life_extension_years = 0;
};

struct TaskGains {
    std::vector<ModeGain> modes;
    double restoration_cost = 0;
};

struct Discounting {
    double rate = 0; ///< Yearly.
    double period_years = 0;
    int present_period = 0; ///< Times to failure count from its start.
};

/// The three terms of equation 14.
struct RiskReduction {
    double from_failures = 0;
    double from_life = 0;
    double outage_cost = 0;

    double total() const { return from_failures + from_life - outage_cost; }
};

/// By period of start; 0 where the task would not end in time. For each period, `consequence` sums over its
/// hours what the asset's failure would cost, and `outage_cost` is what the task's own outage adds to the
/// dispatch.
std::vector<RiskReduction> risk_reduction_by_start(const TaskGains& gains, int duration,
                                                   std::span<const double> consequence,
                                                   std::span<const double> outage_cost,
                                                   const Discounting& discounting);

} // namespace gridrisk
