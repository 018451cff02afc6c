#pragma once

#include "gridrisk/dispatch/operating_point.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/parallel/bytes.hpp"
#include "gridrisk/result/result_writer.hpp"

#include <map>
#include <span>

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

struct CellSample {
    std::vector<CheckedCell> cells;
    std::map<std::int32_t, ClaimedDispatch> dispatches; ///< Of the cells' hours, if the rules depend on them.

    Bytes pack() const;
    static CellSample unpack(std::span<const std::byte> bytes);
};

/// Draws `count` cells of a risk result, or all if it has no more, by hour and contingency. The draw is
/// seeded and depends on the result's values alone. While each kind lasts, five of eight cost something, two
/// cost nothing and one has failed.
CellSample sample_cells(const ResultReader& result, const PowerSystem& system, std::int64_t count);

/// One cell of the sample, with the plain LP's side filled in.
CheckedCell solve_again(const PowerSystem& system, std::span<const Contingency> contingencies,
                        const CellSample& sample, std::size_t index);

/// Writes the group `/risk/verified`.
void write_verification(ResultWriter& file, std::span<const Contingency> contingencies,
                        std::span<const CheckedCell> cells);

} // namespace gridrisk
