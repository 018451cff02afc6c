#include "gridrisk/io/profile_table.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/input_limits.hpp"
#include "gridrisk/io/series_hours.hpp"
#include "gridrisk/io/time_columns.hpp"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <unordered_set>

namespace gridrisk {
namespace {

constexpr std::ptrdiff_t most_rows_per_hour = 12; ///< In a series of the greatest length.

void refuse_too_many_hours(std::size_t hours, const std::string& file) {
    if (hours > limits::hours) {
        throw InputError({file}, fmt::format("the series is longer than the limit of {} hours, or {} rows",
                                             limits::hours, limits::hours * most_rows_per_hour));
    }
}

bool is_for_remarks(std::string_view name) {
    constexpr std::array<std::string_view, 6> names{"note",     "notes",  "comment",
                                                    "comments", "remark", "remarks"};
    return std::ranges::find(names, folded(name)) != names.end();
}

void require_empty(const Table& table, int column) {
    for (int row = 0; row < table.row_count(); ++row) {
        if (!table.text(row, column).empty()) {
            throw table.bad_cell(row, column, "a name for the column in the header");
        }
    }
}

std::vector<int> find_profile_columns(const Table& table, const std::vector<int>& time_columns) {
    std::vector<int> columns;
    std::unordered_set<std::string> seen;
    for (int column = 0; column < table.column_count(); ++column) {
        const std::string& name = table.names()[column];
        if (!name.empty() && !seen.insert(folded(name)).second) {
            throw InputError(
                table.where(-1),
                fmt::format("the header has {} twice; expected a name of its own for each column",
                            in_quotes(name)));
        }
        if (std::ranges::binary_search(time_columns, column)) {
            continue;
        }
        if (name.empty()) {
            require_empty(table, column);
        } else if (!is_for_remarks(name)) {
            columns.push_back(column);
        }
    }
    if (columns.empty()) {
        throw InputError(table.where(-1),
                         "the table has no profile; expected at least one column of factors");
    }
    return columns;
}

/// Counted from the first row, so that equal rows give exactly their value.
double mean_of_rows(const Table& table, int first, int count, int column) {
    const double base = table.number(first, column);
    double excess = 0;
    for (int row = first + 1; row < first + count; ++row) {
        excess += table.number(row, column) / count - base / count;
    }
    return base + excess;
}

/// In a single column a missing last value looks like the blank line that many files end with. Only a length
/// that falls short of whole days tells them apart.
void check_end(const Table& table, std::ptrdiff_t lines, InputLog& log) {
    const int hours = table.row_count();
    const int short_of_day = (24 - hours % 24) % 24;
    const SourceLine after{table.file(), table.line(hours - 1) + 1};
    const std::ptrdiff_t blank_lines = lines - table.line(hours - 1);
    if (short_of_day > 0 && blank_lines >= short_of_day) {
        throw InputError(
            after, fmt::format("the line is blank, and the {} values above it end in mid-day; expected a "
                               "factor for each hour, or no blank lines at the end",
                               hours));
    }
    if (short_of_day > 0 && blank_lines > 0) {
        log.warn(after,
                 fmt::format("blank lines at the end were not counted as hours, which leaves {}", hours));
    } else if (short_of_day == 1) {
        log.warn({table.file()},
                 fmt::format("the {} hours are one short of whole days; is a value missing?", hours));
    }
}

} // namespace

ProfileTable read_profile_table(TextFile file, InputLog& log) {
    const std::ptrdiff_t lines = std::ranges::count(file.text, '\n');
    refuse_too_many_hours(lines / most_rows_per_hour, file.name);
    const Table table(std::move(file), {}, log);
    table.require_rows("hour");
    const std::vector<int> time_columns = find_time_columns(table);
    const std::vector<int> columns = find_profile_columns(table, time_columns);

    SeriesHours hours = read_series_hours(table, time_columns, log);
    refuse_too_many_hours(table.row_count() / hours.rows_per_hour, table.file());

    ProfileTable result{{}, table.file(), {}};
    Profiles& profiles = result.profiles;
    profiles.hours = table.row_count() / hours.rows_per_hour;
    profiles.times = std::move(hours.labels);
    for (const int column : columns) {
        profiles.names.push_back(table.names()[column]);
    }
    for (int first = 0; first < table.row_count(); first += hours.rows_per_hour) {
        for (const int column : columns) {
            profiles.factors.push_back(mean_of_rows(table, first, hours.rows_per_hour, column));
        }
        result.line_of_hour.push_back(table.line(first));
    }
    if (table.column_count() == 1) {
        check_end(table, lines, log);
    }
    return result;
}

} // namespace gridrisk
