#pragma once

#include "gridrisk/dispatch/basis.hpp"
#include "gridrisk/dispatch/dispatch_model.hpp"

#include <cstdint>
#include <memory>
#include <span>

namespace gridrisk {

/// An hour's intact dispatch, from which its outages are screened and solved.
struct StartingHour {
    OfferDispatch dispatch;
    std::shared_ptr<const Basis> basis; ///< May be null.
    /// If not empty, the flows of another dispatch that costs no more than the intact hour and keeps further
    /// from the limits.
    AlignedVector<double> cushioned_flow_mw{};
    double saving = 0; ///< How much less `dispatch` costs than the intact hour.
};

/// Each hour's flows, or its cushioned ones where it has them.
std::vector<const double*> flows_of(std::span<const StartingHour> hours, bool cushioned = false);

/// Replaces intact hours by those from which their outages are best solved, and returns the pivots that this
/// took.
///
/// These have the ranges that hold after an outage and the higher of each line's two ratings. That lies much
/// nearer to the outages' optima, and costs no more than the intact hour, so an outage that it survives has
/// no consequence.
std::int64_t relax_hours(const DispatchModel& model, const Outage& absent, std::vector<StartingHour>& hours);

} // namespace gridrisk
