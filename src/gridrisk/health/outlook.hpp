#pragma once

#include "gridrisk/core/calendar.hpp"

#include <cstdint>
#include <vector>

namespace gridrisk {

/// A span of time, or a date as the time since 1970.
using Seconds = std::int64_t;

constexpr double days_per_year = 365.25;

constexpr double in_years(Seconds time) {
    return static_cast<double>(time) / (days_per_year * seconds_per_day);
}

/// The time ahead, in equal steps.
struct Horizon {
    double step_days = 7;
    int steps = 52;

    double step_years() const { return step_days / days_per_year; }
    double years() const { return steps * step_years(); }
};

/// What lies ahead of one asset in one failure mode, if it is left alone.
struct Outlook {
    std::vector<double> failure_probability; ///< By the end of each step.
    std::vector<double> failure_rate;        ///< Per year: the mean hazard within each step.
    double failures_per_year = 0;            ///< Expected, over the horizon.
    double time_to_failure_years = 0;

    double probability_in_horizon() const { return failure_probability.back(); }
};

} // namespace gridrisk
