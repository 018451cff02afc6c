#include "gridrisk/io/series/series.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/series/time_columns.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ranges>

namespace gridrisk {
namespace {

std::ptrdiff_t count_lines(const TextFile& file) {
    const std::ptrdiff_t lines = std::ranges::count(file.text, '\n');
    refuse_long_series(0, lines, file.name);
    return lines;
}

/// Without times, a blank row may stand for a missing hour; in a single column it looks no different.
void check_blank_rows(const Table& table, InputLog& log) {
    const bool is_single = table.column_count() == 1;
    const bool has_row_of_units = table.unit(0) && !split_header(table.names()[0]).unit;
    for (int row = is_single && !has_row_of_units ? 0 : 1; row < table.row_count(); ++row) {
        if (const SourceLine blank{table.file(), table.line(row - 1) + 1}; table.line(row) > blank.line) {
            if (is_single) {
                throw InputError(
                    blank,
                    "the line is blank; expected a value for each hour, or N/A for one that is missing");
            }
            log.warn(blank, "blank rows, of which this is the first, were not counted as hours");
            return;
        }
    }
}

/// The first row shows the form of the times, so a fault in it must not pass for a form that is not known.
void check_unread_times(const Table& table, const std::vector<int>& time_columns) {
    for (const int column : time_columns) {
        const std::string_view last = table.text(table.row_count() - 1, column);
        const auto is_known = [](std::string_view text) { return is_date(text) || parse_count(text); };
        if (table.text(0, column).empty() || (!is_known(table.text(0, column)) && is_known(last))) {
            throw table.bad_cell(0, column, "a time, as in the rows below");
        }
        // Less than a day of labels may fall by chance.
        const auto falls = [&](int row) { return table.text(row, column) < table.text(row - 1, column); };
        if (table.row_count() >= 24 && std::ranges::all_of(std::views::iota(1, table.row_count()), falls)) {
            throw table.bad_cell(0, column,
                                 "a time such as 2024-01-31 08:00, as the newest row seems to come first");
        }
    }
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

/// A series' names are the user's own, so the ends of `load_VA`, `zone_c` and `wind_min` are no units.
bool has_plain_unit(const HeaderParts& header) {
    if (!header.unit || header.is_bracketed) {
        return header.unit.has_value();
    }
    const std::string& quantity = header.unit->quantity;
    if (quantity == "temperature" && header.unit_text.size() == 1) {
        const std::string name = folded(header.name);
        return std::ranges::any_of(std::array{"temp", "ambient", "air"},
                                   [&](const char* word) { return name.find(word) != std::string::npos; });
    }
    if (quantity.ends_with("power") || quantity == "energy") {
        return header.unit->scale > 1;
    }
    return quantity == "temperature" || quantity == "fraction" ||
           (quantity == "current" && header.unit_text.size() > 1);
}

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// A spreadsheet's error, such as `#DIV/0!`, is a gap like any other.
double read_cell(const Table& table, int row, int column) {
    constexpr double largest = 1e15;
    const std::string_view cell = table.text(row, column);
    if (table.is_missing(row, column) || (cell.starts_with('#') && cell.ends_with('!'))) {
        return missing;
    }
    const double value = table.number(row, column);
    if (std::abs(value) > largest) {
        throw table.bad_cell(row, column, fmt::format("a number of at most {:g}", largest));
    }
    return value;
}

/// A load may pass through 9999 MW, but does not leap to it.
void drop_nines(std::vector<double>& values) {
    constexpr double plainly_more = 1.5;
    const auto is_nines = [](double value) { return value == 999 || value == 999.9 || is_all_nines(value); };
    double largest = 0;
    for (const double value : values) {
        largest = std::isnan(value) || is_nines(value) ? largest : std::max(largest, std::abs(value));
    }
    for (double& value : values) {
        // 999 is a likelier value than the others.
        const double least = (value < 1000 ? 10 : plainly_more) * largest;
        value = largest > 0 && value > least && is_nines(value) ? missing : value;
    }
}

/// The first of the rows at one time keeps its value. They must agree.
void drop_repeats(const Table& table, int column, std::span<const SeriesRow> rows,
                  std::vector<double>& values) {
    std::size_t kept = 0;
    for (std::size_t at = 1; at < rows.size(); ++at) {
        if (!rows[at].is_repeat || std::isnan(values[kept])) {
            kept = at;
        } else if (std::isnan(values[at]) || values[at] == values[kept]) {
            values[at] = missing;
        } else {
            throw table.bad_cell(rows[at].row, column,
                                 fmt::format("{}, as the time is a repeat of that on line {}",
                                             table.text(rows[kept].row, column), table.line(rows[kept].row)));
        }
    }
}

/// Counted from the first, so that equal values give exactly theirs.
double mean_of_given(std::span<const double> values) {
    const auto is_given = [](double value) { return !std::isnan(value); };
    const auto count = static_cast<double>(std::ranges::count_if(values, is_given));
    if (count == 0) {
        return missing;
    }
    const double base = *std::ranges::find_if(values, is_given);
    double excess = 0;
    for (const double value : values) {
        excess += is_given(value) ? value / count - base / count : 0;
    }
    return base + excess;
}

} // namespace

Series::Series(TextFile file, InputLog& log) : Series(count_lines(file), file, log) {}

Series::Series(std::ptrdiff_t lines, TextFile& file, InputLog& log) : table_(std::move(file), {}, log) {
    table_.require_rows("hour");
    const std::vector<int> time_columns = find_time_columns(table_);
    Timeline line = time_columns.empty() ? Timeline{} : read_timeline(table_, time_columns);
    if (!time_columns.empty() && (line.seconds.empty() || line.may_hide_days)) {
        log.warn(table_.where(0),
                 fmt::format("times such as {} have no whole date that can be read, so missing, repeated "
                             "or misplaced {} could not be looked for",
                             in_quotes(time_label(table_, time_columns, 0)),
                             line.seconds.empty() ? "hours" : "days"));
    }
    if (line.seconds.empty()) {
        check_unread_times(table_, time_columns);
        check_blank_rows(table_, log);
    }
    const SeriesLayout layout = find_series_layout(table_, time_columns, line, log);
    name_columns(layout);
    grid_ = find_series_steps(table_, time_columns, layout, std::move(line), log);
    if (table_.column_count() == 1) {
        check_end(table_, lines, log);
    }
}

void Series::name_columns(const SeriesLayout& layout) {
    for (int group = 0; group < std::ssize(layout.groups); ++group) {
        const SeriesGroup& rows = layout.groups[group];
        for (const int at : layout.value_columns) {
            SeriesColumn column{table_.names()[at], table_.names()[at], rows.unit, group, at};
            if (const HeaderParts& header = table_.header(at); has_plain_unit(header)) {
                column.name = header.name.empty() ? column.header : header.name;
                column.unit = header.unit;
            }
            if (layout.groups.size() > 1) {
                const bool is_alone = layout.value_columns.size() == 1;
                const HeaderParts own = split_header(rows.name);
                const bool has_own_unit =
                    is_alone && !column.unit && has_plain_unit(own) && !own.name.empty();
                column.header = is_alone ? rows.name : fmt::format("{} {}", rows.name, column.header);
                column.name = has_own_unit ? own.name
                              : is_alone   ? rows.name
                                           : fmt::format("{} {}", rows.name, column.name);
                column.unit = has_own_unit ? own.unit : column.unit;
            }
            if (!column_of_name_.emplace(folded(column.header), static_cast<int>(columns_.size())).second) {
                throw InputError(
                    table_.where(-1),
                    fmt::format("the header has {} twice; expected a name of its own for each column",
                                in_quotes(column.header)));
            }
            columns_.push_back(std::move(column));
        }
    }
    std::map<std::string, int> by_name;
    for (int column = 0; column < std::ssize(columns_); ++column) {
        if (const auto [place, is_new] = by_name.emplace(folded(columns_[column].name), column); !is_new) {
            place->second = -1;
        }
    }
    column_of_name_.merge(by_name);
    if (layout.groups.size() == 1 && columns_.size() == 1) { // A long table that has only one name.
        column_of_name_.emplace(folded(layout.groups.front().name), 0);
        column_of_name_.erase("");
    }
}

std::optional<int> Series::find(std::string_view name) const {
    const auto found = column_of_name_.find(folded(name));
    return found == column_of_name_.end() || found->second < 0 ? std::nullopt : std::optional(found->second);
}

SourceLine Series::where(int step, int column) const {
    const std::vector<SeriesRow>& rows = grid_.groups[columns_[column].group];
    const auto next = std::ranges::upper_bound(rows, step, {}, &SeriesRow::step);
    return table_.where((next == rows.begin() ? next : next - 1)->row);
}

std::optional<int> Series::step_at(const TimeStamp& time) const {
    const bool by_instant = has_offsets() && time.offset;
    const auto seconds = [&](const TimeStamp& stamp) {
        return stamp.seconds - (by_instant ? *stamp.offset : 0);
    };
    const auto next = std::ranges::upper_bound(grid_.times, seconds(time), {}, seconds);
    if (next == grid_.times.begin()) {
        return std::nullopt;
    }
    // The hour that the clocks skip goes with the step before it.
    const std::int64_t reach = grid_.step_seconds + (next == grid_.times.end() ? 0 : seconds_per_hour);
    return seconds(time) - seconds(*(next - 1)) < reach
               ? std::optional(static_cast<int>(next - grid_.times.begin()) - 1)
               : std::nullopt;
}

std::vector<double> Series::read_values(int column, bool are_energies, InputLog& log) const {
    const int at = columns_[column].table_column;
    const std::vector<SeriesRow>& rows = grid_.groups[columns_[column].group];
    std::vector<double> of_row(rows.size());
    RowFaults faults;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        faults.attempt([&] { of_row[row] = read_cell(table_, rows[row].row, at); });
    }
    faults.throw_if_any();
    drop_nines(of_row);
    drop_repeats(table_, at, rows, of_row);

    std::vector<double> values(steps(), missing);
    for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
        const SeriesRow& row = rows[first];
        while (end < rows.size() && rows[end].step == row.step) {
            ++end;
        }
        const double mean = mean_of_given(std::span(of_row).subspan(first, end - first));
        const int until = std::min(row.step + row.steps, end < rows.size() ? rows[end].step : steps());
        std::fill(values.begin() + row.step, values.begin() + until,
                  are_energies ? mean * steps_per_hour() / row.steps : mean);
    }
    fill_gaps(values, column, log);
    return values;
}

void Series::fill_gaps(std::vector<double>& values, int column, InputLog& log) const {
    const auto is_missing = [](double value) { return std::isnan(value); };
    const std::string name = in_quotes(columns_[column].header);
    std::vector<std::string> filled;
    std::optional<SourceLine> first_place;
    for (auto gap = std::ranges::find_if(values, is_missing); gap != values.end();
         gap = std::find_if(gap, values.end(), is_missing)) {
        const auto end = std::find_if_not(gap, values.end(), is_missing);
        const int step = static_cast<int>(gap - values.begin());
        const std::int64_t seconds = (end - gap) * grid_.step_seconds;
        const std::string text = fmt::format(
            "{} from {}", span_text(seconds),
            has_dates() ? time_stamp_text(time(step)) : fmt::format("hour {}", step / steps_per_hour() + 1));
        if (seconds > longest_gap_seconds || end - gap == std::ssize(values)) {
            throw InputError(
                where(step, column),
                fmt::format(
                    "{} has a gap of {}; expected values, as only a gap of up to {} beside them is filled",
                    name, text, span_text(longest_gap_seconds)));
        }
        const double before = gap == values.begin() ? *end : *(gap - 1);
        const double after = end == values.end() ? before : *end;
        for (auto value = gap; value != end; ++value) {
            *value = std::lerp(before, after,
                               static_cast<double>(value - gap + 1) / static_cast<double>(end - gap + 1));
        }
        filled.push_back(text);
        first_place = first_place.value_or(where(step, column));
    }
    if (first_place) {
        constexpr std::size_t most_listed = 20;
        log.warn(*first_place,
                 fmt::format("{} has {}, filled by a straight line between the values on either side: {}",
                             name, counted(filled.size(), "gap"), listed(filled, most_listed)));
    }
}

std::vector<double> Series::values(int column, InputLog& log) const {
    return read_values(column, false, log);
}

std::vector<double> Series::values_in(int column, std::string_view unit, InputLog& log) const {
    const MeasureUnit wanted = parse_unit(unit).value();
    MeasureUnit given = columns_[column].unit.value_or(wanted);
    const bool are_energies = given.quantity == "energy" && wanted.quantity == "power";
    if (are_energies) {
        given.quantity = wanted.quantity; // Watt-hours in an hour.
    }
    if (!converted(1, given, wanted)) {
        throw InputError(table_.where(-1),
                         fmt::format("column {} is in a unit of {}; expected {}, or one that converts to it",
                                     in_quotes(columns_[column].header), given.quantity, unit));
    }
    std::vector<double> values = read_values(column, are_energies, log);
    if (given != wanted) {
        for (double& value : values) {
            value = *converted(value, given, wanted);
        }
    }
    return values;
}

std::vector<double> Series::hourly(std::span<const double> values) const {
    std::vector<double> means(hours());
    for (std::size_t hour = 0; hour < means.size(); ++hour) {
        means[hour] = mean_of_given(values.subspan(hour * steps_per_hour(), steps_per_hour()));
    }
    return means;
}

} // namespace gridrisk
