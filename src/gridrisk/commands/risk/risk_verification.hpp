#pragma once

#include "gridrisk/commands/risk/hourly_risk.hpp"
#include "gridrisk/dispatch/operating_point.hpp"

#include <limits>

namespace gridrisk {

/// A cell as the result has it, and as the plain LP does. Costs are in $/h, and consequences in the unit
/// of the severity.
struct CheckedCell {
    std::int32_t hour = 0;
    std::int32_t contingency = 0;
    double base_cost = 0;
    double consequence = 0;

    DispatchStatus plain_status = DispatchStatus::unsolved;
    double plain_base_cost = std::numeric_limits<double>::quiet_NaN();
    /// Where the rules allow several values, the nearest to the result's.
    double plain_consequence = std::numeric_limits<double>::quiet_NaN();
    Severity severity = Severity::cost;
    /// The cell depends on the result's intact dispatch, and that is not feasible or not of least cost.
    bool wrong_dispatch = false;

    /// Both values are within tolerance, or NaN where the plain LP finds no feasible dispatch.
    bool agrees() const;
};

/// Draws `count` cells from the run's file, or all if it has no more, and solves each again with the plain
/// LP. The draw is seeded and depends on the result's values alone. While each kind lasts, five of eight cost
/// something, two cost nothing and one has failed. Collective; the cells are rank 0's, by hour.
std::vector<CheckedCell> verify_cells(Run& run, const RiskLayout& layout, std::int64_t count);

/// The two steps of that.
struct CellSample {
    struct Hour : ClaimedDispatch {
        std::int32_t hour = 0;

        static auto members(auto& self) {
            return std::tie(self.hour, self.output_mw, self.flow_mw, self.link_flow_mw);
        }
    };

    std::vector<CheckedCell> cells;
    std::vector<Hour> dispatches; ///< Of the cells' hours, in order, if the rules depend on them.

    static auto members(auto& self) { return std::tie(self.cells, self.dispatches); }
};
CellSample sample_cells(const ResultReader& result, const PowerSystem& system, std::int64_t count);
CheckedCell solve_again(const RiskLayout& layout, const CellSample& sample, std::size_t index);

/// The table of the cells, and a verdict that lists the first mismatches.
Output verification_output(const RiskLayout& layout, std::span<const CheckedCell> cells);
const TableSchema* verification_table();

} // namespace gridrisk
