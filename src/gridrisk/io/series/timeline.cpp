#include "gridrisk/io/series/timeline.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/series/time_columns.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/date_column.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <set>
#include <tuple>
#include <utility>

namespace gridrisk {
namespace {

using Numbers = std::vector<std::int64_t>;

constexpr std::int64_t too_many_for_hours = 100'000'000;

/// A clock time, or elapsed time such as `49:30`.
std::optional<std::int64_t> parse_clock(std::string_view text) {
    const std::size_t colon = text.find(':');
    const std::optional<std::int64_t> hours = colon < 7 ? parse_count(text.substr(0, colon)) : std::nullopt;
    if (hours <= 24) {
        return parse_time_of_day(text);
    }
    const std::optional<std::int64_t> rest = parse_time_of_day("0" + std::string(text.substr(colon)));
    return rest ? std::optional(*hours * seconds_per_hour + *rest) : std::nullopt;
}

InputError unlike_first(const Table& table, int row, std::string_view text, std::string_view first) {
    return {table.where(row), fmt::format("the time is {}; expected a valid one in the form of {}",
                                          text.empty() ? "empty" : in_quotes(text), in_quotes(first))};
}

/// Empty if the first row cannot be read in this way.
Numbers read_column(const Table& table, int column, std::optional<std::int64_t> (*parse)(std::string_view)) {
    Numbers values;
    for (int row = 0; row < table.row_count(); ++row) {
        const std::optional<std::int64_t> value = parse(table.text(row, column));
        if (!value && row > 0) {
            throw unlike_first(table, row, table.text(row, column), table.text(0, column));
        }
        if (!value) {
            break;
        }
        values.push_back(*value);
    }
    return values;
}

class TimelineReader {
public:
    TimelineReader(const Table& table, const std::vector<int>& columns) : table_(table), columns_(columns) {
        find_dates();
        find_hours();
    }

    Timeline read() {
        if (!date_columns_.empty()) {
            read_dates();
            const auto is_midnight = [](std::int64_t seconds) { return time_of_day(seconds) == 0; };
            if (!hours_ || !std::ranges::all_of(line_.seconds, is_midnight) || add_hours_to_dates()) {
                line_.marks_ends = line_.marks_ends || (!line_.counts_periods && marks_ends());
                read_zone();
                return std::move(line_);
            }
        }
        line_ = {};
        if (hours_ && read_day_numbers()) {
            line_.marks_ends = names_end(table_.names()[*hours_]);
        } else if (hours_) {
            read_hours_alone();
        }
        return std::move(line_);
    }

private:
    /// Of several columns of dates, the surest has clock times, in UTC, of the periods' starts.
    void find_dates() {
        const auto merit = [&](int column) {
            const std::string& name = table_.names()[column];
            const std::string_view first = table_.text(0, column);
            return std::tuple(!names_publication(name), first.find_first_of(":T") != std::string_view::npos,
                              offset_in_header(name) || first.ends_with('Z'), !names_end(name));
        };
        for (const int column : columns_) {
            const std::string_view first = table_.text(0, column);
            const bool is_packed = names_part_of_date(table_.names()[column]) &&
                                   ((first.size() == 8 && parse_date(first, DateOrder::day_first)) ||
                                    (first.size() == 5 && columns_.size() > 1 && parse_day_number(first)));
            if ((is_date(first) || is_packed || holds_packed_times(table_, column)) &&
                (date_columns_.empty() || merit(column) > merit(date_columns_.front()))) {
                date_columns_ = {column};
            }
        }
        if (date_columns_.empty()) {
            date_columns_ = find_year_month_day(table_);
            if (!is_date(date_text_of(0))) {
                date_columns_.clear();
            }
        }
    }

    /// The first column of clock times, else the last of numbers.
    void find_hours() {
        for (const int column : columns_) {
            const std::string& name = table_.names()[column];
            const std::string_view first = table_.text(0, column);
            if (names_part_of_hour(name)) {
                parts_ = column;
            } else if (!names_part_of_date(name) && std::ranges::count(date_columns_, column) == 0 &&
                       !is_date(first) && !holds_packed_times(table_, column) &&
                       (!hours_ || (!parse_time_of_day(table_.text(0, *hours_)) &&
                                    (parse_count(first) || parse_time_of_day(first))))) {
                hours_ = column;
            }
        }
        if (!hours_) {
            hours_ = std::exchange(parts_, std::nullopt);
        }
        if (!hours_ && date_columns_.empty()) {
            hours_ = columns_.front();
        }
    }

    std::string date_text_of(int row) const {
        std::string text;
        for (const int column : date_columns_) {
            text.append(text.empty() ? 0 : 1, '-').append(table_.text(row, column));
        }
        const std::optional<std::int64_t> day = text.size() == 5 ? parse_day_number(text) : std::nullopt;
        return day ? date_text(*day) : text;
    }

    /// Up to the first row that does not fit the order.
    Timeline dates_in(DateOrder order) const {
        Timeline line;
        line.has_dates = true;
        for (int row = 0; row < table_.row_count(); ++row) {
            const std::optional<TimeStamp> stamp = parse_time_stamp(date_text_of(row), order);
            if (!stamp || (row > 0 && stamp->offset.has_value() == line.offsets.empty())) {
                break;
            }
            line.seconds.push_back(stamp->seconds);
            if (stamp->offset) {
                line.offsets.push_back(*stamp->offset);
            }
        }
        // No clock has that many offsets, so in `00:00-01:00` the second time is the period's end.
        if (std::set(line.offsets.begin(), line.offsets.end()).size() > 3) {
            line.offsets.clear();
            line.is_as_written = false;
        }
        return line;
    }

    /// Day and month are in the order that fits more rows, or else that spans less time.
    void read_dates() {
        line_ = dates_in(DateOrder::day_first);
        if (!parse_iso_time(date_text_of(0))) {
            const auto merit = [](const Timeline& line) {
                const auto [first, last] = std::ranges::minmax_element(line.seconds);
                return std::pair(line.seconds.size(), line.seconds.empty() ? 0 : *first - *last);
            };
            Timeline other = dates_in(DateOrder::month_first);
            line_.order_is_open = merit(other) == merit(line_) && other.seconds != line_.seconds;
            if (merit(other) > merit(line_)) {
                line_ = std::move(other);
            }
        }
        if (const int row = static_cast<int>(line_.seconds.size()); row < table_.row_count()) {
            throw unlike_first(table_, row, date_text_of(row), date_text_of(0));
        }
    }

    int clock_column() const {
        return hours_ && parse_time_of_day(table_.text(0, *hours_)) &&
                       !parse_time_of_day(table_.text(0, date_columns_.front()))
                   ? *hours_
                   : date_columns_.front();
    }

    void read_zone() {
        for (const int column : {clock_column(), date_columns_.front(), hours_.value_or(clock_column())}) {
            const bool is_used =
                column == clock_column() || column == date_columns_.front() || line_.counts_periods;
            if (const auto offset = offset_in_header(table_.names()[column]);
                offset && is_used && line_.offsets.empty()) {
                line_.offsets.assign(line_.seconds.size(), *offset);
            }
        }
        if (line_.offsets.empty()) {
            line_.named_offsets = read_named_offsets(table_, clock_column());
        }
    }

    /// Hour 24:00 can only be an end.
    bool marks_ends() const {
        const int column = clock_column();
        bool ends = names_end(table_.names()[column]);
        for (int row = 0; !ends && row < table_.row_count(); ++row) {
            ends = parse_time_of_day(table_.text(row, column)) == seconds_per_day;
        }
        return ends;
    }

    /// Minutes, or intervals that count from 1 in each hour.
    void add_parts_of_hours() {
        const Numbers parts = parts_ ? read_column(table_, *parts_, parse_count) : Numbers();
        if (parts.empty()) {
            return;
        }
        const auto [least, most] = std::ranges::minmax(parts);
        if (least < 0 || most > 60) {
            return;
        }
        const bool are_intervals = folded(table_.names()[*parts_]).ends_with("interval") && least == 1;
        for (std::size_t row = 0; row < parts.size(); ++row) {
            line_.seconds[row] +=
                are_intervals ? (parts[row] - 1) * seconds_per_hour / most : 60 * parts[row];
        }
    }

    /// The length of a period, if a day has about `most` of them; else 0.
    static std::int64_t period_seconds(std::int64_t most) {
        for (const std::int64_t per_hour : {1, 2, 4, 6, 12}) {
            if (most <= 25 * per_hour && (per_hour == 1 || most >= 23 * per_hour)) {
                return seconds_per_hour / per_hour;
            }
        }
        return 0;
    }

    /// Returns false if the column does not give the time within each day.
    bool add_hours_to_dates() {
        if (const Numbers clocks = read_column(table_, *hours_, parse_time_of_day); !clocks.empty()) {
            for (std::size_t row = 0; row < clocks.size(); ++row) {
                line_.seconds[row] += to_nearest_minute(clocks[row]);
            }
            return true;
        }
        const Numbers counts = read_column(table_, *hours_, parse_count);
        if (counts.empty()) {
            return false;
        }
        const auto [least, most] = std::ranges::minmax(counts);
        const auto last =
            std::ranges::adjacent_find(line_.seconds, std::not_equal_to()) - line_.seconds.begin();
        // Hours of the year run on past the first day's last row, which must then be at 23:00.
        const bool runs_on = last + 1 < std::ssize(counts) && counts[last + 1] == counts[last] + 1;
        const auto is_clock = [](std::int64_t count) { return count >= 0 && count % 100 < 60; };
        if (!runs_on && most >= 2300 && most <= 2400 && std::ranges::all_of(counts, is_clock)) { // 0815.
            for (std::size_t row = 0; row < counts.size(); ++row) {
                line_.seconds[row] += counts[row] / 100 * seconds_per_hour + counts[row] % 100 * 60;
            }
            line_.marks_ends = most == 2400 || names_end(table_.names()[*hours_]);
            return true;
        }
        const std::int64_t period = period_seconds(most);
        if (!runs_on && (period == 0 || least < 0)) {
            return false;
        }
        for (std::size_t row = 0; row < counts.size(); ++row) {
            line_.seconds[row] += runs_on
                                      ? time_of_day((counts[row] - counts[last] - 1) % 24 * seconds_per_hour)
                                      : (counts[row] - std::min<std::int64_t>(least, 1)) * period;
        }
        add_parts_of_hours();
        line_.counts_periods = true;
        line_.is_as_written = false;
        return true;
    }

    /// Excel's count of days, which a date shows as when it loses its format.
    bool read_day_numbers() {
        const auto is_fraction = [&](int row) {
            const std::optional<double> days = NumberReadings(table_.text(row, *hours_)).any();
            return days && *days != std::floor(*days);
        };
        if (table_.row_count() > 1 && (is_fraction(0) || is_fraction(1))) {
            line_.seconds = read_column(table_, *hours_, parse_day_number);
        }
        line_.has_dates = !line_.seconds.empty();
        return line_.has_dates;
    }

    /// Seconds or milliseconds since 1970, in UTC.
    void read_unix_times() {
        for (int row = 0; std::int64_t & time : line_.seconds) {
            time /= time >= 1000 * too_many_for_hours ? 1000 : 1;
            if (time < too_many_for_hours || time >= 1000 * too_many_for_hours) {
                throw unlike_first(table_, row, table_.text(row, *hours_), table_.text(0, *hours_));
            }
            time = to_nearest_minute(time);
            ++row;
        }
        line_.has_dates = true;
        line_.offsets.assign(line_.seconds.size(), 0);
        line_.marks_ends = names_end(table_.names()[*hours_]);
    }

    void read_hours_alone() {
        line_.seconds = read_column(table_, *hours_, parse_count);
        const bool is_numbered = !line_.seconds.empty();
        if (is_numbered && line_.seconds.front() >= too_many_for_hours) {
            read_unix_times();
            return;
        }
        for (std::int64_t& time : line_.seconds) {
            time = std::clamp(time, -too_many_for_hours, too_many_for_hours) * seconds_per_hour;
        }
        if (is_numbered) {
            add_parts_of_hours();
        } else {
            line_.seconds = read_column(table_, *hours_, parse_clock);
            std::ranges::transform(line_.seconds, line_.seconds.begin(), to_nearest_minute);
        }
        const bool is_bare = is_numbered || table_.text(0, *hours_).find(':') <= 6;
        line_.may_hide_days = !is_bare || columns_.size() > (parts_ ? 2 : 1);
    }

    const Table& table_;
    const std::vector<int>& columns_;
    std::vector<int> date_columns_; ///< One, or those of the year, the month and the day.
    std::optional<int> hours_;
    std::optional<int> parts_;
    Timeline line_;
};

} // namespace

bool is_newest_first(std::span<const std::int64_t> seconds, std::span<const int> rows) {
    std::int64_t rises = 0; // Less the falls, but for those at midnight.
    for (std::size_t at = 1; at < rows.size(); ++at) {
        const std::int64_t step = seconds[rows[at]] - seconds[rows[at - 1]];
        rises += std::abs(step) < seconds_per_day / 2 ? std::clamp<std::int64_t>(step, -1, 1) : 0;
    }
    return rises < 0;
}

void count_days(std::vector<std::int64_t>& seconds, std::span<const int> rows) {
    const bool is_reversed = is_newest_first(seconds, rows);
    std::int64_t days = 0;
    std::int64_t before = 0;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const int row = rows[is_reversed ? rows.size() - 1 - at : at];
        const bool is_late =
            before >= seconds_per_day - 2 * seconds_per_hour && before < seconds_per_day + seconds_per_hour;
        days += is_late && seconds[row] <= 2 * seconds_per_hour ? 1 : 0;
        before = seconds[row];
        seconds[row] += days * seconds_per_day;
    }
}

Timeline read_timeline(const Table& table, const std::vector<int>& columns) {
    return TimelineReader(table, columns).read();
}

} // namespace gridrisk
