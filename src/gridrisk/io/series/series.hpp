#pragma once

#include "gridrisk/io/series/layout.hpp"
#include "gridrisk/io/series/steps.hpp"

namespace gridrisk {

struct SeriesColumn {
    std::string header; ///< As written. In a long table, the name that its rows have.
    std::string name;   ///< Without the unit.
    std::optional<MeasureUnit> unit;
    int group = 0; ///< Of the table's rows.
    int table_column = 0;
};

/// Values over time, from a table as operators publish it: wide or long, in any order, at any steps that
/// divide an hour. Only the columns whose values are asked for are checked. Throws `InputError`.
class Series {
public:
    Series(TextFile file, InputLog& log);

    const std::string& file() const { return table_.file(); }
    /// Those that hold numbers, other than flags and ids.
    const std::vector<SeriesColumn>& columns() const { return columns_; }
    /// By its header or its name, whatever the case and spacing.
    std::optional<int> find(std::string_view name) const;

    int hours() const { return steps() / steps_per_hour(); }
    /// Of mixed steps, the finest counts.
    int steps_per_hour() const { return static_cast<int>(seconds_per_hour / grid_.step_seconds); }
    int steps() const { return grid_.steps; }

    /// One for each step, as written. Short gaps are filled, and listed in `log`.
    std::vector<double> values(int column, InputLog& log) const;
    /// The same in `unit`, which a column without one is taken to have. A row's energy gives its mean power.
    std::vector<double> values_in(int column, std::string_view unit, InputLog& log) const;
    /// The mean of each hour.
    std::vector<double> hourly(std::span<const double> values) const;

    /// None without time columns. A time that is known is the hour's start, year first.
    const std::vector<std::string>& hour_labels() const { return grid_.hour_labels; }
    /// The row that gives the step, or else the last before it.
    SourceLine where(int step, int column) const;

    bool has_dates() const { return !grid_.times.empty(); }
    bool has_offsets() const { return has_dates() && grid_.times.front().offset.has_value(); }
    /// The step's start. It needs dates.
    TimeStamp time(int step) const { return grid_.times[step]; }
    /// The step that holds a time: by instant if both have offsets, and else by the clock shown.
    std::optional<int> step_at(const TimeStamp& time) const;

private:
    Series(std::ptrdiff_t lines, TextFile& file, InputLog& log);

    void name_columns(const SeriesLayout& layout);
    std::vector<double> read_values(int column, bool are_energies, InputLog& log) const;
    void fill_gaps(std::vector<double>& values, int column, InputLog& log) const;

    Table table_;
    SeriesGrid grid_;
    std::vector<SeriesColumn> columns_;
    std::map<std::string, int> column_of_name_; ///< Folded; -1 for a name that several have.
};

} // namespace gridrisk
