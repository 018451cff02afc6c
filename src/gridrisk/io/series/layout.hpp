#pragma once

#include "gridrisk/io/series/timeline.hpp"

namespace gridrisk {

/// The rows of one name in a long table, or all those of a wide one.
struct SeriesGroup {
    std::string name;
    std::vector<int> rows;
    std::optional<MeasureUnit> unit = {}; ///< From a column of units.
};

struct SeriesLayout {
    std::vector<int> value_columns;
    std::vector<SeriesGroup> groups;
};

/// Tells values from text, flags and ids. If the times repeat, the columns that tell their rows apart give
/// the groups. Throws `InputError`.
SeriesLayout find_series_layout(const Table& table, const std::vector<int>& time_columns,
                                const Timeline& line, InputLog& log);

} // namespace gridrisk
