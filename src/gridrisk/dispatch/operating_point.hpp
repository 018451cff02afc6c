#pragma once

#include "gridrisk/core/index.hpp"

#include <limits>
#include <vector>

namespace gridrisk {

enum class DispatchStatus {
    optimal,
    infeasible, ///< No dispatch meets the ratings, whatever is shed.
    unsolved,   ///< The solver gave up.
};

/// The least-cost way to serve one hour. Elements that are out of service, tripped or de-energised have 0
/// throughout, except that a de-energised bus has all of its load in `load_cut_mw`. Unless optimal, only
/// `status` has a meaning.
struct OperatingPoint {
    DispatchStatus status = DispatchStatus::unsolved;
    double cost_per_hour = std::numeric_limits<double>::quiet_NaN();
    PerGenerator<double> output_mw;
    PerBus<double> load_cut_mw;     ///< Positive where load is shed, negative where negative load is cut.
    PerBus<double> price;           ///< The LMP: $/MWh for one more MW drawn at the bus.
    PerBranch<double> flow_mw;      ///< From `from` to `to`.
    PerBranch<double> shadow_price; ///< $/MWh saved by one more MW of rating; 0 or more.
    PerLink<double> link_flow_mw{};
    PerBranch<double> shift_rad{}; ///< As set by the dispatcher, or as in the case.
};

/// An intact hour as a result stores it, by position in the case. It determines the load shed and the phase
/// shifts too.
struct ClaimedDispatch {
    std::vector<double> output_mw;
    std::vector<double> flow_mw;
    std::vector<double> link_flow_mw;
};

} // namespace gridrisk
