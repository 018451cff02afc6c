#pragma once

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/io/series/layout.hpp"

namespace gridrisk {

inline constexpr std::int64_t longest_gap_seconds = 6 * seconds_per_hour; ///< That is filled.

/// The place in time of a table's row.
struct SeriesRow {
    int row = 0;
    int step = 0;
    int steps = 1;          ///< For which it stands.
    bool is_repeat = false; ///< Of the time of the one before.
};

/// Even steps that fill whole hours.
struct SeriesGrid {
    std::int64_t step_seconds = seconds_per_hour;
    int steps = 0;
    std::vector<std::vector<SeriesRow>> groups; ///< Each in the order of time.
    std::vector<TimeStamp> times;               ///< Of each step; none unless the dates are sure.
    std::vector<std::string> hour_labels;
};

/// Rows without times are one hour after another. Throws `InputError` for a long gap in all groups.
SeriesGrid find_series_steps(const Table& table, const std::vector<int>& time_columns,
                             const SeriesLayout& layout, Timeline line, InputLog& log);

void refuse_long_series(std::size_t hours, std::size_t rows, const std::string& file);

/// `2 h` or `15 minutes`.
std::string span_text(std::int64_t seconds);

} // namespace gridrisk
