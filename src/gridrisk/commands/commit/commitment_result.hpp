#pragma once

#include "gridrisk/commitment/horizon.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

constexpr const char* schedule_dataset = "/commitment/on";

/// Writes the group `/commitment`, but for the dispatch.
void write_commitment(ResultWriter& file, const PowerSystem& system, const CommittedHours& committed);
/// Adds each unit's output, spill and reserve in each hour.
void write_committed_dispatch(ResultWriter& file, const CommittedHours& committed);

/// A generator's totals over the committed hours.
struct UnitTotals {
    std::int32_t hours_on = 0;
    std::int32_t starts = 0;
    double energy_mwh = 0; ///< That the grid gets.
    double running_cost = 0;
    double switching_cost = 0;
};

PerGenerator<UnitTotals> unit_totals(const CommittedHours& committed);

} // namespace gridrisk
