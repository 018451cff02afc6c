#pragma once

#include "gridrisk/io/tables/table.hpp"

namespace gridrisk {

/// When each row of a series is, as far as its time columns tell.
struct Timeline {
    /// On the clock of the file; since 1970 if `has_dates`. Empty if the times cannot be read.
    std::vector<std::int64_t> seconds;
    std::vector<int> offsets;       ///< Seconds ahead of UTC; empty if the file has none.
    std::vector<int> named_offsets; ///< What names of zones say instead, which is less sure.
    bool has_dates = false;
    bool order_is_open = false;  ///< Day and month could be either way round, with the same steps.
    bool counts_periods = false; ///< Each day's rows are numbered, so a day can have 23 or 25 hours.
    bool marks_ends = false;     ///< Each time is the end of its period.
    bool is_as_written = true;   ///< Each time is what its cells say, read as a date and a clock.
    bool may_hide_days = false;  ///< There seem to be dates, but only the hours could be read.

    std::int64_t universal(std::size_t row) const {
        return seconds[row] - (offsets.empty() ? 0 : offsets[row]);
    }
};

/// Whether the times of `rows` fall more often than they rise.
bool is_newest_first(std::span<const std::int64_t> seconds, std::span<const int> rows);

/// Adds a day to the times of `rows` whenever hours without dates start again. The newest may come first.
void count_days(std::vector<std::int64_t>& seconds, std::span<const int> rows);

/// Throws `InputError` for a time that is not like the first.
Timeline read_timeline(const Table& table, const std::vector<int>& columns);

} // namespace gridrisk
