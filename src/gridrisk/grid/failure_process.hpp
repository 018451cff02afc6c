#pragma once

#include "gridrisk/grid/contingency.hpp"

namespace gridrisk {

struct OutageRate {
    double failures_per_year = 0;
    double repair_hours = 0;

    /// The share of time spent out: f r / (8760 + f r).
    double unavailability() const {
        constexpr double hours_per_year = 8760;
        const double hours_out = failures_per_year * repair_hours;
        return hours_out / (hours_per_year + hours_out);
    }
};

/// A cause of outages that strikes independently of all others: one element's own failures, or a common cause
/// that takes several out together.
struct FailureProcess {
    std::string name; ///< As `outage_name` gives it.
    Outage outage;
    OutageRate rate;
};

} // namespace gridrisk
