#include "gridrisk/io/grid_tables/calendar_table.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/date_column.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// Finds the hour, from 0, that a cell stands for. It may lie outside the study.
class HourCells {
public:
    HourCells(const Table& table, const Profiles& profiles)
        : table_(table), hours_(profiles.hours), finder_(profiles),
          order_(find_date_order(table, {table.column("first"), table.column("last")})) {}

    /// A date alone stands for the first hour of that day or, as an end, for the last.
    std::int64_t read(int row, std::string_view name) const {
        const int column = table_.column(name);
        const std::string_view cell = table_.text(row, column);
        const bool is_number =
            cell.find_first_not_of("0123456789.,") == std::string_view::npos && !is_date(cell);
        const std::optional<TimeStamp> time = is_number ? day_number(cell) : read_time(row, column);
        if (!time) {
            if (!is_number || table_.whole_number(row, column) < 1) {
                throw table_.bad_cell(row, column, "an hour from 1, or a time such as 2025-01-31 13:00");
            }
            return table_.whole_number(row, column) - 1;
        }
        if (!finder_.has_times()) {
            throw table_.bad_cell(
                row, column, "an hour from 1, as the study's hours have no times that start with the year");
        }
        const bool is_end_of_day = name == "last" && time_of_day(time->seconds) == 0 &&
                                   cell.find_first_of(":T") == std::string_view::npos;
        return finder_.hour_at({time->seconds + (is_end_of_day ? 23 * seconds_per_hour : 0), time->offset});
    }

private:
    std::optional<TimeStamp> read_time(int row, int column) const {
        const std::string_view cell = table_.text(row, column);
        if (!order_ && is_ambiguous_date(cell)) {
            throw table_.bad_cell(row, column,
                                  "the year first, as no date shows whether the day or the month is");
        }
        return parse_time_stamp(cell, order_.value_or(DateOrder::day_first));
    }

    /// A number beyond the study's hours may be one of its dates that has lost its format.
    std::optional<TimeStamp> day_number(std::string_view cell) const {
        constexpr std::int64_t year_hours = 366 * 24;
        const std::optional<std::int64_t> seconds = parse_day_number(cell);
        if (!seconds || !finder_.has_times() || !(NumberReadings(cell).any() > hours_)) {
            return std::nullopt;
        }
        const TimeStamp day{*seconds, {}};
        const std::int64_t hour = finder_.hour_at(day);
        return hour > -year_hours && hour < hours_ + year_hours ? std::optional(day) : std::nullopt;
    }

    const Table& table_;
    int hours_;
    HourFinder finder_;
    std::optional<DateOrder> order_;
};

} // namespace

std::vector<PlannedOutage> read_calendar_table(TextFile file, const Network& network,
                                               const Profiles& profiles, InputLog& log) {
    const Table table(std::move(file),
                      {"element",
                       {"first", {"first hour", "start", "from", "start date"}},
                       {"last", {"last hour", "last day"}}},
                      log);
    const HourCells finder(table, profiles);
    std::vector<PlannedOutage> calendar;
    std::vector<std::string> cut_lines;
    table.for_each_row([&](int row) {
        const Outage outage = read_element_cell(table, row, network).outage;
        require_in_service(outage, network, table.where(row));
        const std::int64_t first = finder.read(row, "first");
        const std::int64_t end = finder.read(row, "last") + 1;
        if (end <= first) {
            throw table.bad_cell(row, "last", "the first hour or a later one");
        }
        const auto within = [&](std::int64_t hour) {
            return static_cast<int>(std::clamp<std::int64_t>(hour, 0, profiles.hours));
        };
        if (within(first) != first || within(end) != end) {
            cut_lines.push_back(fmt::format("line {}", table.line(row)));
        }
        if (within(first) < within(end)) {
            calendar.push_back({{within(first), within(end) - within(first)}, outage});
        }
    });
    if (!cut_lines.empty()) {
        log.warn({table.file()}, fmt::format("hours outside the study's {} are left out: {}", profiles.hours,
                                             listed(cut_lines)));
    }
    return calendar;
}

} // namespace gridrisk
