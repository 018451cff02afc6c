#pragma once

#include "gridrisk/io/tables/table.hpp"

namespace gridrisk {

/// The columns that say when: those named like `time`, `date` or `hour`, those that hold times, and a first
/// one that has no name.
std::vector<int> find_time_columns(const Table& table);

/// The row's cells in those columns.
std::string time_label(const Table& table, const std::vector<int>& columns, int row);

/// As `Hour Ending` and `UTC Time at End of Hour` do.
bool names_end(std::string_view name);
/// As `last_updated` does, which says when a row was published.
bool names_publication(std::string_view name);
/// `date`, `year`, `month` or `day`.
bool names_part_of_date(std::string_view name);
/// `minute` or `interval`.
bool names_part_of_hour(std::string_view name);

/// The three columns that give a date between them, or none.
std::vector<int> find_year_month_day(const Table& table);

/// Whether the column has dates and clock times as single numbers: `202401310800`.
bool holds_packed_times(const Table& table, int column);
/// `7`, and as markets write them, `HE07`, `07 - 08`, and `2*` or `2B` for the hour that comes twice.
std::optional<std::int64_t> parse_count(std::string_view text);

/// Seconds ahead of UTC, from a header such as `datetime_utc` or `Time (UTC+01:00)`.
std::optional<int> offset_in_header(std::string_view header);

/// The same for each row, from a name such as `EDT` that ends its cell in `column` or is in a column of time
/// zones. Empty unless every row has one.
std::vector<int> read_named_offsets(const Table& table, int column);

} // namespace gridrisk
