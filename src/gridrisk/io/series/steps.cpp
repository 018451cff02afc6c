#include "gridrisk/io/series/steps.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/series/clock.hpp"
#include "gridrisk/io/series/time_columns.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <numeric>
#include <set>

namespace gridrisk {
namespace {

class Steps {
public:
    Steps(const Table& table, const std::vector<int>& time_columns, SeriesClock clock, InputLog& log)
        : table_(table), time_columns_(time_columns), clock_(std::move(clock)),
          length_of_row_(table.row_count()), log_(log) {
        const auto elapsed = [&](int row) { return clock_.elapsed[row]; };
        for (const std::vector<int>& rows : clock_.groups) {
            const std::vector<int> lengths = step_lengths(column(rows, elapsed));
            for (std::size_t at = 0; at < rows.size(); ++at) {
                length_of_row_[rows[at]] = lengths[at];
                lengths_.insert(lengths[at]);
            }
            all_rows_.insert(all_rows_.end(), rows.begin(), rows.end());
        }
        if (clock_.groups.size() > 1) {
            std::ranges::stable_sort(all_rows_, {}, elapsed);
        }
        for (const std::int64_t length : lengths_) {
            grid_.step_seconds = std::gcd(grid_.step_seconds, length);
        }
        // Hourly rows may be at any minute. Shorter steps make the clock's hours.
        const int first = all_rows_.front();
        origin_ = clock_.elapsed[first] - (grid_.step_seconds < seconds_per_hour
                                               ? time_of_day(clock_.line.seconds[first]) % seconds_per_hour
                                               : 0);
    }

    SeriesGrid read() {
        const std::int64_t hours = (check_gaps() - origin_ - grid_.step_seconds / 2) / seconds_per_hour + 1;
        const std::int64_t steps =
            std::max<std::int64_t>(hours, step_of(all_rows_.back()) / steps_per_hour() + 1) *
            steps_per_hour();
        refuse_long_series(steps / steps_per_hour(), steps, table_.file());
        place_rows();
        grid_.steps = static_cast<int>(steps);
        label_steps();
        if (steps_per_hour() > 1) {
            log_.assumptions.push_back(
                fmt::format("{} has a row every {}. Where hours are studied, each has the mean of its rows; "
                            "so a column without a unit must have rates, not energies.",
                            table_.file(), listed(column(lengths_, span_text))));
        }
        return std::move(grid_);
    }

private:
    std::int64_t steps_per_hour() const { return seconds_per_hour / grid_.step_seconds; }
    bool are_dates_sure() const { return clock_.line.has_dates && !clock_.line.order_is_open; }
    std::string label(int row) const { return time_label(table_, time_columns_, row); }

    /// A logger may be a little early.
    std::int64_t step_of(int row) const {
        return (clock_.elapsed[row] - origin_ + grid_.step_seconds / 10) / grid_.step_seconds;
    }

    /// What the row's clock shows at a moment.
    TimeStamp time_at(std::int64_t elapsed, int row) const {
        const Timeline& line = clock_.line;
        return {line.seconds[row] + elapsed - clock_.elapsed[row],
                line.offsets.empty() ? std::nullopt : std::optional(line.offsets[row])};
    }

    /// Returns the end of the last row.
    std::int64_t check_gaps() const {
        int before = all_rows_.front();
        std::int64_t end = clock_.elapsed[before];
        for (const int row : all_rows_) {
            if (const std::int64_t gap = clock_.elapsed[row] - end; gap > longest_gap_seconds) {
                const bool is_in_order = std::ranges::is_sorted(all_rows_);
                throw InputError(
                    table_.where(row),
                    fmt::format(
                        "time {} follows {}, a gap of {}{}; expected at most {}, which would be filled{}",
                        in_quotes(label(row)), in_quotes(label(before)), span_text(gap),
                        are_dates_sure() ? " from " + time_stamp_text(time_at(end, before)) : "",
                        span_text(longest_gap_seconds),
                        is_in_order && clock_.groups.size() == 1
                            ? ". If the hours are not meant to be consecutive, remove the time column"
                            : ""));
            }
            end = std::max(end, clock_.elapsed[row] + length_of_row_[row]);
            before = row;
        }
        return end;
    }

    void place_rows() {
        std::vector<std::string> repeats;
        std::vector<std::string> off_step;
        for (const std::vector<int>& rows : clock_.groups) {
            std::vector<SeriesRow>& placed = grid_.groups.emplace_back();
            placed.reserve(rows.size());
            for (const int row : rows) {
                const bool is_repeat =
                    !placed.empty() && clock_.elapsed[placed.back().row] == clock_.elapsed[row];
                if (is_repeat || (clock_.elapsed[row] - origin_) % grid_.step_seconds != 0) {
                    (is_repeat ? repeats : off_step).push_back(fmt::format("line {}", table_.line(row)));
                }
                placed.push_back({row, static_cast<int>(step_of(row)),
                                  static_cast<int>(length_of_row_[row] / grid_.step_seconds), is_repeat});
            }
        }
        if (!repeats.empty()) {
            log_.warn({table_.file()}, "rows that repeat a time count once: " + listed(repeats));
        }
        if (!off_step.empty()) {
            log_.warn({table_.file()},
                      fmt::format("rows between the steps of {} count towards the mean of their step: {}",
                                  span_text(grid_.step_seconds), listed(off_step)));
        }
    }

    /// The user's own label stays if it reads as the hour's start, or if no better one is known.
    std::string hour_label(std::int64_t elapsed, int row) const {
        std::string own = clock_.elapsed[row] == elapsed ? label(row) : "";
        if (!clock_.line.has_dates || (!are_dates_sure() && !own.empty())) {
            return own;
        }
        const TimeStamp time = time_at(elapsed, row);
        const bool is_plain =
            clock_.line.is_as_written && parse_iso_time(own) == clock_.line.universal(row) &&
            (!time.offset || parse_time_stamp(own, DateOrder::day_first).value_or(TimeStamp{}).offset);
        return is_plain ? own : are_dates_sure() ? time_stamp_text(time) : "";
    }

    void label_steps() {
        auto next = all_rows_.begin();
        int row = *next;
        for (int step = 0; step < grid_.steps; ++step) {
            row = next != all_rows_.end() && step_of(*next) <= step ? *next : row;
            next = std::find_if(next, all_rows_.end(), [&](int each) { return step_of(each) > step; });
            const std::int64_t elapsed = origin_ + step * grid_.step_seconds;
            if (are_dates_sure()) {
                grid_.times.push_back(time_at(elapsed, row));
            }
            if (!time_columns_.empty() && step % steps_per_hour() == 0) {
                grid_.hour_labels.push_back(hour_label(elapsed, row));
            }
        }
    }

    const Table& table_;
    const std::vector<int>& time_columns_;
    SeriesClock clock_;
    std::vector<int> length_of_row_;
    std::set<std::int64_t> lengths_;
    std::vector<int> all_rows_; ///< In the order of time.
    std::int64_t origin_ = 0;
    SeriesGrid grid_;
    InputLog& log_;
};

} // namespace

SeriesGrid find_series_steps(const Table& table, const std::vector<int>& time_columns,
                             const SeriesLayout& layout, Timeline line, InputLog& log) {
    return Steps(table, time_columns, find_series_clock(table, layout, std::move(line), log), log).read();
}

void refuse_long_series(std::size_t hours, std::size_t rows, const std::string& file) {
    constexpr std::size_t most_rows = 12 * limits::hours;
    if (hours > limits::hours || rows > most_rows) {
        throw InputError({file}, fmt::format("the series is longer than the limit of {} hours, or {} rows",
                                             limits::hours, most_rows));
    }
}

std::string span_text(std::int64_t seconds) {
    return seconds % seconds_per_hour == 0 ? fmt::format("{} h", seconds / seconds_per_hour)
                                           : fmt::format("{:g} minutes", static_cast<double>(seconds) / 60);
}

} // namespace gridrisk
