#include "gridrisk/io/series/clock.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"

#include <date/tz.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <set>
#include <span>
#include <vector>

namespace gridrisk {
namespace {

/// An hour that a series' clock skips, or shows twice.
struct ClockChange {
    std::int64_t start = 0; ///< Of that hour, on the clock.
    bool is_forward = true;
};

/// One for each set of dates. All zones together would explain almost any gap on a Sunday morning.
constexpr std::array zones{"Europe/Berlin", "America/New_York", "America/Mexico_City", "Australia/Sydney",
                           "Pacific/Auckland"};

/// The midnights of a year's days on which a zone's clocks go forward or back.
std::vector<ClockChange> days_of_changes(const char* zone, std::chrono::year year) {
    // The database lists changes up to 2037. A later year has those of one whose dates, from March on, fall
    // on the same weekdays.
    const auto march = [](std::chrono::year of) { return std::chrono::sys_days(of / 3 / 1); };
    std::chrono::year listed = std::min(year, std::chrono::year(2037));
    while (std::chrono::weekday(march(listed)) != std::chrono::weekday(march(year))) {
        --listed;
    }
    const date::time_zone& rules = *date::locate_zone(zone);
    std::vector<ClockChange> days;
    for (date::sys_info before = rules.get_info(std::chrono::sys_days(listed / 1 / 1));
         before.end < std::chrono::sys_days(listed / 12 / 31);) {
        const date::sys_info after = rules.get_info(before.end);
        if (after.offset != before.offset) {
            const auto day = std::chrono::floor<std::chrono::days>(before.end + before.offset);
            days.push_back({midnight_of(day + (march(year) - march(listed))), after.offset > before.offset});
        }
        before = after;
    }
    return days;
}

using Groups = std::vector<std::vector<std::int64_t>>;

struct HourRows {
    bool has_any = false;
    bool has_repeat = false;
};

HourRows rows_in_hour(const Groups& groups, std::int64_t start) {
    HourRows rows;
    for (const std::vector<std::int64_t>& times : groups) {
        const auto first = std::ranges::lower_bound(times, start);
        const auto end = std::ranges::lower_bound(times, start + seconds_per_hour);
        rows.has_any = rows.has_any || first != end;
        rows.has_repeat = rows.has_repeat || std::adjacent_find(first, end) != end;
    }
    return rows;
}

bool has_gap_or_repeat(const std::vector<std::int64_t>& times) {
    return std::ranges::adjacent_find(times, [](std::int64_t time, std::int64_t next) {
               return next == time || next - time > seconds_per_hour;
           }) != times.end();
}

/// Clocks change in the small hours. Where periods are numbered, it may show only in the day's last number.
std::optional<ClockChange> change_on(std::int64_t midnight, bool is_forward, const Groups& groups,
                                     bool counts_periods) {
    for (const int hour : {2, 1, 3, 0, 4, !counts_periods ? 2 : is_forward ? 23 : 24}) {
        const std::int64_t start = midnight + hour * seconds_per_hour;
        const HourRows before = rows_in_hour(groups, start - seconds_per_hour);
        const HourRows within = rows_in_hour(groups, start);
        const HourRows after = rows_in_hour(groups, start + seconds_per_hour);
        if (is_forward ? before.has_any && !within.has_any && after.has_any
                       : !before.has_repeat && within.has_repeat && !after.has_repeat) {
            return ClockChange{start, is_forward};
        }
    }
    return std::nullopt;
}

/// The changes of the zone whose daylight saving time fits best, in order. If a zone's clocks should have
/// changed on a day when the series' did not, only its repeated hours count, and the others are gaps.
/// `filled` has each group's times, sorted, of the rows that have values.
std::vector<ClockChange> find_clock_changes(const Groups& filled, bool counts_periods) {
    std::int64_t first = std::numeric_limits<std::int64_t>::max();
    std::int64_t last = std::numeric_limits<std::int64_t>::min();
    for (const std::vector<std::int64_t>& times : filled) {
        first = times.empty() ? first : std::min(first, times.front());
        last = times.empty() ? last : std::max(last, times.back());
    }
    std::vector<ClockChange> best;
    // Opening the database takes milliseconds, which an even series need not pay.
    if (std::ranges::none_of(filled, has_gap_or_repeat)) {
        return best;
    }
    for (const char* zone : zones) {
        std::vector<ClockChange> changes;
        bool fits = true;
        for (auto year = day_of(first).year(); year <= day_of(last).year(); ++year) {
            for (const auto& [day, is_forward] : days_of_changes(zone, year)) {
                if (const auto change = change_on(day, is_forward, filled, counts_periods)) {
                    changes.push_back(*change);
                } else {
                    fits = fits && (day < first || day + seconds_per_day > last);
                }
            }
        }
        std::erase_if(changes, [&](const ClockChange& change) { return change.is_forward && !fits; });
        if (changes.size() > best.size()) {
            best = std::move(changes);
        }
    }
    std::ranges::sort(best, {}, &ClockChange::start);
    return best;
}

/// Moves `elapsed` for a group's rows, which come in the order of the file, to their times on a clock that
/// does not change. Rows in a skipped hour are dropped.
void undo_clock_changes(std::span<const ClockChange> changes, const std::vector<std::int64_t>& clock,
                        std::vector<int>& rows, std::vector<std::int64_t>& elapsed) {
    // In a file that is newest first, so are the two rows of a repeated time.
    if (is_newest_first(clock, rows)) {
        std::ranges::reverse(rows);
    }
    for (const ClockChange& change : changes) {
        const auto is_within = [&](int row) {
            return clock[row] >= change.start && clock[row] < change.start + seconds_per_hour;
        };
        std::erase_if(rows, [&](int row) { return change.is_forward && is_within(row); });
        std::set<std::int64_t> seen;
        for (const int row : rows) {
            if (is_within(row) ? !seen.insert(clock[row]).second : clock[row] > change.start) {
                elapsed[row] += change.is_forward ? -seconds_per_hour : seconds_per_hour;
            }
        }
    }
}

/// Most files are in order already.
template <class Item, class Key = std::identity>
void put_in_order(std::vector<Item>& items, Key key = {}) {
    if (!std::ranges::is_sorted(items, {}, key)) {
        std::ranges::stable_sort(items, {}, key);
    }
}

/// Times from 00:15 to a whole hour, in steps of 15 minutes, are ends without saying so.
void move_ends_to_starts(Timeline& line, std::vector<int> rows) {
    const auto backwards = [&](int row) { return -line.universal(row); };
    std::ranges::reverse(rows);
    put_in_order(rows, backwards);
    const std::vector<int> lengths = step_lengths(column(rows, backwards));
    const auto past_hour = [&](int row) { return time_of_day(line.seconds[row]) % seconds_per_hour; };
    if (line.marks_ends || (past_hour(rows.back()) == lengths.back() && past_hour(rows.front()) == 0)) {
        for (std::size_t at = 0; at < rows.size(); ++at) {
            line.seconds[rows[at]] -= lengths[at];
        }
        line.is_as_written = false;
    }
}

/// ENTSO-E gives the hour that the clocks skip a row with no values.
std::vector<ClockChange> find_changes(const Table& table, const SeriesLayout& layout, const Timeline& line) {
    std::vector<std::vector<std::int64_t>> filled;
    for (const SeriesGroup& group : layout.groups) {
        std::vector<std::int64_t>& times = filled.emplace_back();
        for (const int row : group.rows) {
            if (!std::ranges::all_of(layout.value_columns,
                                     [&](int at) { return table.is_missing(row, at); })) {
                times.push_back(line.seconds[row]);
            }
        }
        put_in_order(times);
    }
    return find_clock_changes(filled, line.counts_periods);
}

void skip_leap_days(SeriesClock& clock, const std::string& file, InputLog& log) {
    std::vector<std::int64_t> times = clock.line.seconds;
    put_in_order(times);
    std::vector<std::string> days;
    for (std::size_t at = 1; at < times.size(); ++at) {
        const std::int64_t gap = times[at] - times[at - 1] - seconds_per_day;
        const std::int64_t day = times[at] - time_of_day(times[at]) - seconds_per_day;
        if (gap > 0 && gap <= seconds_per_hour && times[at - 1] < day &&
            day_of(day).month() / day_of(day).day() == std::chrono::February / 29) {
            days.push_back(date_text(day));
            for (std::size_t row = 0; row < times.size(); ++row) {
                clock.elapsed[row] -= clock.line.seconds[row] > day ? seconds_per_day : 0;
            }
        }
    }
    if (!days.empty()) {
        log.warn({file},
                 fmt::format("there is a gap of 24 h on {}, so the leap day is not studied", listed(days)));
    }
}

void set_hours_without_dates(Timeline& line, const SeriesLayout& layout, int row_count) {
    const bool has_times = !line.seconds.empty();
    line.seconds.resize(row_count);
    for (const SeriesGroup& group : layout.groups) {
        if (has_times) {
            count_days(line.seconds, group.rows);
        }
        for (std::size_t at = 0; !has_times && at < group.rows.size(); ++at) {
            line.seconds[group.rows[at]] = static_cast<std::int64_t>(at) * seconds_per_hour;
        }
    }
}

bool divides_hour(std::int64_t seconds) {
    return seconds > 0 && seconds_per_hour % seconds == 0;
}

/// The median step if it divides an hour, and else an hour.
int usual_step(std::vector<std::int64_t> steps) {
    if (steps.empty()) {
        return seconds_per_hour;
    }
    const auto median = steps.begin() + (std::ssize(steps) - 1) / 2;
    std::ranges::nth_element(steps, median);
    return static_cast<int>(divides_hour(*median) ? *median : seconds_per_hour);
}

} // namespace

SeriesClock find_series_clock(const Table& table, const SeriesLayout& layout, Timeline line, InputLog& log) {
    if (!line.has_dates) {
        set_hours_without_dates(line, layout, table.row_count());
    }
    if (std::ranges::adjacent_find(line.named_offsets, std::not_equal_to()) != line.named_offsets.end()) {
        line.offsets = line.named_offsets;
    }
    for (const SeriesGroup& group : layout.groups) {
        move_ends_to_starts(line, group.rows);
    }
    const std::vector<ClockChange> changes = line.has_dates && line.offsets.empty()
                                                 ? find_changes(table, layout, line)
                                                 : std::vector<ClockChange>();
    if (!changes.empty()) {
        const auto describe = [](const ClockChange& change) {
            return (change.is_forward ? "a gap at " : "a repeat of ") + time_stamp_text({change.start, {}});
        };
        log.warn({table.file()},
                 "taken as clock changes, with every value kept: " + listed(column(changes, describe)));
    } else if (line.offsets.empty()) { // People also write EST all year for a clock that changes.
        line.offsets = line.named_offsets;
    }

    SeriesClock clock{std::move(line), {}, column(layout.groups, &SeriesGroup::rows)};
    for (int row = 0; row < table.row_count(); ++row) {
        clock.elapsed.push_back(clock.line.universal(row));
    }
    if (clock.line.has_dates) {
        skip_leap_days(clock, table.file(), log);
    }
    bool is_in_order = true;
    for (std::vector<int>& rows : clock.groups) {
        undo_clock_changes(changes, clock.line.seconds, rows, clock.elapsed);
        put_in_order(rows, [&](int row) { return clock.elapsed[row]; });
        is_in_order = is_in_order && std::ranges::is_sorted(rows);
    }
    if (!is_in_order) {
        log.assumptions.push_back(
            fmt::format("The rows of {} are taken in the order of their times.", table.file()));
    }
    return clock;
}

std::vector<int> step_lengths(std::span<const std::int64_t> times) {
    std::vector<std::int64_t> steps; // From each different time to the next.
    for (std::size_t at = 1; at < times.size(); ++at) {
        if (times[at] != times[at - 1]) {
            steps.push_back(times[at] - times[at - 1]);
        }
    }
    // A run has two steps or more, and fills an hour but for the last row's own step.
    std::vector<int> lengths(steps.size() + 1);
    for (auto first = steps.begin(); first != steps.end();) {
        const auto end = std::find_if(first, steps.end(), [&](std::int64_t step) { return step != *first; });
        if (divides_hour(*first) && end - first >= 2 && (end - first + 1) * *first >= seconds_per_hour) {
            std::fill_n(lengths.begin() + (first - steps.begin()), end - first, *first);
        }
        first = end;
    }
    const auto first_run = std::ranges::find_if(lengths, [](int length) { return length > 0; });
    int length = first_run == lengths.end() ? usual_step(std::move(steps)) : *first_run;
    std::vector<int> of_time(times.size());
    for (std::size_t at = 0, different = 0; at < times.size(); ++at) {
        different += at > 0 && times[at] != times[at - 1] ? 1 : 0;
        length = lengths[different] > 0 ? lengths[different] : length;
        of_time[at] = length;
    }
    return of_time;
}

} // namespace gridrisk
