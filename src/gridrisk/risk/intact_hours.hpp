#pragma once

#include "gridrisk/dispatch/hourly_dispatcher.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/risk/risk_block.hpp"

namespace gridrisk {

/// A block in which no intact hour is solved yet and no cell has a consequence.
RiskBlock empty_block(const PowerSystem& system, std::size_t contingencies, HourRange hours);
/// The same without the tables of the intact dispatch.
RiskBlock empty_cells(const DispatchRules& rules, std::size_t contingencies, HourRange hours);

/// Dispatches intact hours on one network, and enters them in a block.
class IntactHours {
public:
    /// `secured` are the contingencies that a preventive dispatch must withstand.
    IntactHours(const DispatchModel& model, std::span<const Contingency> secured,
                std::span<const BranchIndex> planned_branches, RiskBlock& block);

    /// Returns the hours that have a dispatch, if asked to keep them. The interval's branches are those given
    /// before.
    std::vector<StartingHour> dispatch(const PlannedOutage& interval, bool keep);
    /// The last hour that was dispatched, in full.
    OperatingPoint last_point();

private:
    DispatchStatus dispatch_hour(int hour, const Outage& absent);

    const DispatchModel& model_;
    std::span<const Contingency> secured_;
    RiskBlock& block_;
    HourlyDispatcher dispatcher_;
    std::optional<OperatingPoint> plain_point_;
    std::shared_ptr<const Basis> priced_basis_; ///< Prices change only when the basis does.
    std::vector<double> price_;
};

} // namespace gridrisk
