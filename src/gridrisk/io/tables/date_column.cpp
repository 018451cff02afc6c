#include "gridrisk/io/tables/date_column.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gridrisk {
namespace {

DateOrder order_that_fits(const Table& table, int column, const std::string& key) {
    const std::optional<DateOrder> order = find_date_order(table, {column});
    for (int row = 0; !order && row < table.row_count(); ++row) {
        if (is_ambiguous_date(table.text(row, column))) {
            throw InputError(
                table.where(row, column),
                fmt::format("no date in this column shows whether {} has the day or the month first; "
                            "expected {} = \"day_first\" or \"month_first\" in the study",
                            in_quotes(table.text(row, column)), key));
        }
    }
    return order.value_or(DateOrder::day_first);
}

} // namespace

std::optional<DateOrder> find_date_order(const Table& table, std::initializer_list<int> columns) {
    for (int row = 0; row < table.row_count(); ++row) {
        for (const int column : columns) {
            const bool by_day = parse_time_stamp(table.text(row, column), DateOrder::day_first).has_value();
            if (by_day != parse_time_stamp(table.text(row, column), DateOrder::month_first).has_value()) {
                return by_day ? DateOrder::day_first : DateOrder::month_first;
            }
        }
    }
    return std::nullopt;
}

std::optional<std::int64_t> parse_day_number(std::string_view text) {
    const std::optional<double> days = NumberReadings(text).any();
    if (!days || *days < 10000 || *days >= 73051) {
        return std::nullopt;
    }
    return to_nearest_minute(spreadsheet_epoch + std::llround(*days * seconds_per_day));
}

std::vector<std::optional<std::int64_t>> read_dates(const Table& table, std::string_view column,
                                                    const DateStyle& style, InputLog& log) {
    const int at = table.column(column);
    const DateOrder order = style.order ? *style.order : order_that_fits(table, at, style.key);
    const DateOrder other = order == DateOrder::day_first ? DateOrder::month_first : DateOrder::day_first;
    std::vector<std::optional<std::int64_t>> dates(table.row_count());
    bool warned = false;
    table.for_each_row([&](int row) {
        const std::string_view text = table.text(row, at);
        // Databases write the year 9999 for never.
        if (table.is_missing(row, at) || text.starts_with("9999") || text.ends_with("/9999") ||
            (text.ends_with(".9999") && !parse_day_number(text))) {
            return;
        }
        // pandas writes a year as 1960.0 if its column has a blank.
        const bool is_year = text.size() == 6 && text.ends_with(".0");
        std::optional<CalendarDate> date = parse_date(is_year ? text.substr(0, 4) : text, order);
        if (const std::optional<std::int64_t> seconds = date ? std::nullopt : parse_day_number(text)) {
            date = {*seconds};
        }
        if (!date) {
            throw table.bad_cell(row, at,
                                 parse_date(text, other)
                                     ? fmt::format("a date with the {} first, as {}",
                                                   order == DateOrder::day_first ? "day" : "month",
                                                   style.order ? style.key + " says" : "in the rows above")
                                     : "a date such as 2024-01-31 or 31/1/2024 8:00");
        }
        if (date->century_guessed && !warned) {
            log.warn(
                table.where(row, at),
                fmt::format("years of two digits are taken to come last and to lie from 1950 to 2049, so "
                            "{} is {}",
                            in_quotes(text), date_text(date->seconds)));
            warned = true;
        }
        dates[row] = date->seconds;
    });
    return dates;
}

} // namespace gridrisk
