#pragma once

#include "gridrisk/commitment/formulation.hpp"

namespace gridrisk {

struct RampedDispatch {
    Schedule schedule;
    double cost = 0;
    WatchedRows watched;
    std::vector<bool> ramps_bind;                     ///< By hour: it could not be dispatched alone.
    std::vector<std::vector<double>> row_prices = {}; ///< $/MWh, of each row in `watched`.
};

/// The cheapest dispatch of a commitment that obeys the fixed statuses and minimum times. Each hour is solved
/// alone, and hours are joined into one LP only where that breaks a ramp. Throws `std::runtime_error` if that
/// LP fails.
RampedDispatch dispatch_with_ramps(const CommitmentProblem& problem, std::vector<OnOff> on);

} // namespace gridrisk
