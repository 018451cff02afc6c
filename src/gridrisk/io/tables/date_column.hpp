#pragma once

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/io/tables/table.hpp"

namespace gridrisk {

/// How to read dates such as 1/6/2025.
struct DateStyle {
    std::optional<DateOrder> order; ///< None to take the one that fits the whole column.
    std::string key;                ///< The study key that gives it, for messages.
};

/// The order of the first date in these columns that fits only one.
std::optional<DateOrder> find_date_order(const Table& table, std::initializer_list<int> columns);

/// Seconds since 1970 for Excel's count of days, which a date shows as when it loses its format. It has five
/// digits, from 1927 to 2099.
std::optional<std::int64_t> parse_day_number(std::string_view text);

/// Seconds since 1970 for each row; none where the cell is blank or a placeholder, or the column absent.
/// Throws `InputError`, also if no order is given and both fit the column but read it differently.
std::vector<std::optional<std::int64_t>> read_dates(const Table& table, std::string_view column,
                                                    const DateStyle& style, InputLog& log);

} // namespace gridrisk
