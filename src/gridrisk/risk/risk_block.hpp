#pragma once

#include "gridrisk/core/index.hpp"
#include "gridrisk/dispatch/operating_point.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace gridrisk {

/// How the cells were solved. A cell is one contingency in one hour.
struct SolveCounts {
    std::int64_t screened = 0;  ///< Cells shown to cost nothing without an LP.
    std::int64_t solved = 0;    ///< Cells that needed an LP.
    std::int64_t pivots = 0;    ///< Of the dual simplex, over cells and intact hours.
    std::int64_t fallbacks = 0; ///< LPs, intact ones too, that Clp had to take over.

    SolveCounts& operator+=(const SolveCounts& other) {
        screened += other.screened;
        solved += other.solved;
        pivots += other.pivots;
        fallbacks += other.fallbacks;
        return *this;
    }
};

/// A cell that has no value. When an intact hour fails, so does each of its cells, and the hour is listed
/// once.
struct FailedCell {
    static constexpr std::int32_t intact = -1;

    std::int32_t hour = 0;
    std::int32_t contingency = intact;
    DispatchStatus status = DispatchStatus::infeasible;
};

/// The results of some consecutive hours. Each table is stored hour by hour, and is NaN where a solve failed.
struct RiskBlock {
    HourRange hours;

    std::vector<double> base_cost;         ///< Hours; $/h.
    std::vector<double> base_load_lost_mw; ///< Hours.
    std::vector<double> dispatch_mw;       ///< Hours x generators of the case.
    std::vector<double> price;             ///< Hours x buses of the case: the LMPs, in $/MWh.
    std::vector<double> flow_mw;           ///< Hours x branches of the case.
    std::vector<double> link_flow_mw;      ///< Hours x links of the case.

    /// Hours x contingencies; $/h, or as `DispatchRules::severity` has it. Like the next two, it is the mean
    /// over the repair.
    std::vector<double> consequence;
    std::vector<double> added_cost; ///< Hours x contingencies, if the consequence is the load lost; $/h.
    /// Hours x contingencies: load lost beyond what the intact hour loses; 0 where the consequence is 0.
    std::vector<float> load_lost_mw;
    /// Hours x contingencies: the row, from 1, of the branch whose limit drives the consequence; minus the
    /// number, from 1, of such an interface; or 0. It is that of the part of the repair that weighs more.
    std::vector<std::int32_t> binding_branch;
    /// By contingency: the sum over the hours of (1 - w) x (lasting - first), which is what the
    /// consequence has beyond that of the first hours.
    std::vector<double> lasting_excess;

    std::vector<FailedCell> failed; ///< By hour, then contingency.
    SolveCounts counts;
};

/// What is expected of some hours with all their contingencies.
struct Expectation {
    double total_risk = 0;
    double production_cost = 0;
    double added_cost = 0; ///< $: the risk in money, where the severity is the load lost.
    double energy_not_served_mwh = 0;

    Expectation& operator+=(const Expectation& other);
    /// Both are NaN under the overload severity, which prices no redispatch.
    double expected_cost(Severity severity) const;
    double expected_energy_not_served_mwh(Severity severity) const;
};

/// A block's cells, weighed by their probabilities.
struct BlockSums {
    std::vector<double> risk_by_hour;
    std::vector<double> risk_by_contingency;
    Expectation beside_risk; ///< Its total risk and production cost are 0.
};

BlockSums sum_block(const RiskBlock& block, std::span<const double> probability);

} // namespace gridrisk
