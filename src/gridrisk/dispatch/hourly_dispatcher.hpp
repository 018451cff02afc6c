#pragma once

#include "gridrisk/dispatch/dual_simplex.hpp"

#include <memory>

namespace gridrisk {

/// Dispatches hour after hour, each from the one before, on a network that stays the same.
class HourlyDispatcher {
public:
    /// `limit_mw` is by row of the model, and must outlive this.
    HourlyDispatcher(const DispatchModel& model, std::span<const double> limit_mw,
                     std::span<const BranchIndex> planned_branches);

    /// `absent` has the units and links that are on planned outage in the hour.
    DispatchStatus solve(int hour, const Outage& absent);
    /// Solves the hour of another dispatch, within the same ranges. A dispatcher takes hours in only one of
    /// these two ways.
    DispatchStatus solve_from(const OfferDispatch& other);
    /// The same, but with the ranges that units would have after a contingency from that dispatch.
    DispatchStatus solve_after_contingency(const OfferDispatch& intact, const Outage& absent);
    /// Takes an answer from elsewhere for the hour that was last tried. It comes with no basis.
    void adopt(const OperatingPoint& point);

    /// From now on, holds the lines to this share of their limits.
    void scale_limits(double share) { simplex_.scale_line_limits(share); }
    /// From now on, also keeps this sum within +-limit.
    void add_limit(RowSet::Sum sum, double limit_mw) { simplex_.add_row(std::move(sum), limit_mw); }

    const OfferDispatch& dispatch() const { return dispatch_; }
    /// Null after `adopt`, and after a failed solve, which leaves the outputs as they were. Hours with the
    /// same basis share one copy.
    std::shared_ptr<const Basis> basis();
    const RowSet& rows() const { return simplex_.rows(); }
    std::int64_t pivots() const { return simplex_.pivots(); }

private:
    void change_hour(int hour, const Outage& absent);
    void forget_breakpoints_out_of_range();
    DispatchStatus solve_dispatch();
    DispatchStatus optimise();
    void apply(const Redispatch& redispatch);
    void add_up();

    const DispatchModel& model_;
    ContingencyModel planned_;
    OpenedLines opened_;
    bool solvable_;
    DualSimplex simplex_;
    OfferDispatch dispatch_;
    bool is_basic_ = false;
    std::shared_ptr<const Basis> basis_copy_;
    std::vector<double>
        profile_factors_; ///< Of the profiles, then of the constant part, as they stand in the flows.
    AlignedVector<double> trial_flow_mw_;
    std::vector<int> overloaded_;
};

} // namespace gridrisk
