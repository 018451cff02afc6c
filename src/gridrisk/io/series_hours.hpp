#pragma once

#include "gridrisk/io/table.hpp"

namespace gridrisk {

/// How the rows of a series make hours.
struct SeriesHours {
    int rows_per_hour = 1;
    /// For each hour; none without time columns. A time that is known is the hour's start, year first.
    std::vector<std::string> labels;
};

/// Throws `InputError` unless the rows follow one another at one step and fill whole hours. Clock changes and
/// a leap day that is left out get a warning, and so do times that cannot be checked.
SeriesHours read_series_hours(const Table& table, const std::vector<int>& time_columns, InputLog& log);

} // namespace gridrisk
