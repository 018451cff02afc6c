#pragma once

#include "gridrisk/grid/profiles.hpp"
#include "gridrisk/io/series/series.hpp"

namespace gridrisk::testing {

/// The hourly values of all a series' columns.
inline Profiles read_all_columns(TextFile file, InputLog& log) {
    const Series series(std::move(file), log);
    const std::size_t width = series.columns().size();
    Profiles profiles{series.hours(),       {}, std::vector<double>(series.hours() * width),
                      series.hour_labels(), {}, {}};
    for (int column = 0; column < std::ssize(series.columns()); ++column) {
        profiles.names.push_back(series.columns()[column].header);
        const std::vector<double> values = series.hourly(series.values(column, log));
        for (std::size_t row = 0; row < values.size(); ++row) {
            profiles.factors[row * width + column] = values[row];
        }
    }
    return profiles;
}

} // namespace gridrisk::testing
