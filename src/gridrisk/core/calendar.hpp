#pragma once

// Dates and times as people write them. Inside the program a time is a count of seconds since 1970, and
// <chrono> does the calendar's arithmetic.

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gridrisk {

inline constexpr std::int64_t seconds_per_hour = 3600;
inline constexpr std::int64_t seconds_per_day = 24 * seconds_per_hour;

constexpr std::int64_t midnight_of(std::chrono::sys_days day) {
    return std::chrono::sys_seconds(day).time_since_epoch().count();
}

constexpr std::chrono::year_month_day day_of(std::int64_t seconds) {
    return std::chrono::floor<std::chrono::days>(std::chrono::sys_seconds(std::chrono::seconds(seconds)));
}

/// Seconds since midnight, also before 1970.
constexpr std::int64_t time_of_day(std::int64_t seconds) {
    return (seconds % seconds_per_day + seconds_per_day) % seconds_per_day;
}

constexpr std::int64_t to_nearest_minute(std::int64_t seconds) {
    return seconds + 30 - time_of_day(seconds + 30) % 60;
}

/// From which spreadsheets count their days, for dates from March 1900 on.
inline constexpr std::int64_t spreadsheet_epoch = midnight_of(std::chrono::year(1899) / 12 / 30);

/// A time that starts with its year: `2020-01-31 13:00`, `2020-01-31T13:00:00+01:00`, `2020/1/31 13`. Without
/// an offset it counts as UTC, and without a clock time as midnight.
std::optional<std::int64_t> parse_iso_time(std::string_view label);

/// Seconds since midnight of the clock time in any label: `31/01/2020 13:00`, `Jan 31 1:00 PM`.
std::optional<std::int64_t> parse_time_of_day(std::string_view label);

/// Seconds ahead of UTC, from `+01:00`, `-0500` or `+1`.
std::optional<int> parse_utc_offset(std::string_view text);

enum class DateOrder { day_first, month_first };

struct CalendarDate {
    std::int64_t seconds = 0;
    bool century_guessed = false; ///< The year had two digits, and was taken to lie from 1950 to 2049.
};

/// A date with an optional clock time: year first, `202401310800`, `31/1/2024 8:00`, `31-Jan-24`, `Wed
/// January 31, 2024`, or a year alone for its first day. `order` matters only where day and month are both
/// numbers before the year.
std::optional<CalendarDate> parse_date(std::string_view text, DateOrder order);

struct TimeStamp {
    std::int64_t seconds = 0;  ///< On the clock that the text shows, to the nearest minute.
    std::optional<int> offset; ///< Seconds ahead of UTC.
};

/// `A` of `A - B`, `A to B` or `A/B`.
std::string_view start_of_span(std::string_view text);

/// A date as `parse_date` takes it, which may end in an offset or the name of a zone. Of a span, `A - B`, it
/// is the start.
std::optional<TimeStamp> parse_time_stamp(std::string_view text, DateOrder order);

/// With the day or the month first, and not a bare number.
bool is_date(std::string_view text);

/// As `1/6/2025` is: both orders fit, and give different days.
bool is_ambiguous_date(std::string_view text);

/// `08:00`, or `08:00:30` if there are seconds. The hours may exceed 24.
std::string clock_text(std::int64_t seconds);

/// `2024-01-31`, with ` 08:00:00` unless it is midnight.
std::string date_text(std::int64_t seconds);

/// `2024-01-31 08:00`, with the offset if there is one.
std::string time_stamp_text(const TimeStamp& stamp);

} // namespace gridrisk
