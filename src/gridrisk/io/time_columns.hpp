#pragma once

#include "gridrisk/io/table.hpp"

namespace gridrisk {

/// The columns that say when: those named like `time`, `date` or `hour`, those that hold times, and a first
/// one that has no name.
std::vector<int> find_time_columns(const Table& table);

/// `date`, `year`, `month` or `day`.
bool names_part_of_date(std::string_view name);
/// `minute` or `interval`.
bool names_part_of_hour(std::string_view name);

/// With the day or the month first, and not a bare number.
bool is_date(std::string_view text);
/// `7`, and as markets write them, `HE07` and `2*` or `2B` for the hour that comes twice.
std::optional<std::int64_t> parse_count(std::string_view text);

} // namespace gridrisk
