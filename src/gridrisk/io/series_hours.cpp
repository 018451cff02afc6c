#include "gridrisk/io/series_hours.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/time_label.hpp"
#include "gridrisk/io/clock_changes.hpp"
#include "gridrisk/io/time_stamp.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// Without times, a blank row may stand for a missing hour; in a single column it looks no different.
void check_blank_rows(const Table& table, InputLog& log) {
    for (int row = table.column_count() == 1 ? 0 : 1; row < table.row_count(); ++row) {
        if (const SourceLine blank{table.file(), table.line(row - 1) + 1}; table.line(row) > blank.line) {
            if (table.column_count() == 1) {
                throw InputError(blank, "the line is blank; expected a factor for each hour, with no gaps");
            }
            log.warn(blank, "blank rows, of which this is the first, were not counted as hours");
            return;
        }
    }
}

std::vector<std::string> read_labels(const Table& table, const std::vector<int>& columns) {
    std::vector<std::string> labels(table.row_count());
    for (int row = 0; row < table.row_count(); ++row) {
        for (const int column : columns) {
            if (table.text(row, column).empty()) {
                throw table.bad_cell(row, column, "a time");
            }
            labels[row].append(labels[row].empty() ? 0 : 1, ' ').append(table.text(row, column));
        }
    }
    return labels;
}

/// The median step if it divides an hour, and else an hour.
std::int64_t usual_step(const Timeline& line) {
    std::vector<std::int64_t> steps;
    for (std::size_t row = 1; row < line.seconds.size(); ++row) {
        steps.push_back(line.universal(row) - line.universal(row - 1));
    }
    if (steps.empty()) {
        return seconds_per_hour;
    }
    const auto median = steps.begin() + (std::ssize(steps) - 1) / 2;
    std::ranges::nth_element(steps, median);
    return *median > 0 && seconds_per_hour % *median == 0 ? *median : seconds_per_hour;
}

std::string span_text(std::int64_t seconds) {
    return seconds % seconds_per_hour == 0 ? fmt::format("{} h", seconds / seconds_per_hour)
                                           : fmt::format("{:g} minutes", static_cast<double>(seconds) / 60);
}

class Steps {
public:
    Steps(const Table& table, Timeline line, std::vector<std::string> labels, InputLog& log)
        : table_(table), line_(std::move(line)), labels_(std::move(labels)), log_(log),
          step_(usual_step(line_)) {}

    SeriesHours read() {
        // A first time of 00:15 in steps of 15 minutes is the end of the first step.
        const bool starts_late =
            step_ < seconds_per_hour && time_of_day(line_.seconds.front()) % seconds_per_hour == step_;
        const bool marks_ends = starts_late || (line_.marks_ends && step_ == seconds_per_hour);
        for (std::int64_t& time : line_.seconds) {
            time -= marks_ends ? step_ : 0;
        }
        check_steps();
        const int rows_per_hour = static_cast<int>(seconds_per_hour / step_);
        if (rows_per_hour > 1) {
            check_whole_hours(rows_per_hour);
            log_.assumptions.push_back(fmt::format(
                "{} has a row every {}, and each hour is the mean of its {} rows; so its values must "
                "be rates, not energies.",
                table_.file(), span_text(step_), rows_per_hour));
        }
        SeriesHours hours{rows_per_hour, {}};
        for (std::size_t row = 0; row < labels_.size(); row += rows_per_hour) {
            const bool is_plain =
                !marks_ends && !line_.counts_periods && parse_iso_time(labels_[row]) == line_.universal(row);
            hours.labels.push_back(is_plain || !line_.has_dates || line_.order_is_open
                                       ? std::move(labels_[row])
                                       : time_text(row, 0));
        }
        return hours;
    }

private:
    std::string time_text(std::size_t row, std::int64_t later) const {
        return time_stamp_text({line_.seconds[row] + later,
                                line_.offsets.empty() ? std::nullopt : std::optional(line_.offsets[row])});
    }

    InputError bad_step(int row) const {
        const std::int64_t step = line_.universal(row) - line_.universal(row - 1);
        const bool is_known = line_.has_dates && !line_.order_is_open;
        const std::string fault = step == 0      ? "a repeat"
                                  : step < 0     ? "a step back"
                                  : step < step_ ? "a step of " + span_text(step)
                                                 : "a gap of " + span_text(step - step_) +
                                                       (is_known ? " from " + time_text(row - 1, step_) : "");
        return {
            table_.where(row),
            fmt::format("time {} follows {}, {}; expected a row every {}, in order. To take the rows as they "
                        "are, remove the time column",
                        in_quotes(labels_[row]), in_quotes(labels_[row - 1]), fault, span_text(step_))};
    }

    void check_steps() {
        std::vector<ClockJump> jumps;
        std::vector<std::string> leap_days;
        for (int row = 1; row < table_.row_count(); ++row) {
            const std::int64_t excess = line_.universal(row) - line_.universal(row - 1) - step_;
            const std::int64_t due = line_.seconds[row - 1] + step_;
            if (excess == 0) {
                continue;
            }
            if (line_.has_dates && line_.offsets.empty() && std::abs(excess) == seconds_per_hour) {
                jumps.push_back({row, due, excess > 0});
            } else if (line_.has_dates && excess == seconds_per_day && date_text(due).ends_with("-02-29")) {
                leap_days.push_back(date_text(due));
            } else {
                const std::optional<ClockJump> earlier = fit_clock_changes(jumps, line_).unexplained;
                throw bad_step(earlier ? earlier->row : row);
            }
        }
        if (!leap_days.empty()) {
            log_.warn({table_.file()},
                      fmt::format("there is a gap of 24 h on {}, so the leap day is not studied",
                                  listed(leap_days)));
        }
        if (!jumps.empty()) {
            check_clock_changes(jumps);
        }
    }

    void check_clock_changes(const std::vector<ClockJump>& jumps) {
        const ClockFit fit = fit_clock_changes(jumps, line_);
        if (fit.unexplained) {
            throw bad_step(fit.unexplained->row);
        }
        const auto describe = [](const ClockJump& jump) {
            return jump.forward ? "a gap at " + time_stamp_text({jump.due, {}})
                                : "a repeat of " + time_stamp_text({jump.due - seconds_per_hour, {}});
        };
        const SourceLine where = table_.where(jumps.front().row);
        if (fit.missed_day) {
            throw InputError(where,
                             fmt::format("{} looks like a clock change, but there is none on {}, so an hour "
                                         "is missing or doubled; expected every clock change, or none",
                                         describe(jumps.front()), date_text(*fit.missed_day)));
        }
        log_.warn(where, fmt::format("taken as clock changes, with every row kept in its order: {}",
                                     listed(column(jumps, describe))));
    }

    void check_whole_hours(int rows_per_hour) const {
        const bool starts_whole = time_of_day(line_.seconds.front()) % seconds_per_hour == 0;
        if (!starts_whole || table_.row_count() % rows_per_hour != 0) {
            const int row = starts_whole ? table_.row_count() - 1 : 0;
            throw InputError(
                table_.where(row),
                fmt::format("with a step of {} the series {} within an hour, at {}; expected whole hours",
                            span_text(step_), starts_whole ? "ends" : "starts", in_quotes(labels_[row])));
        }
    }

    const Table& table_;
    Timeline line_;
    std::vector<std::string> labels_;
    InputLog& log_;
    std::int64_t step_;
};

} // namespace

SeriesHours read_series_hours(const Table& table, const std::vector<int>& time_columns, InputLog& log) {
    if (time_columns.empty()) {
        check_blank_rows(table, log);
        return {};
    }
    std::vector<std::string> labels = read_labels(table, time_columns);
    Timeline line = read_timeline(table, time_columns);
    if (line.seconds.empty() || line.may_hide_days) {
        log.warn(table.where(0),
                 fmt::format("times such as {} have no whole date that can be read, so missing or "
                             "repeated {} could not be looked for",
                             in_quotes(labels.front()), line.seconds.empty() ? "hours" : "days"));
    }
    if (line.seconds.empty()) {
        check_blank_rows(table, log);
        return {1, std::move(labels)};
    }
    return Steps(table, std::move(line), std::move(labels), log).read();
}

} // namespace gridrisk
